"""Lots that repeat a position which has a row of its own."""

import math

from varbt.reading.layouts.positions.row import Row
from varbt.reading.layouts.positions.row_words import LOTS
from varbt.reading.spelling import CellType, cell_types, fold


def repeats_table(rows: list[Row], earlier: list[Row]) -> bool:
    """Whether a table of purchases adds up, name by name, to positions listed without dates."""
    if not rows or not rows[0].table.header.has("acquired"):
        return False
    lots = _quantities(rows)
    held = _quantities([row for row in earlier if not row.table.header.has("acquired")])
    return all(name in held and math.isclose(held[name], lots[name], rel_tol=1e-5) for name in lots)


def _quantities(rows: list[Row]) -> dict[str, float]:
    sums: dict[str, float] = {}
    for row in rows:
        sums[row.name] = sums.get(row.name, 0) + (row.number_if_any("quantity") or 0)
    return sums


def repeated_lots(rows: list[Row]) -> set[int]:
    """The lines of lots whose position has a row of its own."""
    marked = {row.line for row in rows if row.cell("detail") and fold(row.cell("detail")) in LOTS}
    if marked:
        summed = {row.name for row in rows if row.line not in marked}
        return {row.line for row in rows if row.line in marked and row.name in summed | {""}}
    lines: set[int] = set()
    start = 0
    while start < len(rows):
        end = start + 1
        while end < len(rows) and _is_lot_of(rows[end], rows[start]):
            end += 1
        lots = rows[start + 1 : end]
        if lots and math.isclose(
            math.fsum(lot.number_if_any("quantity") or 0 for lot in lots),
            rows[start].number_if_any("quantity") or math.nan,
            rel_tol=1e-5,
        ):
            lines.update(lot.line for lot in lots)
        start = end
    return lines


def _is_lot_of(row: Row, summary: Row) -> bool:
    """A lot has a date or nothing for its name, or a date of purchase that its summary lacks."""
    if not row.text("quantity"):
        return False
    if row.name != summary.name:
        return not row.name or (row.name[0].isdigit() and cell_types([row.name]) == [CellType.DATE])
    if not row.cell("acquired"):
        return False
    dated = cell_types([row.cell("acquired"), summary.cell("acquired")])
    return dated[0] is CellType.DATE and dated[1] is not CellType.DATE
