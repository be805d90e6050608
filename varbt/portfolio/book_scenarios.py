"""A book's scenarios: for each day, the holdings of that evening under the moves before it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import groupby
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from varbt.core.arrays import DateArray, FloatArray, IntArray
from varbt.core.windows import Rescale, Windows
from varbt.marketdata.market import Market
from varbt.portfolio.parts import Parts
from varbt.portfolio.revaluation import Revaluation
from varbt.portfolio.scenarios import Scenarios

_LONGEST_RUN = 256


@dataclass(frozen=True, eq=False)
class _Evenings:
    """Several evenings with the same holdings, each with the moves of its window."""

    held: Revaluation
    markets: Market
    moves: FloatArray
    """A view of shape (days, scenarios, factors)."""

    def losses(self, rescale: Rescale | None = None) -> FloatArray:
        total = self.held.total_losses
        if rescale is None:
            return total(self.markets, self.moves)
        days = range(len(self.markets))
        return np.concatenate(
            [total(self.markets[i : i + 1], self.rescaled(i, rescale)[None]) for i in days]
        )

    def rescaled(self, day: int, rescale: Rescale) -> FloatArray:
        return self.markets.possible(rescale(self.moves[day]))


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
            eves = self.eves(held, some)
            moves = eves.moves_to(self.markets(held, self.targets[np.array(some) + horizon - 1]))
            losses.append(held.total_losses(eves, moves[:, None])[:, 0])
        return np.concatenate(losses)

    def parts(self, length: int, step: int) -> Parts:
        (evening,) = self._evenings(range(len(self), len(self) + 1), length, step)
        return _BookParts(evening.held.parts, evening)

    def markets(self, held: Revaluation, days: IntArray) -> Market:
        """Those of some holdings, on some days of the market's history."""
        days = days - self.offset
        span = self.levels[held.rows, days[0] : days[-1] + 1]
        return Market(np.ascontiguousarray(span.T[days - days[0]]), self.days[days], held.absolute)

    def eves(self, held: Revaluation, ends: Sequence[int]) -> Market:
        """The markets on the eve of some periods, over all of which these are the holdings."""
        return self.markets(held, held.days[self.todays[list(ends)]])

    def _windows(self, ends: range, length: int, step: int) -> Windows:
        losses = partial(_losses, list(self._evenings(ends, length, step)))
        return Windows(losses(None), loss_sign=None, repriced=losses)

    def runs(self, ends: range) -> Iterator[tuple[Revaluation, list[int]]]:
        """Stretches of days with the same holdings, short enough for the processor's cache."""
        for key, run in groupby(ends, self.holdings.__getitem__):
            days = list(run)
            for first in range(0, len(days), _LONGEST_RUN):
                yield self.held[key], days[first : first + _LONGEST_RUN]

    def _evenings(self, ends: range, length: int, step: int) -> Iterator[_Evenings]:
        for held, some in self.runs(ends):
            first, last = self.todays[some[0]], self.todays[some[-1]]
            span = first if self.growing else length
            markets = self.markets(held, held.days[first - span : last + 1])
            windows = sliding_window_view(markets.moves(step), span - step + 1, axis=0)[
                :: ends.step
            ]
            yield _Evenings(held, markets[span :: ends.step], windows.swapaxes(1, 2))


def _losses(runs: Sequence[_Evenings], rescale: Rescale | None) -> FloatArray:
    return np.concatenate([each.losses(rescale) for each in runs])


@dataclass(frozen=True, eq=False)
class _BookParts(Parts):
    evening: _Evenings
    _rescaled: dict[Rescale, FloatArray] = field(default_factory=dict)

    def losses(self, some: range, rescale: Rescale | None = None) -> FloatArray:
        return self.evening.held.losses_of(self.evening.markets[0], self._moves(rescale), some)

    def apart(self, some: range) -> tuple[Windows, Windows]:
        def without(rescale: Rescale | None) -> FloatArray:
            total = self.evening.held.total_losses
            whole, each = total(self.evening.markets, self._moves(rescale)[None]), alone(rescale)
            # What rounding leaves of the only part with any risk is no loss.
            return np.where(np.isclose(whole, each, rtol=1e-13, atol=0), 0, whole - each)

        def windows(losses: Callable[[Rescale | None], FloatArray]) -> Windows:
            return Windows(losses(None), loss_sign=None, repriced=losses)

        alone = partial(self.losses, some)
        return windows(alone), windows(without)

    def _moves(self, rescale: Rescale | None) -> FloatArray:
        if rescale is None:
            return self.evening.moves[0]
        if rescale not in self._rescaled:
            self._rescaled[rescale] = self.evening.rescaled(0, rescale)
        return self._rescaled[rescale]
