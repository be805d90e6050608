"""Opening a workbook in one of the binary formats: .xlsx, .xlsb, .ods and the older .xls."""

import io
import re
import zipfile
from collections.abc import Callable
from typing import Any

from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.reading.hints import Hints
from varbt.reading.tables.grid import Grid
from varbt.reading.tables.sheets import Rows, Workbook, choose_sheet, trimmed
from varbt.reading.tables.size_limits import check_extent, check_rows, check_size

_FILLED_CELL = re.compile(rb' r="([A-Z]{1,3})([0-9]{1,10})"[^<>]*(?<!/)>')
_FROM_1904 = {
    "xl/workbook.xml": rb"""date1904=["'](?:1|true)""",
    "content.xml": rb'null-date [^<>]*"1904-',
}
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def read_workbook(
    content: bytes, file: str, hints: Hints, over_time: bool
) -> tuple[Grid, str, list[Diagnostic]]:
    """What `choose_sheet` gives, from the first library that opens the workbook."""
    openers: list[Callable[[bytes, str], Workbook]] = [_with_calamine]
    if not content.startswith(b"PK"):
        # calamine rejects an .xls whose container departs from the standard, as many servers'
        # do, and does not say which year its serials count from.
        openers.insert(0, _with_xlrd)
    failures = []
    for opener in openers:
        try:
            return choose_sheet(opener(content, file), file, hints, over_time)
        except (InputError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # A panic in the Rust parser is no Exception.
            failures.append(str(error))
    if _ENCRYPTED in content or re.search("(?i)password|encrypted", " ".join(failures)):
        raise InputError.of("file.password", file=file)
    raise InputError.of("file.bad-workbook", file=file, failure=failures[0][:200])


def _with_calamine(content: bytes, file: str) -> Workbook:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    epoch = 1900
    if content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        _check_far_corner(archive, file)
        epoch = _epoch(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def rows(name: str) -> Rows:
        sheet = book.get_sheet_by_name(name)
        check_rows(sheet.height, file, with_notes=True)
        return enumerate(sheet.to_python(), sheet.start[0] + 1 if sheet.start else 1)

    sheets = {each.name: each.visible == SheetVisibleEnum.Visible for each in book.sheets_metadata}
    return Workbook(sheets, rows, epoch)


def _with_xlrd(content: bytes, file: str) -> Workbook:
    import olefile
    import xlrd

    # olefile forgives more faults in the container than xlrd's own reader of it.
    container = olefile.OleFileIO(io.BytesIO(content))
    name = "Workbook" if container.exists("Workbook") else "Book"
    check_size(container.get_size(name), file)
    records = container.openstream(name).read()
    book = xlrd.open_workbook(file_contents=records, logfile=io.StringIO(), ragged_rows=True)

    def stored(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 10**6:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            if cell.value < 1:
                return moment.time()
            return moment if cell.value % 1 else moment.date()
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return "" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    def rows(name: str) -> Rows:
        sheet = book.sheet_by_name(name)
        return trimmed((n, list(map(stored, row))) for n, row in enumerate(sheet.get_rows(), 1))

    sheets = {sheet.name: not sheet.visibility for sheet in book.sheets()}
    return Workbook(sheets, rows, 1904 if book.datemode else 1900)


def _epoch(archive: zipfile.ZipFile) -> int:
    names = set(archive.namelist())
    if "xl/workbook.bin" in names:
        # Record 153 holds the workbook's flags, of which the first is for 1904.
        flags = re.search(rb"(?s)\x99\x01.(.)", archive.read("xl/workbook.bin"))
        return 1904 if flags and flags[1][0] & 1 else 1900
    parts = names & _FROM_1904.keys()
    return 1904 if any(re.search(_FROM_1904[part], archive.read(part)) for part in parts) else 1900


def _check_far_corner(archive: zipfile.ZipFile, file: str) -> None:
    """Refuse a sheet whose far corner is past the limits: the parser allocates all up to it."""
    size = 0
    for member in archive.namelist():
        rows = columns = 0
        with archive.open(member) as stream:
            while chunk := stream.read(2**22):
                size += len(chunk)
                check_size(size, file)
                filled = _FILLED_CELL.findall(chunk)
                for letters in {letters for letters, _ in filled}:
                    index = sum((code - 64) * 26**i for i, code in enumerate(letters[::-1]))
                    columns = max(columns, index)
                rows = max([rows, *(int(row) for _, row in filled)])
        check_extent(rows, columns, file)
