"""A list of holdings, given in place of prices. Read downwards, it would pass for a series."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from varbt.core.errors import InputError
from varbt.reading.layouts.column_meanings import PRICE_FIELDS, meaning
from varbt.reading.layouts.column_words import Field
from varbt.reading.spelling import CellType, cell_types, date_rank
from varbt.reading.tables import Grid

if TYPE_CHECKING:
    from varbt.reading.layouts.positions.header import Header

_LONGEST_PREAMBLE, _MOST_COLUMNS, _MOST_HOLDINGS = 500, 100, 20_000
_MOST_LOTS = 5
"""A holding has a few rows, for its lots or accounts. A series has one for every day."""


def refuse_holdings(grid: Grid) -> None:
    """Refuse a table whose header says what is held and how much, over rows with no history."""
    for row in _headers(grid):
        from varbt.reading.layouts.positions.header import Header

        header = Header.of(grid.cells(row))
        if header and header.lists_holdings and (found := _evidence(grid, row, header)):
            raise InputError.of("columns.holdings-as-prices", file=grid.file, columns=found)


def _headers(grid: Grid) -> Iterator[int]:
    """Lines of words above lines that have both words and numbers, until the dates start."""
    above: list[int] = []
    for row in range(min(len(grid), _LONGEST_PREAMBLE)):
        if grid.widths[row] > _MOST_COLUMNS:
            return
        found = cell_types(grid.cells(row))
        if CellType.NUMBER not in found:
            above += [row] * (found.count(CellType.TEXT) > 1)
            continue
        if CellType.TEXT not in found:
            return
        yield from above
        above = []
        if found[0] is CellType.DATE:
            return


def _evidence(grid: Grid, row: int, header: "Header") -> list[str]:
    """The names of the columns that make it a table of holdings, if it is one."""
    from varbt.reading.layouts.positions.header import AMOUNTS, NAMING

    body = list(zip(*_body(grid, row, header), strict=True))
    if not body:
        return []
    naming, amounts = (
        [i for role in roles for i in header.candidates.get(role, ()) if _is(kind, body[i])]
        for roles, kind in ((NAMING, CellType.TEXT), (AMOUNTS, CellType.NUMBER))
    )
    if not naming or not amounts:
        return []
    named = max(naming, key=lambda i: len(set(body[i])))
    names = len(set(body[named]))
    is_list = len(grid) - row <= _MOST_HOLDINGS and len(body[named]) < _MOST_LOTS * names
    has_days = any(
        len(set(cells)) > 1 and (date_rank(title.text) is not None or _is(CellType.DATE, cells))
        for title, cells in zip(header.titles, body, strict=True)
    )
    if amounts[0] in header.candidates.get("quantity", ()):
        # Snapshots have a history, but of no price.
        is_held = is_list or (names > 1 and not _may_have_prices(header))
    else:
        is_held = is_list and not has_days
    return [header.titles[i].text for i in (named, amounts[0])] if is_held else []


def _body(grid: Grid, start: int, header: "Header") -> Iterator[list[str]]:
    """The lines with numbers, down to another table's header."""
    width, own = len(header.titles), grid.cells(start)
    for row in range(start + 1, min(len(grid), start + _MOST_HOLDINGS)):
        cells = grid.cells(row)
        if CellType.NUMBER in cell_types(cells):
            yield [*cells, *[""] * width][:width]
        elif cells != own and header.of(cells):
            return


def _is(cell_type: CellType, cells: tuple[str, ...]) -> bool:
    found = cell_types(cells[:200])
    return 2 * found.count(cell_type) > len(found) - found.count(CellType.GAP)


def _may_have_prices(header: "Header") -> bool:
    """With no value beside it, a quantity may be the volume of a price under an unknown name."""
    fields = {meaning(title.text).field for title in header.titles}
    is_traded = not header.has("value", "amount") and not header.has_own_names
    return is_traded or header.has("price") or bool(fields & {*PRICE_FIELDS} - {Field.VALUE})
