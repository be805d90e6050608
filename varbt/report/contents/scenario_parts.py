"""The parts behind a scenario's loss."""

import heapq
from collections.abc import Mapping, Sequence

from varbt.core.results import LatestWindow
from varbt.report import number_formats as numbers
from varbt.report.blocks import Block, Cell, Column, Table, words
from varbt.report.contents.shared_cells import BLANK, bars, figure
from varbt.report.wording import Terms

_PLACES = ("most from", "then", "then")


def behind(
    scenarios: Sequence[Mapping[str, float]], write: numbers.Format | None = None
) -> list[Column]:
    """The part that gave most of each scenario's loss, or gain. With `write`, three, and theirs."""
    if max(map(len, scenarios)) < 2:
        return []

    def leading(parts: Mapping[str, float]) -> list[Cell]:
        sign = 1 if sum(parts.values()) >= 0 else -1
        names = heapq.nlargest(len(_PLACES), parts, key=lambda name: sign * parts[name])
        cells = [
            Cell(name, mark=f" {write(parts[name])}" if write else "")
            for name in names
            if sign * parts[name] > 0
        ]
        return cells + [BLANK] * (len(_PLACES) - len(cells))

    by_place = zip(*map(leading, scenarios), strict=True)
    columns = [Column(h, cells, numeric=False) for h, cells in zip(_PLACES, by_place, strict=True)]
    return [each for each in columns[: None if write else 1] if set(each.cells) != {BLANK}]


def worst_days(latest: LatestWindow, terms: Terms) -> list[Block]:
    """The days of the window whose moves would cost today's holdings most."""
    if not (days := latest.worst_days):
        return []
    size = terms.value or 1
    parts = [{name: size * loss for name, loss in day.parts.items()} for day in days]
    losses = [sum(each.values()) for each in parts]
    write = numbers.amounts(losses) if terms.value else terms.format(losses)
    columns = [bars("loss", losses, write)]
    if net := terms.net_value or terms.value:
        shares = numbers.shares_of(net, losses)
        columns.append(Column("share", [figure(each, shares) for each in losses]))
    dates = words("day", [day.date or numbers.MISSING for day in days])
    caption = f"The window's worst {terms.row}s for today's holdings{terms.in_currency}"
    return [Table([dates], [*columns, *behind(parts, write)], caption)]
