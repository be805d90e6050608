"""The recommended method: a mean of forecasts that err in different ways."""

from dataclasses import dataclass, replace

from varbt.core.arrays import FloatArray
from varbt.core.windows import Windows
from varbt.distributions import Average, Distribution, Either
from varbt.estimators import register
from varbt.estimators.filtered_residuals import GarchPot, mean_of, unless_absurd, with_pareto_tail
from varbt.estimators.memory_volatility import memory_volatility
from varbt.estimators.memory_weights import at_todays_volatility
from varbt.estimators.peaks_over_threshold import DEFAULT_QUANTILE
from varbt.estimators.usable_ranges import usable_ranges
from varbt.estimators.volatility import SimulatesPaths

_FEWEST = 100
"""Returns that leave a tail enough excesses."""


@register("blend")
@dataclass(frozen=True)
class Blend(SimulatesPaths):
    """Recommended: garch-pot under a fitted and a fixed volatility, from highs and lows if any."""

    def fit(self, windows: Windows) -> Average:
        windows.require(_FEWEST)
        (vol, fitted), memory = _fitted(windows), GarchPot("memory").fit(windows)
        parts = {vol: fitted, "memory": memory}
        if windows.repriced is None or windows.overlapping:
            return replace(mean_of(parts), parts=(fitted, memory, memory))
        scenarios = _todays(windows, windows.repriced(at_todays_volatility))
        return mean_of(parts | {"scenarios": scenarios})


def _fitted(windows: Windows) -> tuple[str, Distribution]:
    """`vol=range` where there are ranges, and its name.

    Elsewhere it is not gjr but garch. `memory` has a leverage term of its own, and with two of
    them a short position's breaches come in pairs.
    """
    if windows.ranges is None or (absent := usable_ranges(windows).absent).all():
        return "garch", GarchPot().fit(windows)
    fitted = GarchPot("range").fit(windows)
    if absent.any():
        fitted = Either(fitted, absent, GarchPot().fit(windows), parameters=fitted.parameters)
    return "range", fitted


def _todays(windows: Windows, scenarios: FloatArray) -> Distribution:
    """A Pareto tail on the scenarios, whose paths go on from the total's own volatility."""
    volatility = memory_volatility(windows).with_scenarios(windows, scenarios)
    return with_pareto_tail(unless_absurd(volatility, windows), windows, DEFAULT_QUANTILE)
