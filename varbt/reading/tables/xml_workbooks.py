"""Opening a workbook in Excel's XML of 2003, which is often served under the name .xls."""

import re
from html.entities import name2codepoint
from xml.parsers import expat

from varbt.core import size_limits
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.reading.messages import refusal
from varbt.reading.tables.sheets import Workbook, trimmed
from varbt.reading.tables.size_limits import check_cells, check_extent, too_deep

_ROOT = re.compile(rb"(?s)\s*(?=<).{0,4000}?<(?:\w+:)?Workbook\b")
# Servers fill a template without escaping: `S&P 500`, `< 1 year`, `&nbsp;`, control characters.
_SLIPS = re.compile(
    rb"(?s)<!\[CDATA\[.*?(?:\]\]>|\Z)|&(?!#[0-9]+;|#x[0-9a-fA-F]+;)(?:(\w{1,9});)?|<(?![A-Za-z/!?])"
    rb"|[\x00-\x08\x0b\x0c\x0e-\x1f]"
)
_PLAIN_NUMBER = re.compile(r"\s*-?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?\s*")
_NO_DAY = "1899-12-31T"


def is_xml_workbook(data: bytes) -> bool:
    """Whether text starts as such a workbook does."""
    return _ROOT.match(data[:8000]) is not None


def open_xml_workbook(data: bytes, file: str) -> Workbook:
    """Read every sheet. `data` is UTF-8, whatever its first line declares."""
    sheets = _Sheets(file)
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = sheets.start, sheets.end
    parser.CharacterDataHandler = sheets.text
    parser.StartDoctypeDeclHandler = sheets.refuse_doctype
    text = data.lstrip()
    skipped = data.count(b"\n", 0, len(data) - len(text))
    try:
        parser.Parse(_SLIPS.sub(_mended, text), True)
    except expat.ExpatError as error:
        reason = Diagnostic("file.broken-xml", reason=expat.ErrorString(error.code))
        raise refusal(file, error.lineno + skipped, reason) from None
    return Workbook(sheets.visible, lambda name: trimmed(sheets.rows[name]), sheets.epoch)


def _mended(slip: re.Match[bytes]) -> bytes:
    if slip[0].startswith(b"<!"):
        return slip[0]
    name = (slip[1] or b"").decode()
    if code := (name2codepoint.get(name) or (name == "apos" and ord("'"))):
        return b"&#%d;" % code
    return {b"&": b"&amp;", b"<": b"&lt;"}.get(slip[0][:1], "\ufffd".encode()) + slip[0][1:]


class _Sheets:
    """Gathers cells as the parser meets them."""

    def __init__(self, file: str) -> None:
        self.file, self.epoch = file, 1900
        self.visible: dict[str, bool] = {}
        self.rows: dict[str, list[tuple[int, list[object]]]] = {}
        self._open: list[str] = []
        self._sheet, self._type = "", ""
        self._row = self._column = self._merged = self._width = self._cells_before = 0
        self._pieces: list[str] | None = None

    def refuse_doctype(self, *_: object) -> None:
        """Entities can be declared only there, so none is ever expanded."""
        raise InputError.of("file.doctype", file=self.file)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        """Prefixes are ignored, since servers leave them undeclared."""
        tag, parent = tag.rpartition(":")[2], self._open[-1] if self._open else ""
        self._open.append(tag)
        if len(self._open) > size_limits.MAX_NESTING:
            raise too_deep(self.file)
        given = {name.rpartition(":")[2]: value for name, value in attributes.items()}
        if tag == "Date1904":
            self.epoch = 1904
        elif tag == "Worksheet":
            self._start_sheet(given.get("Name") or "Sheet")
        elif not self._sheet:
            return
        elif tag == "Row":
            self._start_row(given)
        elif tag == "Cell" and parent == "Row" and self.rows[self._sheet]:
            self._column = self._place(given, self._column + self._merged)
            self._merged = self._count(given, "MergeAcross")
        elif (tag, parent) in (("Data", "Cell"), ("Visible", "WorksheetOptions")):
            self._type, self._pieces = given.get("Type", ""), []

    def text(self, piece: str) -> None:
        """A cell's text may be cut up by marks of style."""
        if self._pieces is not None:
            self._pieces.append(piece)

    def end(self, _: str) -> None:
        """Keep what was read since the start of the element."""
        tag = self._open.pop()
        if tag not in ("Data", "Visible") or self._pieces is None:
            return
        text, self._pieces = "".join(self._pieces), None
        if tag == "Visible":
            self.visible[self._sheet] = "Hidden" not in text
        elif text and self._column:
            self._width = max(self._width, self._column)
            self._check_extent()
            cells = self.rows[self._sheet][-1][1]
            cells += [""] * (self._column - 1 - len(cells)) + [_stored(text, self._type)]

    def _start_sheet(self, name: str) -> None:
        self._sheet = f"{name} ({len(self.rows) + 1})" if name in self.rows else name
        self.rows[self._sheet], self.visible[self._sheet] = [], True
        self._cells_before += self._row * self._width
        self._row = self._column = self._width = 0

    def _start_row(self, given: dict[str, str]) -> None:
        rows, line = self.rows[self._sheet], self._place(given, self._row)
        if rows and rows[-1][0] < line - 1:
            # One blank row stands for all that were left out.
            rows.append((line - 1, []))
        rows.append((line, []))
        self._row, self._column, self._merged = line + self._count(given, "Span"), 0, 0
        self._check_extent()

    def _check_extent(self) -> None:
        check_extent(self._row, self._width, self.file)
        check_cells(self._cells_before + self._row * self._width, self.file)

    def _place(self, given: dict[str, str], last: int) -> int:
        """Where a row or cell stands: next, unless its Index skips ahead."""
        return max(self._count(given, "Index"), last + 1)

    def _count(self, given: dict[str, str], name: str) -> int:
        text = given.get(name, "0").strip()
        if not re.fullmatch("[0-9]{1,18}", text):
            reason = Diagnostic("file.bad-xml-attribute", name=name, text=text)
            raise refusal(self.file, max(self._row, 1), reason)
        return int(text)


def _stored(text: str, kind: str) -> object:
    if kind == "Number" and _PLAIN_NUMBER.fullmatch(text):
        return float(text)
    if kind == "DateTime":
        day = text.strip().removesuffix(".000").removesuffix("T00:00:00")
        return day.removeprefix(_NO_DAY)
    return "" if kind == "Error" else str(text == "1") if kind == "Boolean" else text
