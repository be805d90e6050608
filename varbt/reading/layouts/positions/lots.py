"""Lots that repeat a position which has a row of its own."""

import math
from itertools import accumulate, filterfalse

from varbt.core.diagnostics import LeftOut
from varbt.reading.layouts.positions.row import Row
from varbt.reading.layouts.positions.row_words import LOTS
from varbt.reading.spelling import CellType, cell_types, fold


def lots_of_earlier_tables(rows: list[Row], earlier: list[Row]) -> set[int]:
    """The lines of a table of purchases that add up to positions listed without dates."""
    if not rows or not rows[0].table.header.has("acquired"):
        return set()
    summaries = [row for row in earlier if not row.table.header.has("acquired")]
    has_accounts = all(row.account for row in (*rows, *summaries))
    held = _grouped(summaries, by_account=has_accounts)
    groups = _grouped(rows, by_account=has_accounts)
    repeats = [lots for key, lots in groups.items() if key in held and _add_up(lots, held[key])]
    # One equal holding among many, in a table that may be another account's, is chance.
    is_sure = has_accounts or len(repeats) == len(groups) or len(repeats) == len(held) > 1
    return {row.line for lots in repeats for row in lots} if is_sure else set()


def _grouped(rows: list[Row], *, by_account: bool) -> dict[tuple[str, str], list[Row]]:
    """By account and name. A lot may leave both to the line above."""
    groups: dict[tuple[str, str], list[Row]] = {}
    account = name = ""
    for row in rows:
        account, name = row.account or account, row.name or name
        groups.setdefault((account if by_account else "", name), []).append(row)
    return groups


def _quantity(rows: list[Row]) -> float:
    return math.fsum(row.number_if_any("quantity") or 0 for row in rows)


def _add_up(lots: list[Row], summaries: list[Row]) -> bool:
    return math.isclose(_quantity(lots), _quantity(summaries), rel_tol=1e-5)


def _is_marked(row: Row) -> bool:
    return bool(row.cell("detail")) and fold(row.cell("detail")) in LOTS


def _marked_repeats(rows: list[Row]) -> list[Row]:
    """Among one security's rows, the lots that a summary covers. Others are another account's."""
    lots, summaries = [*filter(_is_marked, rows)], [*filterfalse(_is_marked, rows)]
    if not summaries or _add_up(lots, summaries):
        return lots if summaries else []
    covered: list[Row] = []
    for summary in summaries:
        own = [row for row in lots if row.text("isin") in ("", summary.text("isin"))]
        own = [row for row in own if row.line > summary.line and row.heading == summary.heading]
        sums = accumulate(row.number_if_any("quantity") or 0 for row in own)
        whole = _quantity([summary])
        count = next((n for n, s in enumerate(sums, 1) if math.isclose(s, whole, rel_tol=1e-5)), 0)
        covered += own[:count]
    if covered:
        return covered
    rows[0].table.sheet.remark(rows[0].name, "positions.lots-not-met", left_out=LeftOut())
    return lots


def repeated_lots(rows: list[Row]) -> set[int]:
    """The lines of lots whose position has a row of its own."""
    if any(map(_is_marked, rows)):
        groups = _grouped(rows, by_account=True).values()
        return {row.line for g in groups if any(map(_is_marked, g)) for row in _marked_repeats(g)}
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
    if not row.text("quantity") or row.account not in ("", summary.account):
        return False
    if row.name != summary.name:
        return not row.name or (row.name[0].isdigit() and cell_types([row.name]) == [CellType.DATE])
    if not row.cell("acquired"):
        return False
    dated = cell_types([row.cell("acquired"), summary.cell("acquired")])
    return dated[0] is CellType.DATE and dated[1] is not CellType.DATE
