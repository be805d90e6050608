"""A book's scenarios: for each day, the holdings of that evening under the moves before it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from typing import Self

import numpy as np

from varbt.core.arrays import DateArray, FloatArray, IntArray
from varbt.core.windows import Repricings, Rescale, Windows
from varbt.marketdata.market import Market
from varbt.portfolio.book_parts import FactorParts, PositionParts
from varbt.portfolio.evenings import Evenings
from varbt.portfolio.parts import Parts
from varbt.portfolio.revaluation import Revaluation
from varbt.portfolio.scenarios import Scenarios

_LONGEST_RUN = 256


@dataclass(frozen=True, eq=False)
class BookScenarios(Scenarios):
    """Entry i of `holdings` and `todays` is the eve of period i; one more is the last evening."""

    levels: FloatArray
    """Of shape (factors, days). It and `days` begin at the market's day `offset`."""
    days: DateArray
    held: Mapping[int, Revaluation]
    holdings: IntArray
    """The key in `held`."""
    todays: IntArray
    """The place among those holdings' own days."""
    targets: IntArray
    """For each period, the market's day on which it ends."""
    offset: int = 0
    growing: bool = False
    """Whether each window takes all the days that its own holdings have."""
    theta: bool = False
    """Whether time passes for options."""
    by_factor: bool = False
    """Whether its parts are its risk factors."""

    def __len__(self) -> int:
        return len(self.targets)

    def __getitem__(self, days: slice) -> Self:
        start, stop, _ = days.indices(len(self))
        holdings, todays = self.holdings[start : stop + 1], self.todays[start : stop + 1]
        keys, firsts = np.unique(holdings, return_index=True)
        held = {key: self.held[key] for key in keys.tolist()}
        # Holdings with other holidays reach back further in as many days.
        reaches = np.maximum(todays[firsts] - firsts, 0) * (not self.growing)
        first = min(each.days[reach] for each, reach in zip(held.values(), reaches, strict=True))
        targets = self.targets[start:stop]
        last = max(targets.max(initial=0), held[holdings[-1]].days[todays[-1]])
        first = max(first, self.offset)
        kept = slice(first - self.offset, last + 1 - self.offset)
        return replace(
            self,
            levels=self.levels[:, kept],
            days=self.days[kept],
            held=held,
            holdings=holdings,
            todays=todays,
            targets=targets,
            offset=first,
        )

    @property
    def today(self) -> Revaluation:
        """The holdings of the last evening."""
        return self.held[self.holdings[-1]]

    def outcomes(self, ends: range, horizon: int) -> FloatArray:
        losses = []
        for held, some in self.runs(ends):
            eves = replace(self.eves(held, some), weekdays=horizon * self.theta)
            moves = eves.moves_to(self.markets(held, self.targets[np.array(some) + horizon - 1]))
            losses.append(held.total_losses(eves, moves[:, None])[:, 0])
        return np.concatenate(losses)

    def parts(self, length: int, step: int) -> Parts:
        evening = self.last_evening(length, step)
        if self.by_factor:
            return FactorParts.of(evening, evening.held.names)
        return PositionParts(evening.held.parts, evening)

    def classes(self, length: int, step: int) -> Parts:
        evening = self.last_evening(length, step)
        return FactorParts.of(evening, evening.held.kinds)

    def last_evening(self, length: int, step: int) -> Evenings:
        """Today's holdings, with the moves over every `step` days of the latest window."""
        (evening,) = self._evenings(range(len(self), len(self) + 1), length, step)
        return evening

    def times(self, multiple: float) -> Self:
        """With today's trades so many times as large."""
        return replace(self, held={**self.held, self.holdings[-1]: self.today.times(multiple)})

    def markets(self, held: Revaluation, days: IntArray) -> Market:
        """Those of some holdings, on some days of the market's history."""
        days = days - self.offset
        span = self.levels[held.rows, days[0] : days[-1] + 1]
        levels = np.ascontiguousarray(span.T[days - days[0]])
        return Market(levels, self.days[days], held.absolute, held.curves)

    def eves(self, held: Revaluation, ends: Sequence[int]) -> Market:
        """The markets on the eve of some periods, over all of which these are the holdings."""
        return self.markets(held, held.days[self.todays[list(ends)]])

    def _windows(self, ends: range, length: int, step: int) -> Windows:
        runs = list(self._evenings(ends, length, step))

        def repricings(horizon: int) -> Repricings:
            kinds = zip(*(each.for_curvature(horizon) for each in runs), strict=True)
            return Repricings(*(_losses(each, None) for each in kinds))

        is_curved, losses = any(each.held.is_curved for each in runs), partial(_losses, runs)
        return Windows(
            losses(None),
            loss_sign=None,
            repriced=losses,
            repricings=repricings if is_curved else None,
        )

    def runs(self, ends: range) -> Iterator[tuple[Revaluation, list[int]]]:
        """Stretches of days with the same holdings, short enough for the processor's cache."""
        for key, run in groupby(ends, self.holdings.__getitem__):
            days = list(run)
            for first in range(0, len(days), _LONGEST_RUN):
                yield self.held[key], days[first : first + _LONGEST_RUN]

    def _evenings(self, ends: range, length: int, step: int) -> Iterator[Evenings]:
        for held, some in self.runs(ends):
            first, last = self.todays[some[0]], self.todays[some[-1]]
            span = first if self.growing else length
            markets = self.markets(held, held.days[first - span : last + 1])
            yield Evenings(held, markets, span, ends.step, step, self.theta)


def _losses(runs: Sequence[Evenings], rescale: Rescale | None) -> FloatArray:
    return np.concatenate([each.losses(rescale) for each in runs])
