"""A book's scenarios: for each day, the holdings of that evening under the moves before it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from itertools import groupby
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from varbt.core.arrays import DateArray, FloatArray, IntArray
from varbt.core.windows import Repricings, Rescale, Windows
from varbt.marketdata.market import Market
from varbt.portfolio.parts import Parts
from varbt.portfolio.revaluation import Revaluation
from varbt.portfolio.scenarios import Scenarios

_LONGEST_RUN = 256


@dataclass(frozen=True, eq=False)
class _Evenings:
    """Several evenings with the same holdings, each with the moves of its window."""

    held: Revaluation
    history: Market
    """From the start of the first window to the last evening."""
    span: int
    stride: int
    step: int
    """The days that each move is over."""
    theta: bool

    @cached_property
    def markets(self) -> Market:
        return replace(self.history[self.span :: self.stride], weekdays=self.step * self.theta)

    @cached_property
    def moves(self) -> FloatArray:
        """A view of shape (days, scenarios, factors)."""
        moves, length = self.history.moves(self.step), self.span - self.step + 1
        return sliding_window_view(moves, length, axis=0)[:: self.stride].swapaxes(1, 2)

    def for_curvature(self, horizon: int) -> tuple["_Evenings", ...]:
        """Those that the fields of `Repricings` are the losses of."""
        linear = replace(self, held=self.held.linearised())
        return replace(self, step=horizon), linear, replace(linear, step=horizon)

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
    theta: bool = False
    """Whether time passes for options."""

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
        (evening,) = self._evenings(range(len(self), len(self) + 1), length, step)
        return _BookParts(evening.held.parts, evening)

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

    def _evenings(self, ends: range, length: int, step: int) -> Iterator[_Evenings]:
        for held, some in self.runs(ends):
            first, last = self.todays[some[0]], self.todays[some[-1]]
            span = first if self.growing else length
            markets = self.markets(held, held.days[first - span : last + 1])
            yield _Evenings(held, markets, span, ends.step, step, self.theta)


def _losses(runs: Sequence[_Evenings], rescale: Rescale | None) -> FloatArray:
    return np.concatenate([each.losses(rescale) for each in runs])


@dataclass(frozen=True, eq=False)
class _BookParts(Parts):
    evening: _Evenings
    _rescaled: dict[Rescale, FloatArray] = field(default_factory=dict)
    _totals: dict[Rescale | None, FloatArray] = field(default_factory=dict)
    _others: dict[int, list["_BookParts"]] = field(default_factory=dict)

    def losses(self, some: range, rescale: Rescale | None = None) -> FloatArray:
        return self.evening.held.losses_of(self.evening.markets[0], self._moves(rescale), some)

    def apart(self, some: range) -> tuple[Windows, Windows]:
        @cache
        def others(horizon: int) -> list[tuple[Windows, Windows]]:
            if horizon not in self._others:
                evenings = self.evening.for_curvature(horizon)
                self._others[horizon] = [_BookParts(self.names, each) for each in evenings]
            return [each.apart(some) for each in self._others[horizon]]

        def without(rescale: Rescale | None) -> FloatArray:
            whole, each = self._whole(rescale), alone(rescale)
            # What rounding leaves of the only part with any risk is no loss.
            return np.where(np.isclose(whole, each, rtol=1e-13, atol=0), 0, whole - each)

        def windows(place: int, losses: Callable[[Rescale | None], FloatArray]) -> Windows:
            def repricings(horizon: int) -> Repricings:
                return Repricings(*(each[place].rows for each in others(horizon)))

            curved = repricings if self.evening.held.is_curved else None
            return Windows(losses(None), loss_sign=None, repriced=losses, repricings=curved)

        alone = cache(partial(self.losses, some))
        return windows(0, alone), windows(1, without)

    def _whole(self, rescale: Rescale | None) -> FloatArray:
        if rescale not in self._totals:
            moves = self._moves(rescale)[None]
            self._totals[rescale] = self.evening.held.total_losses(self.evening.markets, moves)
        return self._totals[rescale]

    def _moves(self, rescale: Rescale | None) -> FloatArray:
        if rescale is None:
            return self.evening.moves[0]
        if rescale not in self._rescaled:
            self._rescaled[rescale] = self.evening.rescaled(0, rescale)
        return self._rescaled[rescale]
