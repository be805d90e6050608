"""The fitted model from which an interval simulates other histories of its window."""

from dataclasses import replace
from typing import Any, Literal

from varbt.core.errors import MethodError
from varbt.core.windows import Windows
from varbt.estimators.filtered_residuals import FilteredHistorical
from varbt.estimators.garch_volatility import GarchVolatility


def market_model(
    window: Windows, vol: Any, ar: int, innovations: Literal["t", "normal"]
) -> GarchVolatility:
    """The estimators' own fit of a GARCH `vol`. No other model can stand in for it here."""
    fitted = FilteredHistorical(vol, ar, innovations).volatility(window)
    assert isinstance(fitted, GarchVolatility)
    if fitted.failed[0]:
        raise MethodError.of("interval.no-garch-fit")
    if window.stale[0]:
        # The histories are as stale as the window, and a t likelihood would fail on them too.
        return replace(fitted, model=replace(fitted.model, innovations="normal"))
    return fitted
