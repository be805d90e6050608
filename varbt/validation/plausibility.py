"""Signs that forecasts made elsewhere were joined wrongly to their outcomes."""

import numpy as np

from varbt.arrays import FloatArray
from varbt.validation.forecasts import Forecasts

_FEWEST_DAYS = 10
_LARGEST_RATIO = 25
_SMALLEST_RATIO = 1 / 10
_LOWEST_TAIL_LEVEL = 0.8  # nearer the median, a VaR of about zero is right in any units
_LEAST_RANK = 0.7
_LEAST_Z = 3.0


def doubts(forecasts: Forecasts) -> list[str]:
    """Warnings that the forecasts look shifted by a day, or in other units than the outcomes."""
    if forecasts.days < _FEWEST_DAYS:
        return []
    found = _var_units(forecasts), _es_units(forecasts), _shift(forecasts)
    return [sentence for sentence in found if sentence]


def _var_units(forecasts: Forecasts) -> str | None:
    # Were the outcomes symmetric, this quantile of their sizes would be the VaR.
    implied = np.quantile(
        np.abs(forecasts.losses), 2 * max(forecasts.level, _LOWEST_TAIL_LEVEL) - 1
    )
    typical = np.abs(forecasts.var).mean()
    too_large = typical > _LARGEST_RATIO * implied > 0
    too_small = typical < _SMALLEST_RATIO * implied and forecasts.level >= _LOWEST_TAIL_LEVEL
    if not (too_large or too_small):
        return None
    return (
        f"The VaR averages {typical:.3g} where the outcomes suggest about {implied:.3g}. "
        "Check that both are in the same units: fractions, percent or money."
    )


def _es_units(forecasts: Forecasts) -> str | None:
    if forecasts.es is None or forecasts.level < _LOWEST_TAIL_LEVEL:
        return None
    es, var = np.median(forecasts.es), np.median(forecasts.var)
    if not np.inf > es > _LARGEST_RATIO * var > 0:
        return None
    return f"The ES is about {es / var:,.0f} times the VaR. Check that both are in the same units."


def _shift(forecasts: Forecasts) -> str | None:
    """A VaR rises after a large move. See whether the move was yesterday's, as it should be."""
    positive = forecasts.var > 0
    if not positive.any():
        return None
    var = np.where(positive, forecasts.var, np.inf)
    # Each move is taken against its own VaR, so that a larger position is not a larger move.
    moves = _ranks(np.abs(forecasts.losses) / var)
    rises = np.diff(np.log(np.where(positive, forecasts.var, np.nan)))[1:]
    weights = np.sqrt(np.where(rises > 1e-9, rises, 0))
    today, yesterday, day_before = moves[2:], moves[1:-1], moves[:-2]
    if _explains_better(today, yesterday, weights):
        return (
            "The VaR rises on the day of a large move, not on the day after, so it seems to know "
            "its own day's outcome. A row must hold the VaR that was forecast the day before."
        )
    if _explains_better(day_before, yesterday, weights):
        return (
            "The VaR rises two days after a large move, not one, so it seems to be a day late. "
            "A row must hold the VaR that was forecast for that day."
        )
    return None


def _ranks(values: FloatArray) -> FloatArray:
    """From 0 to 1, with the middle rank for ties."""
    _, position, ties = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(ties) - ties / 2)[position] / len(values)


def _explains_better(moves: FloatArray, rivals: FloatArray, weights: FloatArray) -> bool:
    """Whether, on the days that carry weight, `moves` are large and larger than `rivals`."""
    leads = weights * (moves - rivals)
    large = np.sum(weights * moves) > _LEAST_RANK * weights.sum()
    return bool(large and leads.sum() > _LEAST_Z * np.sqrt(np.sum(leads**2)))
