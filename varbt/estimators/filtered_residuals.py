"""Methods that take volatility from a model, and the tail from that model's own residuals."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from varbt.core.diagnostics import Diagnostic
from varbt.core.method_options import option
from varbt.core.windows import Windows
from varbt.distributions import Average, Distribution, Either, Interpolated, Note
from varbt.distributions.empirical import count_beyond
from varbt.estimators import register
from varbt.estimators.garch import lags_option
from varbt.estimators.peaks_over_threshold import peaks_over, quantile_option
from varbt.estimators.volatility import ABSURD, SimulatesPaths, Volatility
from varbt.estimators.volatility_models import Vol, run_volatility


@dataclass(frozen=True)
class _Filtered(SimulatesPaths):
    vol: Vol = option("garch", "The variance model")
    ar: int = lags_option(0)
    innovations: Literal["t", "normal"] = option("t", "The likelihood that fits the variance model")

    def __post_init__(self) -> None:
        if self.vol in ("ewma", "memory") and self.ar:
            raise ValueError(f"vol={self.vol} has no lags in its mean, and so takes no ar=.")

    def volatility(self, windows: Windows) -> Volatility:
        innovations = "normal" if self.vol == "memory" else self.innovations
        return unless_absurd(run_volatility(windows, self.vol, self.ar, innovations), windows)


@register("filtered-historical")
@dataclass(frozen=True)
class FilteredHistorical(_Filtered):
    """The quantile of a GARCH model's residuals, at tomorrow's volatility."""

    def fit(self, windows: Windows) -> Distribution:
        volatility = self.volatility(windows)
        return volatility.forecast(Interpolated(volatility.sample(windows)), windows)


@register("garch-pot")
@dataclass(frozen=True)
class GarchPot(_Filtered):
    """A Pareto tail on a GARCH model's residuals, at tomorrow's volatility."""

    quantile: float = quantile_option()

    def fit(self, windows: Windows) -> Distribution:
        return with_pareto_tail(self.volatility(windows), windows, self.quantile)


def unless_absurd(found: Volatility, windows: Windows) -> Volatility:
    """Give up on windows whose residuals would make the ES absurd.

    After a flat stretch the variance has died away, and the next move is a residual of thousands.
    """
    worst = Interpolated(found.residuals).es(0.99) * found.sigma
    absurd = ~found.failed & ~(worst <= ABSURD * windows.extreme)
    return replace(found, failed=found.failed | absurd) if absurd.any() else found


def with_pareto_tail(volatility: Volatility, windows: Windows, quantile: float) -> Distribution:
    """The forecast whose shocks are the residuals, with a Pareto tail over their `quantile`."""
    if windows.overlapping:  # No shocks are drawn, so no tail is needed.
        return volatility.forecast(Interpolated(volatility.residuals), windows)
    peaks = peaks_over(volatility.sample(windows), quantile)
    # Windows that another model stands in for get any tail that can be fitted.
    most = count_beyond(peaks.sample, quantile)
    filler = np.maximum(most[:, None] - np.arange(peaks.excesses.shape[1])[::-1], 0)
    # A threshold among the zero returns puts a spike of tiny excesses under the fit.
    spiked = np.count_nonzero(windows.losses > 0, axis=1) <= most
    spiked &= windows.stale & ~volatility.failed
    skipped = (volatility.failed | spiked)[:, None]
    peaks = replace(peaks, excesses=np.where(skipped, filler, peaks.excesses))
    forecast = volatility.forecast(peaks.require_enough().fitted_with_variance(), windows)
    if not spiked.any():
        return forecast
    text = Diagnostic("method.too-few-losses")
    tail = ("threshold", "exceedances", "shape", "scale")
    return Either(
        forecast,
        spiked,
        volatility.forecast(Interpolated(volatility.sample(windows)), windows),
        parameters={
            name: np.where(spiked, np.nan, value) if name in tail else value
            for name, value in forecast.parameters.items()
        },
        notes=(Note(text, spiked, fallback=True),),
    )


@register("ensemble")
@dataclass(frozen=True)
class Ensemble(SimulatesPaths):
    """The mean of garch-pot with a symmetric (garch) and an asymmetric (gjr) variance."""

    def fit(self, windows: Windows) -> Average:
        return mean_of({"garch": GarchPot().fit(windows), "gjr": GarchPot(vol="gjr").fit(windows)})


def mean_of(parts: dict[str, Distribution]) -> Average:
    """The mean of the parts' VaR, which reports each one's parameters under its name."""
    parameters = {
        f"{prefix}_{name}": value
        for prefix, part in parts.items()
        for name, value in part.parameters.items()
    }
    return Average(tuple(parts.values()), parameters=parameters)
