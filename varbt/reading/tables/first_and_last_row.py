"""Where the rows of data begin and end, among titles, headers and notes."""

import re
from collections import Counter
from dataclasses import dataclass

from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.reading.spelling import TOTALS, CellType, cell_types, date_rank, fold
from varbt.reading.tables.grid import Grid
from varbt.reading.tables.known_names import KnownNames

_LONGEST_NOTES = 2000


@dataclass(frozen=True)
class Profile:
    """What a typical row of data looks like."""

    grid: Grid
    date_format: str | None
    known: KnownNames
    columns: list[CellType]
    """Each column's usual type, gaps aside."""
    anchor: int | None
    """The column that most often holds a written date."""

    @property
    def width(self) -> int:
        """The usual number of cells."""
        return len(self.columns)

    def read(self, row: int) -> tuple[list[str], list[CellType]]:
        """A row's cells and their types, at least as many as there are columns."""
        cells = self.grid.cells(row, self.width)
        return cells, cell_types(cells, self.date_format)

    def among_numbers(self, found: list[CellType]) -> Counter[CellType]:
        """Count the types of a row's cells in the columns that usually hold numbers."""
        pairs = zip(found, self.columns, strict=False)
        return Counter(cell_type for cell_type, usual in pairs if usual is CellType.NUMBER)

    def is_data(self, row: int) -> bool:
        """Whether a row is plainly one of data."""
        cells, found = self.read(row)
        count = self.among_numbers(found)
        if cells[0].startswith("#") and found[0] is CellType.TEXT:
            return False
        if self.anchor is not None:
            return (
                found[self.anchor] is CellType.DATE
                and count[CellType.NUMBER] >= count[CellType.TEXT]
            )
        if any(date_rank(cell) is not None for cell in cells[:2]):
            return False
        is_labelled = self.columns[0] is CellType.NUMBER and found[0] is CellType.TEXT
        return count[CellType.NUMBER] > count[CellType.TEXT] and not is_labelled

    def is_blank(self, row: int) -> bool:
        """Whether a row is empty, or only a ruled line."""
        return re.fullmatch(r"[\s|+:]*(?:[-=_`]{3}[-=_`\s|+:]*)?", self.text(row)) is not None

    def is_heading(self, row: int) -> bool:
        """Whether a row has words over most of the columns of numbers."""
        _, found = self.read(row)
        count = self.among_numbers(found)
        if self.anchor is not None and found[self.anchor] is CellType.DATE:
            return False
        return not count[CellType.NUMBER] and 2 * count[CellType.TEXT] >= count.total()

    def text(self, row: int) -> str:
        """A row's cells, joined by spaces."""
        return " ".join(self.grid.cells(row)).strip()


def find_profile(grid: Grid, date_format: str | None, known: KnownNames) -> Profile:
    """Learn the typical row from a sample of all rows."""
    filled = grid.filled
    sample = [cell_types(grid.cells(filled[i]), date_format) for i in grid.sample(len(filled))]
    rows = [row for row in sample if CellType.NUMBER in row]
    if not rows:
        raise InputError.of("file.no-rows", file=grid.file, first_words=_first_words(grid))
    dated = Counter(row.index(CellType.DATE) for row in rows if CellType.DATE in row)
    anchor = None
    if dated.total() >= min(4, 0.3 * len(rows)):
        anchor = dated.most_common(1)[0][0]
        rows = [row for row in rows if row[anchor : anchor + 1] == [CellType.DATE]]
    widths = Counter(map(len, rows))
    width = max(widths, key=lambda each: (widths[each], each))
    padded = [(row + [CellType.GAP] * width)[:width] for row in rows]
    return Profile(
        grid, date_format, known, [usual_type(c) for c in zip(*padded, strict=True)], anchor
    )


def usual_type(column: tuple[CellType, ...] | list[CellType]) -> CellType:
    """The commonest type in a column, gaps aside."""
    filled = (CellType.NUMBER, CellType.DATE, CellType.TIME, CellType.TEXT)
    return (
        CellType.GAP if column.count(CellType.GAP) == len(column) else max(filled, key=column.count)
    )


def first_row(profile: Profile) -> int:
    """The first row of data. A damaged row counts, so that it is refused and not skipped."""
    grid = profile.grid
    rows = range(min(len(grid), _LONGEST_NOTES))
    start = next((r for r in rows if profile.is_data(r) and not _is_summary(profile, r)), None)
    if start is None:
        raise InputError.of("file.no-table", file=grid.file, first_words=_first_words(grid))
    if _numbers_columns(profile, start) or _is_row_of_codes(profile, start):
        return start + 1
    above = [row for row in range(start) if not profile.is_blank(row)]
    damaged = []
    while len(above) > 1 and _is_damaged(profile, above[-1]):
        damaged.append(above.pop())
    return damaged[-1] if damaged and profile.is_heading(above[-1]) else start


def last_row(profile: Profile, start: int) -> int:
    """The last row of data, before any totals and notes."""
    for row in profile.grid.filled[:-_LONGEST_NOTES:-1].tolist():
        if row <= start or not _is_note(profile, row):
            break
    return max(row, start)


def _is_summary(profile: Profile, row: int) -> bool:
    """Whether a row of figures belongs to the notes, as a header comes just after it."""
    after = [r for r in range(row + 1, min(row + 8, len(profile.grid))) if not profile.is_blank(r)]
    above = [r for r in range(max(row - 8, 0), row) if not profile.is_blank(r)]
    is_lone_date = CellType.NUMBER not in profile.read(row)[1]
    for place, later in enumerate(after[:-2]):
        cells = profile.grid.cells(later)
        names_dates = any(date_rank(cell) is not None for cell in cells)
        if profile.is_heading(later) and (names_dates or is_lone_date):
            is_repeat = any(cells == profile.grid.cells(r) for r in above)
            return not is_repeat and profile.is_data(after[place + 1])
    return False


def _numbers_columns(profile: Profile, row: int) -> bool:
    """Whether a row is the header 0, 1, 2 of a data frame whose columns have no names."""
    cells = [cell.strip() for cell in profile.grid.cells(row)]
    names = cells[1:] if cells[0] == "" else cells
    is_count = len(cells) > 1 and names == [str(number) for number in range(len(names))]
    return is_count and row == 0 and len(profile.grid) > 1


def _is_row_of_codes(profile: Profile, row: int) -> bool:
    """Whether the first row of numbers is a header of tickers, such as 0050 and 7203."""
    grid = profile.grid
    after = [r for r in range(row + 1, min(row + 31, len(grid))) if not profile.is_blank(r)]
    is_headed = row > 0 and not profile.is_blank(row - 1) and profile.is_heading(row - 1)
    if profile.anchor is not None or len(after) < 3 or (is_headed and profile.width == 1):
        return False
    first, *rows = (
        [cell.strip() for cell in grid.cells(r, profile.width)[: profile.width]]
        for r in (row, *after)
    )
    columns = list(zip(first, zip(*rows, strict=True), strict=True))
    has_corner = not first[0] and all(columns[0][1])
    codes = [(code, cells) for code, cells in columns[has_corner:] if code]
    is_distinct = len({code for code, _ in codes}) == len(columns) - has_corner
    digits = "[1-9][0-9]?|[0-9]{3,9}" if has_corner else "[0-9]{3,9}"
    if not codes or not is_distinct or not all(re.fullmatch(digits, c) for c, _ in codes):
        return False
    if any(c[0] == "0" and not any(re.match(r"0\d", x) for x in cells) for c, cells in codes):
        return True
    # Otherwise only a header has no label where every row has one, or is unlike all its columns.
    is_unlike = len(codes) > 1 and all(_is_unlike(code, cells) for code, cells in codes)
    return not is_headed and (has_corner or is_unlike)


def _is_unlike(code: str, cells: tuple[str, ...]) -> bool:
    """Whether a whole number is out of place above numbers with decimals."""
    sizes = [float(m[1]) for cell in cells if (m := re.fullmatch(r"-?([0-9]+)[.,][0-9]+", cell))]
    return 2 * len(sizes) > len(cells) and not min(sizes) / 2 <= int(code) <= 2 * max(sizes) + 2


def _is_damaged(profile: Profile, row: int) -> bool:
    """Whether a row that is not plainly data is still more like data than like a header."""
    cells, found = profile.read(row)
    count = profile.among_numbers(found)
    if profile.anchor is not None:
        label = cells[profile.anchor]
        if found[profile.anchor] is CellType.DATE:
            return True
        has_values = count[CellType.NUMBER] > count[CellType.TEXT]
        return has_values and (found[profile.anchor] is CellType.GAP or is_like_figure(label))
    numeric = [
        c for c, usual in zip(cells, profile.columns, strict=False) if usual is CellType.NUMBER
    ]
    is_lone_gap = profile.width == 1 and not count[CellType.TEXT] and not count[CellType.NUMBER]
    return is_lone_gap or any(map(is_like_figure, numeric[:1]))


def _is_note(profile: Profile, row: int) -> bool:
    cells, found = profile.read(row)
    if profile.is_blank(row):
        return True
    if profile.anchor is not None and found[profile.anchor] is CellType.DATE:
        return False
    if any(fold(cell) in TOTALS for cell in cells[:3]):
        return True
    count = profile.among_numbers(found)
    if profile.anchor is not None:
        if found.count(CellType.GAP) == len(found) - 1 and CellType.NUMBER in found[:1]:
            return True
        label = cells[profile.anchor]
        # A sentence runs on past the columns.
        is_words = CellType.TEXT in found[profile.width :] and not label[:1].isdigit()
        is_labelled = found[profile.anchor] is CellType.TEXT and (
            is_words or not is_like_figure(label)
        )
        return is_labelled or (not count[CellType.NUMBER] and not is_like_figure(label))
    words = next(
        (cell for cell, cell_type in zip(cells, found, strict=True) if cell_type is CellType.TEXT),
        "",
    )
    if count[CellType.NUMBER] and not (
        profile.columns[0] is CellType.NUMBER and found[0] is CellType.TEXT
    ):
        return False
    return bool(words) and not is_like_figure(words)


def is_like_figure(cell: str) -> bool:
    """Whether a cell is more digits than letters."""
    is_infinite = fold(cell) in ("inf", "infinity")
    return is_infinite or sum(map(str.isdigit, cell)) > sum(map(str.isalpha, cell))


def _first_words(grid: Grid) -> str:
    first = " ".join(grid.cells(0)).strip()[:60] if len(grid) else ""
    return Diagnostic("phrase.starts-with", first=first) if first else ""
