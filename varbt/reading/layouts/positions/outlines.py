"""Tables laid out as an outline, in which a row may head the positions under it."""

import re
from itertools import pairwise

from varbt.reading.layouts.positions.contracts import is_option_symbol
from varbt.reading.layouts.positions.row import Row
from varbt.reading.layouts.positions.row_kinds import is_cash_name
from varbt.reading.layouts.positions.row_words import CLASS_WORDS
from varbt.reading.layouts.positions.totals import agrees
from varbt.reading.spelling import fold

_TICKER = re.compile(r"/?[A-Z]{1,5}(?:[./][A-Z])?")
_MOST_GROUPS = 50


def join_tickers(rows: list[Row]) -> set[int]:
    """Give a description the ticker on the line above it, and return those lines.

    That line has figures of its own, and either no quantity or all the description's figures.
    """
    lines = set()
    for head, row in pairwise(rows):
        if len(row.table.namings) > 1 or " " not in row.name or not _TICKER.fullmatch(head.name):
            continue
        above, own = ([each.cell("quantity"), each.cell("price")] for each in (head, row))
        is_bare = not (any(above) or head.cell("value") or fold(head.name) in CLASS_WORDS)
        pairs = zip(row.cells, head.cells, strict=False)
        is_same = all(cell in ("", row.name, other) for cell, other in pairs if other)
        if all(own) and ((is_same and above == own) or is_bare) and not is_option_symbol(row.name):
            row.identifiers = (head.name, *row.identifiers)
            lines.add(head.line)
    return lines


def totals_above(rows: list[Row]) -> set[int]:
    """The lines with no quantity whose value is that of the groups of positions that follow.

    That may be chance, so one such line must sum two rows or more, and not be called cash.
    """
    heads: list[tuple[Row, int, float]] = []
    count, worth = 0, 0.0
    for row in rows:
        if row.text("quantity"):
            count, worth = count + 1, worth + (row.signed(row.number_if_any("value")) or 0)
        elif not row.text("price") and len(row.identifiers) < 2:
            heads.append((row, count, worth))
    ends = [*(head[1:] for head in heads), (count, worth)]
    is_sure = {
        row.line: end - start > 1 and not is_cash_name(row.name)
        for at, (row, start, before) in enumerate(heads)
        if start < count and (total := row.number_if_any("value"))
        for end, after in (*ends[at + 1 : at + _MOST_GROUPS], ends[-1])
        if end > start and agrees(total, after - before, end - start)
    }
    return set(is_sure) if any(is_sure.values()) else set()
