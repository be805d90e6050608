"""Christoffersen and Gonçalves's interval for tomorrow's VaR or ES."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Literal

import numpy as np

from varbt.core.arrays import FloatArray, IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import MethodError
from varbt.core.method_options import option
from varbt.core.vocabulary import Measure, Target
from varbt.core.windows import Windows
from varbt.distributions import Distribution, Interpolated, Note
from varbt.estimators import Estimator
from varbt.estimators.blend import Blend
from varbt.estimators.filtered_residuals import FilteredHistorical, GarchPot
from varbt.estimators.garch import lags_option
from varbt.estimators.garch_volatility import GarchVolatility
from varbt.estimators.peaks_over_threshold import DEFAULT_QUANTILE, peaks_over, quantile_option
from varbt.estimators.volatility import PATHS, SimulatesPaths
from varbt.estimators.volatility_models import Vol
from varbt.intervals import Bounds, Simulated, register
from varbt.intervals.forecast_errors import Figures, plausible_truths
from varbt.intervals.market_model import market_model
from varbt.intervals.resamples import batches, percentiles, resamples_option
from varbt.intervals.studentised import standard_error

_MOST_FAILURES = 0.1
_FEWEST_BEYOND = 10
_FIXED_WEIGHTS = ("ewma", "memory", "blend")


@register("garch-bootstrap")
@dataclass(frozen=True)
class GarchBootstrap(Simulated, SimulatesPaths):
    """Refits a GARCH model to resamples: an interval for tomorrow's VaR, given today."""

    allows_dependence: ClassVar[bool] = True
    target: ClassVar[Target] = Target.TOMORROW

    resamples: int = resamples_option(1000)
    ar: int = lags_option(0)
    vol: Literal[Vol, "blend"] = option("garch", "The variance model, or those of blend")
    tail: Literal["empirical", "pot"] | None = option(
        None, "The residuals' quantile or a Pareto tail; if unset, empirical except for blend"
    )
    innovations: Literal["t", "normal"] | None = option(
        None, "The likelihood that fits the variance; if unset, t for tail=pot, else normal"
    )
    quantile: float = quantile_option()

    def __post_init__(self) -> None:
        changed = self.ar or self.innovations or self.quantile != DEFAULT_QUANTILE
        if self.vol == "blend" and (changed or self.tail == "empirical"):
            raise ValueError("vol=blend bounds blend as it is, and so takes only resamples=.")
        if self.quantile != DEFAULT_QUANTILE and self.tail != "pot":
            raise ValueError("quantile= is the threshold of a Pareto tail. Add tail=pot.")
        self._estimator()

    def es_bounds(self, window: Windows, level: float, confidence: float) -> Bounds:
        return self.at_levels(window, [level], confidence, Measure.ES)[0]

    def at_levels(
        self, window: Windows, levels: Sequence[float], confidence: float, measure: Measure
    ) -> list[Bounds]:
        def figures(forecast: Distribution) -> FloatArray:
            # From the lowest level up, so that one sort serves them all.
            found = {level: getattr(forecast, measure)(level) for level in sorted(levels)}
            return np.array([found[level] for level in levels])

        if window.overlapping:
            raise MethodError.of("interval.no-overlap")
        estimator, fixed = self._estimator(), self.vol in _FIXED_WEIGHTS
        market = market_model(window, "gjr" if fixed else self.vol, self.ar, self._likelihood)
        if fixed or self.tail == "pot":
            forecast = estimator.fit(window)
        else:
            forecast = market.forecast(Interpolated(market.residuals.centred), window)
        estimates = figures(forecast)[:, 0]

        rng, shocks = np.random.default_rng(window.seed), market.residuals
        parts, tails = [], []
        # Over a horizon, each resample also holds its paths.
        for count in batches(self.resamples, window.length + PATHS * (window.horizon > 1)):
            days = rng.choice(shocks.length, (count, shocks.length))
            if fixed:
                parts.append(plausible_truths(estimator, forecast, market, window, days, figures))
            else:
                parts.append(self._refitted(market, window, days, figures))
            if measure is Measure.ES:
                tails.append(_tail_errors(Windows(shocks.losses[0][days]), levels))
        usable = ~np.isnan(np.hstack(parts)).any(axis=0)
        resampled = np.hstack(parts)[:, usable]
        failures = self.resamples - resampled.shape[1]
        failed = Diagnostic("phrase.refits-failed", failures=failures, resamples=self.resamples)
        if failures > _MOST_FAILURES * self.resamples:
            raise MethodError.of("interval.bootstrap-refits-failed", failed=failed)
        if measure is Measure.ES:
            # Percentiles of an ES stop short of the truth; see `studentised`.
            centre = estimates[:, None]
            errors = centre - resampled if fixed else resampled - centre
            stretch = _tail_errors(shocks, levels) / np.hstack(tails)[:, usable]
            resampled = centre - errors * np.where(stretch > 0, stretch, 1)
        left_out = Note(Diagnostic("interval.refits-left-out", failed=failed), failures > 0)
        return [
            Bounds(
                *percentiles(values, confidence),
                estimate=estimate,
                parameters=forecast.parameters,
                notes=(*forecast.notes_at(level), left_out),
            )
            for level, estimate, values in zip(levels, estimates, resampled, strict=True)
        ]

    @property
    def _likelihood(self) -> Literal["t", "normal"]:
        return self.innovations or ("t" if self.tail == "pot" or self.vol == "blend" else "normal")

    def _estimator(self) -> Estimator:
        if self.vol == "blend":
            return Blend()
        if self.tail == "pot":
            return GarchPot(self.vol, self.ar, self._likelihood, self.quantile)
        return FilteredHistorical(self.vol, self.ar, self._likelihood)

    def _refitted(
        self, market: GarchVolatility, window: Windows, days: IntArray, figures: Figures
    ) -> FloatArray:
        """Each refit's forecast from the real history, with its own residuals' tail, or NaN."""
        real = Windows(np.repeat(window.rows, len(days), axis=0), window.horizon, window.seed)
        real = replace(real, zero_mean=window.zero_mean)
        refits, residuals = market.redrawn(real, days)
        own = Windows(-residuals)
        if self.tail == "pot":
            peaks = peaks_over(own.centred if window.zero_mean else own, self.quantile)
            forecast = refits.forecast(peaks.fitted_with_variance(), real)
        else:
            forecast = refits.forecast(Interpolated(own.centred), real)
        return np.where(refits.failed, np.nan, figures(forecast))


def _tail_errors(shocks: Windows, levels: Sequence[float]) -> FloatArray:
    """The standard error of the shocks' ES, at levels lowered until they can show one."""
    highest = 1 - _FEWEST_BEYOND / shocks.length
    return np.array([standard_error(shocks, min(level, highest)) for level in levels])
