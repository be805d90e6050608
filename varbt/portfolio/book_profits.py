"""The profits of a book, or of one of its desks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import compress, groupby

import numpy as np

from varbt.core.arrays import BoolArray, DateArray, FloatArray
from varbt.core.command_options import RiskOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.vocabulary import Drift, Scaling
from varbt.marketdata.frozen import ever_stands_still
from varbt.marketdata.market import Market
from varbt.marketdata.market_history import MarketHistory
from varbt.portfolio.book_scenarios import BookScenarios
from varbt.portfolio.coverage import frozen, shortfall
from varbt.portfolio.level_checks import check_levels
from varbt.portfolio.positions import Position
from varbt.portfolio.profits import Profits, Replay
from varbt.portfolio.static_portfolios import StaticPortfolio


@dataclass(frozen=True, eq=False, kw_only=True)
class BookProfits(Profits):
    """Each window is made anew from that evening's holdings."""

    is_money = True

    history: MarketHistory
    portfolios: Sequence[StaticPortfolio]
    """The whole book's, in a desk too."""
    past: BookScenarios
    is_checked: bool = False
    """Whether its levels have been checked already, as a desk's are with its book's."""
    rooted: bool = False
    """Whether one day's losses will be scaled up to a longer horizon."""
    label: str | None = None
    """A desk's."""
    unread: Sequence[Diagnostic] = ()
    """The exposure that the files of positions show, and that no row stands for."""

    def __len__(self) -> int:
        return len(self.past)

    @property
    def market(self) -> Market:
        """That of the last evening."""
        return self.past.eves(self.past.today, [len(self)])[0]

    @property
    def scenario_dates(self) -> DateArray:
        """The latest holdings have days of their own, which earlier snapshots need not share."""
        return self.history.days[self.portfolios[-1].days[1:]]

    def scenarios(self, options: RiskOptions) -> BookScenarios:
        overlap, zero_mean = options.scaling is Scaling.OVERLAP, options.drift is Drift.ZERO
        return replace(self.past, overlap=overlap, zero_mean=zero_mean, theta=options.theta)

    def decay(self, horizon: int) -> float:
        if not self.past.today.is_curved:
            return 0.0
        evening = replace(self.past.eves(self.past.today, [len(self)]), weekdays=horizon)
        return self.past.today.total_losses(evening, np.zeros((1, *evening.levels.shape))).item()

    def at_risk(self) -> BoolArray:
        keys = [key for key, each in self.past.held.items() if each.at_risk]
        return np.isin(self.past.holdings[:-1], keys)

    def at_risk_today(self) -> bool:
        return self.past.today.at_risk

    def net_values(self, ends: range) -> FloatArray:
        runs = self.past.runs(ends)
        return np.concatenate(
            [held.total_values(self.past.eves(held, some)) for held, some in runs]
        )

    def last_move(self) -> np.datetime64 | None:
        first, last = np.asarray(self.dates)[[0, -1]]
        held = (factor for each in self.portfolios[-1].positions for factor in each.own_factors)
        return max((max(each.last_change(last), first) for each in held), default=None)

    def exposures(self, end: int) -> tuple[list[Position], FloatArray]:
        """The positions on the eve of a period, and the gross exposure of each."""
        key = self.past.holdings[end]
        held, every = self.past.held[key], self.portfolios[key].positions
        with np.errstate(all="ignore"):
            amounts = held.notionals(self.past.eves(held, [end])[0])
        return [each for each in every if self.label in (None, each.label)], amounts

    def shortfall(self) -> Diagnostic | None:
        latest, (positions, amounts) = self.portfolios[-1], self.exposures(len(self))
        still = frozen(positions, amounts.tolist(), self.history.days[latest.days[-1]])
        return shortfall(amounts.sum(), [*self.unread, *latest.left_out], still, self.label)

    def past_shortfalls(self) -> list[tuple[int, Diagnostic]]:
        found, suspect = [], cache(ever_stands_still)
        for key, earlier in enumerate(self.portfolios[:-1]):
            factors = {factor for each in earlier.positions for factor in each.factors}
            if not (earlier.left_out or any(map(suspect, factors))):
                continue
            end = int(self.past.holdings.searchsorted(key, side="right"))
            positions, amounts = self.exposures(end - earlier.last + earlier.first)
            first, last = self.history.days[earlier.days[[earlier.first, earlier.last]]]
            doubted = [any(map(suspect, each.factors)) for each in positions]
            still = frozen(list(compress(positions, doubted)), amounts[doubted].tolist(), last)
            if cause := shortfall(amounts.sum(), earlier.left_out, still, self.label):
                found.append((end, Diagnostic("frame.holdings-of", day=first, cause=cause)))
        return found

    def check_use(self, start: int, length: int | None) -> list[Diagnostic]:
        if self.is_checked:
            return []
        past, ends = self.past, np.arange(start, max(len(self), start + 1))
        length = None if past.growing else length
        used = []
        for key in np.unique(past.holdings[ends]):
            todays, held = past.todays[ends[past.holdings[ends] == key]], self.portfolios[key]
            if todays[0] < (length or 2):
                raise InputError.of(
                    "book.holdings-lack-window",
                    day=self.history.days[held.days[todays[0]]],
                    count=todays[0],
                    length=length or 2,
                    why_short=held.why_short,
                )
            used.append((held, held.days[todays[0] - length if length else 0 : todays[-1] + 2]))
        warnings = check_levels(self.history, used)
        if self.rooted and start == len(self):
            warnings += _lagging(past.latest(length or len(self)).losses[0])
        return warnings

    def replay(self, options: RiskOptions, count: int | None = None) -> Replay:
        held = self.portfolios[-1]
        if (count := count or held.last) > held.last:
            raise InputError.of(
                "book.holdings-lack-history", days=held.last, count=count, why_short=held.why_short
            )
        days = held.days[held.last - count : held.last + 1]
        warnings = check_levels(self.history, [(held, days)])
        losses = replace(self.past, growing=False).latest(count).losses[0]
        return Replay(losses, self.history.days[days[1:]], warnings)

    def stressed(self, options: RiskOptions, ends: range, periods: range) -> Iterator[FloatArray]:
        past, (start, end) = self.past, self.scenario_dates[[periods[0], periods[-1]]]
        for key, some in groupby(ends, past.holdings.__getitem__):
            held, portfolio = past.held[key], self.portfolios[key]
            dates, eves = self.history.days[held.days], past.eves(held, list(some))
            if not (first := dates.searchsorted(start)):
                raise InputError.of(
                    "book.holdings-lack-stress-period",
                    day=eves.day[0],
                    start=start,
                    why_short=portfolio.why_short,
                )
            days = held.days[first - 1 : dates.searchsorted(end, side="right")]
            check_levels(self.history, [(portfolio, days)])
            moves = past.markets(held, days).moves()
            yield held.total_losses(eves, np.broadcast_to(moves, (len(eves), *moves.shape)))


def _lagging(losses: FloatArray) -> list[Diagnostic]:
    """Markets that close at different hours pass one day's news on to the next."""
    centred = losses - losses.mean()
    lagged, total = centred[1:] @ centred[:-1], centred @ centred
    if not lagged > 3 / np.sqrt(len(losses)) * total:
        return []
    return [Diagnostic("book.autocorrelated-losses", autocorrelation=lagged / total)]
