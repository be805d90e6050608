"""What scaling one day's losses up to a horizon misses of a book with options."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from varbt.core.arrays import BoolArray, FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import MethodError
from varbt.core.windows import Windows
from varbt.distributions import Distribution, Empirical, Note

_WORTH_A_NOTE = 0.1


class Curvature:
    """c = g(the book) / g(its deltas and vegas), where g is the historical VaR of the
    overlapping losses over the horizon, divided by that of the daily ones."""

    def __init__(self, windows: Windows) -> None:
        assert windows.repricings is not None
        if windows.length <= windows.horizon:
            raise MethodError.of("method.overlap-needs-longer-window", horizon=windows.horizon)
        self._losses = windows.losses, *windows.repricings(windows.horizon)
        self._samples = [Empirical(Windows(each, loss_sign=None)) for each in self._losses]
        self.repriced = self._samples[1]

    def at(self, level: float) -> FloatArray:
        """NaN where one of the four VaRs is not positive."""
        day, horizon, linear_day, linear_horizon = every = [e.var(level) for e in self._samples]
        with np.errstate(all="ignore"):
            found = np.where(
                np.min(every, axis=0) > 0, horizon / day * linear_day / linear_horizon, np.nan
            )
        return np.where(self._is_linear, 1.0, found)

    def notes_at(self, level: float) -> tuple[Note, ...]:
        factor = self.at(level)
        return (
            Note(Diagnostic("method.curvature"), np.abs(factor - 1) > _WORTH_A_NOTE),
            Note(Diagnostic("method.repriced-instead"), np.isnan(factor), fallback=True),
        )

    @cached_property
    def _is_linear(self) -> BoolArray:
        """A part of the book, or the holdings of some day, may have no option."""
        _, horizon, _, linear = self._losses
        return np.abs(horizon - linear).max(axis=1) <= 1e-9 * np.abs(horizon).max(axis=1)


def curvature_of(windows: Windows) -> Curvature | None:
    """None without options, over one day, and where a method is given the repriced losses."""
    if windows.repricings is None or windows.horizon == 1 or windows.overlapping:
        return None
    return windows.shared("curvature", lambda: Curvature(windows))


@dataclass(frozen=True, eq=False)
class Curved(Distribution):
    """A method's figures times the curvature, or the repriced historical ones if there is none."""

    base: Distribution
    curvature: Curvature

    def var(self, level: float) -> FloatArray:
        factor = self.curvature.at(level)
        return np.where(
            np.isnan(factor), self.curvature.repriced.var(level), factor * self.base.var(level)
        )

    def es(self, level: float) -> FloatArray:
        factor = self.curvature.at(level)
        return np.where(
            np.isnan(factor), self.curvature.repriced.es(level), factor * self.base.es(level)
        )

    def notes_at(self, level: float) -> tuple[Note, ...]:
        return *self.base.notes_at(level), *self.curvature.notes_at(level)
