"""Dated rows that are trades, though no column says so."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from varbt.core.diagnostics import Diagnostic, LeftOut
from varbt.reading.holdings import Holding
from varbt.reading.layouts.positions.lines import Sheet
from varbt.reading.layouts.positions.row import Row
from varbt.reading.layouts.positions.table import Table

_COMMISSIONS = frozenset({"commission", "commissions", "comm", "brokerage", "courtage"})
_CHARGES = _COMMISSIONS | {"fee", "fees", "charges", "gebuhr", "gebuhren", "frais"}
"""A fund that is held has a fee too."""
_STEADY = 1.3
"""From one snapshot to the next, a book's gross value mostly moves by less than this factor."""


def refuse_trades_as_snapshots(sheet: Sheet, read: list[tuple[Row, Holding]]) -> None:
    """A book keeps its positions from date to date, or at least its size. Trades keep neither."""
    by_day = defaultdict(list)
    for _, each in read:
        if each.date:
            by_day[each.date].append(each)
    if len(by_day) < 3 or "as of" in read[0][0].table.columns:
        return
    table, days = read[0][0].table, [by_day[day] for day in sorted(by_day)]
    names = [{each.name for each in day} for day in days]
    is_priced = "price" in table.columns and not table.header.is_current
    is_two_way = _is_two_way([(each.name, each.quantity or each.value) for _, each in read])
    is_charged = is_priced and not _CHARGES.isdisjoint(table.header.words)
    is_kept = 2 * sum(len(a & b) for a, b in pairwise(names)) > sum(map(len, names[:-1]))
    if not table.header.is_current and _pays_commissions(table):
        raise sheet.refusal(table.part.line, Diagnostic("positions.commissions"))
    if is_kept and not is_priced:
        return
    is_steady = _is_steady(days)
    is_lone = 2 * len(read) < 3 * len(days)
    is_dealt = (is_charged and is_two_way) or (is_priced and not is_kept)
    if is_dealt and not is_steady:
        raise sheet.refusal(table.part.line, Diagnostic("positions.trades-as-snapshots"))
    recurs = len(set().union(*names)) < len(read)
    is_redone = _is_resized(days)
    if is_kept and ((is_redone and not is_steady) or (is_charged and (is_lone or is_redone))):
        more = {"left_out": LeftOut()}  # Purchases of the same things, all but the last lost.
    elif is_lone and recurs and (is_redone or not is_kept) and (is_priced or not is_steady):
        more = {}
    else:
        return
    sheet.warnings.append(Diagnostic("positions.snapshots-like-trades", file=sheet.title, **more))


def _pays_commissions(table: Table) -> bool:
    """Whether a column has a dealer's charge on most rows."""
    columns = (i for i, title in enumerate(table.header.titles) if title.word in _COMMISSIONS)
    charged = (sum(any(map(str.isdigit, e)) for e in table.part.column(i)) for i in columns)
    return 2 * max(charged, default=0) > len(table.part.lines)


def _is_resized(days: list[list[Holding]]) -> bool:
    """Whether hardly a quantity is the same on the next date."""
    sizes = [{(each.name, each.quantity) for each in day} for day in days]
    return 2 * sum(len(a & b) for a, b in pairwise(sizes)) < sum(map(len, sizes[:-1]))


def refuse_trades_as_lots(table: Table, rows: list[Row]) -> None:
    """An export's dated lots of one security are all long or all short. Its trades are not."""
    if table.header.is_current or not table.header.has("date", "acquired"):
        return
    dated = [row for row in rows if row.text("date") or row.text("acquired")]
    sizes = [((row.account, row.name), row.signed(row.number_if_any("quantity"))) for row in dated]
    if len({row.text("date") or row.text("acquired") for row in dated}) > 2 and _is_two_way(sizes):
        raise table.sheet.refusal(table.part.line, Diagnostic("positions.trades"))


def _is_two_way(sizes: Sequence[tuple[object, float | None]]) -> bool:
    signed = {(name, size > 0) for name, size in sizes if size}
    return len(signed) > len({name for name, _ in signed})


def _is_steady(days: list[list[Holding]]) -> bool:
    """Without prices, nothing shows that it is."""
    gross = [
        sum(abs(each.value or (each.quantity or 0) * (each.price or 0)) for each in day)
        for day in days
    ]
    moves = [max(pair) / min(pair) for pair in pairwise(gross) if min(pair)]
    return bool(moves) and median(moves) < _STEADY
