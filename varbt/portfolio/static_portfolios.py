"""Cutting a book's past into stretches of unchanged holdings, and joining their scenarios."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from varbt.core.arrays import ONE_DAY, IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.marketdata.market_history import MarketHistory
from varbt.portfolio.book_scenarios import BookScenarios
from varbt.portfolio.positions import Position
from varbt.portfolio.revaluation import Revaluation
from varbt.portfolio.snapshots import Snapshot


@dataclass(frozen=True, eq=False)
class StaticPortfolio:
    """Positions that are held from the close of `days[first]` to that of `days[last]`.

    Each has its own days, so that what is bought later changes no earlier forecast.
    """

    positions: list[Position]
    days: IntArray
    first: int
    last: int
    left_out: Sequence[Diagnostic] = ()

    @property
    def why_short(self) -> tuple[Diagnostic, ...]:
        """The youngest of its series, if it has any."""
        pairs = [(factor, each) for each in self.positions for factor in each.factors]
        if not pairs:
            return ()
        factor, position = max(pairs, key=lambda pair: pair[0].days[0])
        if factor is not position.underlying:
            return (Diagnostic("phrase.youngest-factor", day=factor.days[0], name=factor.name),)
        return (Diagnostic("phrase.youngest-position", day=factor.days[0], name=position.id),)


def static_portfolios(
    history: MarketHistory, snapshots: Sequence[Snapshot]
) -> list[StaticPortfolio]:
    """A new one starts with each snapshot, and when a product ends."""
    ends = [*(each.start for each in snapshots[1:]), None]
    pairs = zip(snapshots, ends, strict=True)
    *earlier, latest = (each for pair in pairs for each in _until_each_end(history, *pair))
    return [*(each for each in earlier if each.last > each.first), latest]


def _until_each_end(
    history: MarketHistory, snapshot: Snapshot, end: np.datetime64 | None
) -> Iterator[StaticPortfolio]:
    start, positions, left_out = snapshot
    while True:
        days = _days(history, positions)
        first = 0 if start is None else max(history.last_on(days, start), 0)
        last = len(days) - 1 if end is None else history.last_on(days, end)
        expiries = [each.product.end for each in positions if each.product.end]
        expiry = np.datetime64(min(expiries)) if expiries else history.days[-1] + ONE_DAY
        expired = int(np.searchsorted(history.days[days], expiry))
        if expired > last:
            yield StaticPortfolio(positions, days, first, last, left_out)
            return
        today = history.days[days[max(expired, first)]]
        if expired > first:
            yield StaticPortfolio(positions, days, first, expired, left_out)
            start = today
        positions = [each for each in positions if each.is_live(today)]


def _days(history: MarketHistory, positions: Sequence[Position]) -> IntArray:
    """Their own trading days, once every factor has started. Cash takes its rates'."""
    own = [factor for each in positions for factor in each.own_factors]
    days = history.trading_days(own or [p.fx for p in positions if p.fx] or history.factors)
    starts = {factor.days[0]: factor for each in positions for factor in each.factors}
    days = days[history.days[days] >= max(starts, default=history.days[0])]
    if len(days):
        return days
    if not starts:
        raise InputError.of("book.no-weekday")
    raise InputError.of("book.no-common-day", name=starts[max(starts)].name, start=max(starts))


def scenarios_of(
    history: MarketHistory,
    portfolios: Sequence[StaticPortfolio],
    *,
    growing: bool,
    by_label: bool = False,
    label: str | None = None,
) -> BookScenarios:
    """Those of the whole book, or of one `label`'s positions on the whole book's days.

    The first portfolio's days before it starts fill the windows.
    """

    def revaluation(portfolio: StaticPortfolio) -> Revaluation:
        held = [each for each in portfolio.positions if label in (None, each.label)]
        return Revaluation.of(held, history, portfolio.days, by_label)

    runs = [np.arange(each.first if key else 0, each.last) for key, each in enumerate(portfolios)]
    keys = np.arange(len(portfolios))
    return BookScenarios(
        history.levels,
        history.days,
        dict(enumerate(map(revaluation, portfolios))),
        np.append(np.repeat(keys, [len(each) for each in runs]), keys[-1]),
        np.concatenate([*runs, [portfolios[-1].last]]),
        np.concatenate([each.days[run + 1] for each, run in zip(portfolios, runs, strict=True)]),
        growing=growing,
    )
