"""`vol=memory`: a volatility with fixed weights on the recent and the distant past."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from varbt import numerics
from varbt.core.arrays import BoolArray, FloatArray, IntArray
from varbt.core.windows import ROUNDING, Windows
from varbt.estimators.memory_weights import memory_of
from varbt.estimators.usable_ranges import usable_ranges
from varbt.estimators.volatility import RANGE_FOLLOWS_MOVE, Innovations, Volatility, stale_note

_FEWEST = 20
_EXPLAINED = 0.25, 0.85
"""The R² up to which scenarios count for nothing, and that from which they count in full."""


@dataclass(frozen=True, eq=False)
class MemoryVolatility(Volatility):
    """A return is the memory's volatility times a ratio: `centre` + `spread` × an innovation."""

    memory: numerics.Memory
    ranged: FloatArray
    """The share of each window's days whose size is a range."""
    ratios: FloatArray
    centre: FloatArray
    spread: FloatArray
    fit: numerics.GarchFit | None = None
    """The t that was fitted to the ratios, if one was."""

    @property
    def mean(self) -> FloatArray:
        return self.centre * self.memory.sigma[-1]

    @property
    def sigma(self) -> FloatArray:
        return self.spread * self.memory.sigma[-1]

    @property
    def past_sigmas(self) -> FloatArray:
        return np.multiply(self.spread[:, None], self.memory.sigma[:-1].T, order="C")

    @cached_property
    def standardised(self) -> FloatArray:
        return (self.ratios - self.centre[:, None]) / np.where(self.failed, 1, self.spread)[:, None]

    @property
    def shape(self) -> tuple[FloatArray, FloatArray]:
        zero = np.zeros_like(self.centre)
        return (zero + np.inf, zero) if self.fit is None else (self.fit.nu, self.fit.skew)

    def with_scenarios(self, windows: Windows, losses: FloatArray) -> MemoryVolatility:
        """The same volatility, with each day's ratio moved towards its scenario in `losses`.

        Rescaling the legs of a tight hedge one by one pulls them apart, and what is left has
        little to do with the total. So the scenarios count as far as they explain it.
        """
        ratios = _over(-losses, self.memory.sigma[-1, :, None])
        spreads = self.spread * ratios.std(axis=1)
        covariance = ((self.ratios - self.centre[:, None]) * ratios).mean(axis=1)
        explained = _over(np.maximum(covariance, 0), spreads) ** 2
        weight = np.interp(explained, _EXPLAINED, (0, 1))[:, None]
        moved = self.ratios + weight * (ratios - self.ratios)
        return _of_ratios(windows, self.memory, self.ranged, moved)

    def _totals(self, shocks: FloatArray, order: IntArray) -> FloatArray:
        ratios = self.centre[:, None] + np.multiply(self.spread[:, None], shocks, order="C")
        # A day without trade changes nothing, and rounding must not decide whether this is one.
        ratios[np.abs(ratios) <= ROUNDING * self.spread[:, None]] = 0
        # Whatever the shocks, a simulated day's size is on average its volatility.
        follows = 1 - self.ranged * (1 - RANGE_FOLLOWS_MOVE)
        slope = _over(follows, np.abs(ratios).mean(axis=1))
        return numerics.simulate_memory(self.memory, ratios, order, 1 - follows, slope)

    def _parameters(self) -> dict[str, FloatArray | BoolArray]:
        found: dict[str, FloatArray | BoolArray] = {"leverage": self.memory.leverage}
        return found if self.fit is None else found | {"nu": self.fit.nu, "skew": self.fit.skew}


def window_memory(windows: Windows) -> numerics.Memory:
    """The filter run over each window, on its ranges where they are usable."""

    def run() -> numerics.Memory:
        sizes = None if windows.ranges is None else usable_ranges(windows).sizes.T
        return memory_of(np.negative(windows.losses.T, order="C"), sizes, _ranged(windows))

    return windows.shared("memory", run)


def memory_volatility(windows: Windows, innovations: Innovations = "normal") -> MemoryVolatility:
    """The model, with the ratios' mean and spread by maximum likelihood."""
    windows.require(_FEWEST)

    def run() -> MemoryVolatility:
        memory = window_memory(windows)
        ratios = _over(-windows.losses, memory.sigma[:-1].T)
        return _of_ratios(windows, memory, _ranged(windows), ratios)

    normal = windows.shared("memory volatility", run)
    if innovations == "normal":
        return normal
    fit = numerics.fit_constant_variance(normal.ratios, innovations, windows.lengths)
    stale = windows.stale
    return replace(
        normal,
        centre=np.where(stale, normal.centre, fit.constant),
        spread=np.where(stale, normal.spread, np.sqrt(fit.omega)),
        fit=replace(fit, nu=np.where(stale, np.inf, fit.nu), skew=np.where(stale, 0, fit.skew)),
        failed=normal.failed | ~(fit.converged | stale),
        notes=(stale_note(stale),),
    )


def _of_ratios(
    windows: Windows, memory: numerics.Memory, ranged: FloatArray, ratios: FloatArray
) -> MemoryVolatility:
    centre, spread = windows.mean_of(ratios), windows.std_of(ratios)
    failed = windows.flat | ~(spread * memory.sigma[-1] > 0)
    return MemoryVolatility(
        memory, ranged, ratios, centre, spread, failed=failed, lengths=windows.lengths
    )


def _ranged(windows: Windows) -> FloatArray:
    if windows.ranges is None:
        return np.zeros(windows.count)
    return 1 - usable_ranges(windows).unusable / windows.n


def _over(values: FloatArray, sigma: FloatArray) -> FloatArray:
    """The quotient, and 0 for a series that never moves."""
    return np.divide(values, sigma, out=np.zeros(values.shape), where=sigma > 0)
