"""A volatility model run over windows, and the forecast that follows from it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from varbt.core.arrays import BoolArray, FloatArray, IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import MethodError
from varbt.core.size_limits import MAX_DRAWS
from varbt.core.windows import Windows, padded
from varbt.distributions import Distribution, Either, Empirical, Interpolated, Note, Scaled
from varbt.distributions.base import Shocks
from varbt.estimators.ewma import Ewma
from varbt.estimators.overlapping_losses import rescaled_overlaps

Innovations = Literal["normal", "t", "skew-t"]

PATHS = 20_000
"""Paths simulated for a horizon of more than one period."""

ABSURD = 10
"""A forecast beyond this many times the window's largest absolute return is a failed fit."""

RANGE_FOLLOWS_MOVE = 0.5
"""On a simulated day, the share of the range that follows the size of the move. The rest is as
expected. That makes simulated ranges about as variable as real ones."""


class SimulatesPaths:
    """The flags of an estimator whose forecast comes from a `Volatility`."""

    multi_period: ClassVar[bool] = True
    simulates_paths: ClassVar[bool] = True
    zeroes_mean: ClassVar[bool] = True
    follows_volatility: ClassVar[bool] = True
    unequal_lengths: ClassVar[bool] = True


@dataclass(frozen=True, eq=False, kw_only=True)
class Volatility(ABC):
    """A volatility model run over a batch of windows."""

    failed: BoolArray
    """Windows with no usable fit. Their other entries mean nothing."""
    lengths: IntArray | None
    """Each window's number of modelled days, if they differ."""
    notes: tuple[Note, ...] = ()
    counts: dict[str, IntArray] = field(default_factory=dict)
    """What to report of the data, whether or not the fit failed."""

    @property
    @abstractmethod
    def mean(self) -> FloatArray:
        """The next period's mean return."""

    @property
    @abstractmethod
    def sigma(self) -> FloatArray:
        """The next period's volatility."""

    @property
    @abstractmethod
    def past_sigmas(self) -> FloatArray:
        """Each modelled day's volatility."""

    @property
    @abstractmethod
    def standardised(self) -> FloatArray:
        """Each modelled day's return, less its mean and over its volatility."""

    @property
    @abstractmethod
    def shape(self) -> tuple[FloatArray, FloatArray]:
        """The fitted innovations' ν, infinite for the normal, and their skew."""

    @abstractmethod
    def _totals(self, shocks: FloatArray, order: IntArray) -> FloatArray:
        """Each path's summed return, if path j has shocks[window, order[h, j]] on day h."""

    @abstractmethod
    def _parameters(self) -> dict[str, FloatArray | BoolArray]:
        """What to report beside the mean and σ."""

    @cached_property
    def residuals(self) -> Windows:
        """The standardised residuals, as losses."""
        losses = np.where(self.failed[:, None], 0, -self.standardised)
        return Windows(padded(losses, self.lengths), lengths=self.lengths)

    def sample(self, windows: Windows) -> Windows:
        """The residuals to take a tail from. They too have a mean, unless none is wanted."""
        return self.residuals.centred if windows.zero_mean else self.residuals

    def forecast(self, shocks: Shocks, windows: Windows) -> Distribution:
        """The loss over the horizon, if standardised losses are drawn from `shocks`."""
        failed, root = self.failed, np.sqrt(windows.horizon)
        mean = np.zeros(windows.count) if windows.zero_mean else self.mean
        parameters = {"mean": mean, "sigma": self.sigma, **self._parameters()}
        if windows.overlapping:
            return self._overlap(windows, parameters)
        forecast: Distribution
        if windows.horizon == 1:
            forecast = Scaled(shocks, np.where(failed, 0, -mean), np.where(failed, 1, self.sigma))
        else:
            forecast = self._simulate(shocks, windows)
            # A model that is sane for one day can still explode over several.
            failed = failed | ~(forecast.es(0.99) <= ABSURD * root * windows.extreme)
        reported = {**parameters, **shocks.parameters}
        notes = tuple(note.only(~failed) for note in self.notes)
        if not failed.any():
            return replace(
                forecast, parameters=reported | self.counts, notes=notes + forecast.notes
            )

        ewma = Ewma().fit(windows)
        scaled = Diagnostic("phrase.root-scaled") if windows.horizon > 1 else ""
        text = Diagnostic("method.ewma-fallback", scaled=scaled)
        return Either(
            forecast,
            failed,
            Scaled(ewma, 0.0, root),
            parameters=_blanked(reported, failed, mean=0.0, sigma=ewma.sigma) | self.counts,
            notes=(*notes, Note(text, failed, fallback=True)),
        )

    def _overlap(self, windows: Windows, parameters: Mapping[str, ArrayLike]) -> Interpolated:
        """Simulated days are independent, so the window's own runs of days take their place."""
        failed, sigmas = self.failed, np.column_stack([self.past_sigmas, self.sigma])
        if (days := sigmas.shape[1] - 1) <= windows.horizon < windows.length:
            raise MethodError.of(
                "method.horizon-leaves-no-overlap", horizon=windows.horizon, days=days
            )
        return Interpolated(
            rescaled_overlaps(windows, np.where(failed[:, None], 1, sigmas)),
            parameters=_blanked(parameters, failed) | self.counts,
            notes=(
                *(note.only(~failed) for note in self.notes),
                Note(Diagnostic("method.overlapping-losses")),
                Note(Diagnostic("method.overlapping-losses-not-rescaled"), failed, fallback=True),
            ),
        )

    def _simulate(self, shocks: Shocks, windows: Windows) -> Empirical:
        """Each day deals out the same evenly spaced quantiles of the shocks, in a new order."""
        horizon, seed = windows.horizon, windows.seed
        if horizon * PATHS > MAX_DRAWS:
            raise MethodError.of(
                "method.too-many-draws",
                paths=PATHS,
                horizon=horizon,
                max_draws=MAX_DRAWS,
                longest=MAX_DRAWS // PATHS,
            )
        table = -shocks.quantiles((np.arange(PATHS) + 0.5) / PATHS)
        total = self._totals(np.broadcast_to(table, (windows.count, PATHS)), _deals(horizon, seed))
        if windows.zero_mean:
            total -= total.mean(axis=1, keepdims=True)
        note = Note(Diagnostic("method.simulated-paths", paths=PATHS))
        return Empirical(Windows(-total), notes=(*shocks.notes, note))


def _blanked(
    parameters: Mapping[str, ArrayLike], failed: BoolArray, **instead: ArrayLike
) -> dict[str, ArrayLike]:
    """A failed fit's parameters mean nothing."""
    instead["converged"] = False
    return {
        name: np.where(failed, instead.get(name, np.nan), value)
        for name, value in parameters.items()
    }


def stale_note(stale: BoolArray) -> Note:
    """Says that a t likelihood was set aside."""
    text = Diagnostic("method.normal-innovations")
    return Note(text, stale, fallback=True)


@lru_cache(maxsize=2)
def _deals(horizon: int, seed: int) -> IntArray:
    rng = np.random.default_rng(seed)
    return np.array([rng.permutation(PATHS) for _ in range(horizon)], dtype=np.int64)
