"""Unchanged holdings on several evenings, each with the moves of its window."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from varbt.core.arrays import FloatArray
from varbt.core.windows import Rescale
from varbt.marketdata.market import Market
from varbt.portfolio.revaluation import Revaluation


@dataclass(frozen=True, eq=False)
class Evenings:
    """Every `stride`th day of `history` from `span` on is an evening."""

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

    def for_curvature(self, horizon: int) -> tuple["Evenings", ...]:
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
