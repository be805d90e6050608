"""What if: the trades, the figures before and after them, and the headroom."""

from collections.abc import Sequence
from decimal import ROUND_DOWN, Context
from typing import Any, NamedTuple

from varbt.core.results import Document
from varbt.report import number_formats as numbers
from varbt.report.blocks import Block, Cell, Column, Table, words
from varbt.report.contents.shared_cells import figure, largest
from varbt.report.wording import Terms, count

_MOST_TRADES = 25


class Change(NamedTuple):
    """One figure without the trades and with them, and the names of its row."""

    names: Sequence[str]
    before: float | None
    after: float | None
    write: numbers.Format

    @property
    def size(self) -> float | None:
        if self.before is None or self.after is None:
            return None
        return numbers.denoised([self.after - self.before, self.before])[0]


def what_if(
    document: Document[Any], terms: Terms, keys: Sequence[str], changes: Sequence[Change], of: str
) -> list[Block]:
    """The trades, then the figures `of` something side by side. Nothing, without trades."""
    if not document.trades:
        return []
    blocks: list[Block] = [_trades(document, terms)]
    if changes:
        names = zip(*(each.names for each in changes), strict=True)
        columns = [
            Column("before", [figure(each.before, each.write) for each in changes]),
            Column("after", [figure(each.after, each.write) for each in changes]),
            Column("change", [figure(each.size, numbers.signed(each.write)) for each in changes]),
        ]
        stub = [words(key, texts) for key, texts in zip(keys, names, strict=True)]
        blocks.append(Table(stub, columns, f"Before and after {terms.the_trades}: {of}"))
    return blocks


def effect(change: Change, what: str, terms: Terms) -> str | None:
    """What the trades do to one figure, in a sentence."""
    if change.before is None or change.after is None:
        return None
    before, after = change.write(change.before), f"{change.write(change.after)} {terms.currency}"
    if not change.size:
        return f"With {terms.the_trades}, {what} stays at {after.strip()}."
    way = "rises" if change.size > 0 else "falls"
    if change.before > 0:
        after = f"{after.strip()} ({change.size / change.before:+,.1%})"
    return f"With {terms.the_trades}, {what} {way} from {before} to {after.strip()}."


def headroom(document: Document[Any], terms: Terms) -> list[str]:
    """How much of the trades the firm's own limits allow. Nothing, if there is no such limit."""
    if not document.trades or not document.settings.get("limits"):
        return []
    if any(each.code == "trade.no-headroom" for each in document.diagnostics):
        return ["Headroom: not known, since a --limit has no result."]
    if document.headroom is None:
        return [f"Headroom: every --limit is kept even at 1,000 times {terms.the_trades}."]
    if not document.headroom:
        return [f"Headroom: none, since a --limit is used up even without {terms.the_trades}."]
    # Rounded up, the multiple would break the limit.
    multiple = float(Context(3, ROUND_DOWN).create_decimal(str(document.headroom)))
    times = f"{numbers.given(multiple)} times {terms.the_trades}"
    return [f"Headroom: every --limit is kept up to {times}."]


def _trades(document: Document[Any], terms: Terms) -> Table:
    trades = document.trades or ()
    shown, rest = largest(trades, lambda each: each.value, _MOST_TRADES)
    shown = shown if rest else list(trades)
    costs = [each.value for each in shown] + [sum(each.value for each in rest)] * bool(rest)
    write = numbers.amounts([max(map(abs, costs))])
    quantities = [Cell(numbers.signed(numbers.quantity)(each.quantity)) for each in shown]
    columns = [
        Column("quantity", quantities + [Cell("")] * bool(rest)),
        Column("cost", [figure(each, write) for each in costs]),
    ]
    names = [each.id for each in shown] + [count(len(rest), "other")] * bool(rest)
    caption = f"{count(len(trades), 'trade')}, settled in cash{terms.in_currency}"
    return Table([words("position", names)], columns, caption)
