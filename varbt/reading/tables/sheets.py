"""What a workbook of any format offers, and the choice among its sheets."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import zip_longest

from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError, suggest
from varbt.reading.hints import Hints
from varbt.reading.spelling import CellType, cell_types, same_name
from varbt.reading.tables.delimited_text import cut
from varbt.reading.tables.first_and_last_row import usual_type
from varbt.reading.tables.grid import Grid, spell, spread
from varbt.reading.tables.separators import NONE, SPACES

Rows = Iterable[tuple[int, Sequence[object]]]
"""Each row's number and its stored cells. An empty cell is an empty string."""


@dataclass(frozen=True)
class Workbook:
    """A workbook that is open."""

    sheets: dict[str, bool]
    """Each sheet's name, and whether it is visible."""
    rows: Callable[[str], Rows]
    epoch: int


def choose_sheet(
    book: Workbook, file: str, hints: Hints, over_time: bool
) -> tuple[Grid, str, list[Diagnostic]]:
    """The grid of the sheet asked for, or else of the first with data; its name; warnings.

    If the rows should run `over_time`, a list of named things gives way to a sheet with dates.
    """
    visible = [name for name, is_visible in book.sheets.items() if is_visible]
    names = visible if hints.sheet is None else [_find(hints.sheet, list(book.sheets), file)]
    grids = {name: _grid(book.rows(name), file, hints) for name in names}
    if not grids:
        raise InputError.of("file.no-visible-sheet", file=file)
    sizes = {name: _rows_of_numbers(grid) for name, grid in grids.items()}
    # A cover sheet has a few numbers too.
    most = max(sizes.values())
    tables = [name for name, size in sizes.items() if size >= min(20, most)]
    chosen, warnings = tables[0], []
    if over_time and len(tables) > 1 and _label_of_rows(grids[chosen]) is CellType.TEXT:
        chosen = next(
            (name for name in tables if _label_of_rows(grids[name]) is CellType.DATE), chosen
        )
    # A short list, as of weights, may be the one that is meant though another is longer.
    rivals = [name for name, size in sizes.items() if size >= min(20, most, max(2, most / 4))]
    if others := [name for name in rivals if name != chosen]:
        warnings.append(Diagnostic("file.other-sheets", file=file, chosen=chosen, others=others))
    grids[chosen].epoch = book.epoch
    return grids[chosen], chosen, warnings


def trimmed(rows: Rows) -> Rows:
    """The rows of the smallest rectangle that holds every filled cell."""
    rows = list(rows)
    filled = [[i for i, cell in enumerate(cells) if cell != ""] for _, cells in rows]
    used = [number for number, places in enumerate(filled) if places]
    if not used:
        return []
    left, right = min(filled[n][0] for n in used), max(filled[n][-1] for n in used) + 1
    return [
        (line, [*cells, *[""] * (right - len(cells))][left:right])
        for line, cells in rows[used[0] : used[-1] + 1]
    ]


def _find(sheet: str, names: list[str], file: str) -> str:
    for name in names:
        if same_name(name) == same_name(sheet):
            return name
    if sheet in [str(number) for number in range(1, len(names) + 1)]:
        return names[int(sheet) - 1]
    raise InputError.of("file.unknown-sheet", file=file, sheet=sheet, hint=suggest(sheet, names))


def _grid(rows: Rows, file: str, hints: Hints) -> Grid:
    """A sheet's cells. Lines of text that were pasted whole into one column are cut."""
    mark = hints.decimal or "."
    grid = Grid.from_rows(file, ((n, [spell(cell, mark) for cell in row]) for n, row in rows), None)
    if len(grid) and grid.widths.max() == 1 and not _rows_of_numbers(grid):
        # A sheet of notes comes this way too, and must stay what it is.
        with suppress(InputError):
            pasted = cut(b"\n" * (grid.line(0) - 1) + grid.data, file, hints)
            if pasted.separator not in (NONE, SPACES):
                return pasted
    return grid


def _columns(grid: Grid) -> Iterator[tuple[str, ...]]:
    """The columns of the first rows that have numbers."""
    rows = (grid.cells(row) for row in range(min(len(grid), 100)))
    return zip_longest(*(row for row in rows if CellType.NUMBER in cell_types(row)), fillvalue="")


def _label_of_rows(grid: Grid) -> CellType | None:
    """Whether dates or names first tell the rows apart. A bond's maturity follows its name."""
    if any(
        cell_types(grid.cells(row)).count(CellType.DATE) > 5 for row in range(min(len(grid), 20))
    ):
        return CellType.DATE
    for cells in _columns(grid):
        cell_type = usual_type(cell_types(cells))
        if cell_type is CellType.DATE or (
            cell_type is CellType.TEXT and 2 * len(set(cells)) > len(cells)
        ):
            return cell_type
    return None


def _rows_of_numbers(grid: Grid) -> int:
    return sum(CellType.NUMBER in cell_types(grid.cells(row)) for row in spread(len(grid), 50, 50))
