"""Signs that forecasts made elsewhere were joined wrongly to their outcomes."""

import numpy as np
import scipy

from varbt.core.arrays import FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.validation.forecasts import Forecasts

_FEWEST_DAYS = 10
_LARGEST_RATIO = 25
_SMALLEST_RATIO = 1 / 10
_LOWEST_TAIL_LEVEL = 0.8  # nearer the median, a VaR of about zero is right in any units
_LEAST_RANK = 0.6
_LEAST_Z = 3.5
_COINCIDENCE = 1e-3
_LEAST_OVERLAP = 0.35
# By the number of days from a move to the rise of the VaR that it causes.
_SHIFTS = {
    0: "forecasts.knows-outcome",
    2: "forecasts.day-late",
}


def doubts(forecasts: Forecasts, overlapping: bool = False) -> list[Diagnostic]:
    """Warnings that the forecasts look shifted by a day, or in other units than the outcomes."""
    if forecasts.days < _FEWEST_DAYS:
        return []
    found = _var_units(forecasts), _es_units(forecasts), None if overlapping else _shift(forecasts)
    return [sentence for sentence in found if sentence]


def overlap_doubt(losses: FloatArray, horizon: int) -> Diagnostic | None:
    """A warning if the outcomes do not overlap as the horizon says.

    Sums over H days on daily rows have the autocorrelation 1 - 1/H, which is at least a half.
    """
    known = losses[~np.isnan(losses)]
    if len(known) < _FEWEST_DAYS or len(np.unique(known)) < len(known) / 2:
        return None
    # Ranks, so that two crashes in a row do not pass for overlap.
    ranks = _ranks(known) - 0.5
    correlation = float(ranks[1:] @ ranks[:-1] / (ranks @ ranks))
    noise = _LEAST_Z / np.sqrt(len(known))
    found = Diagnostic("phrase.correlation", correlation=correlation)
    if horizon == 1 and correlation > max(_LEAST_OVERLAP, noise):
        return Diagnostic("forecasts.outcomes-overlap", found=found)
    if horizon > 1 and correlation < min(_LEAST_OVERLAP, 1 - 1 / horizon - noise):
        return Diagnostic(
            "forecasts.outcomes-do-not-overlap",
            found=found,
            horizon=horizon,
            expected=1 - 1 / horizon,
        )
    return None


def _var_units(forecasts: Forecasts) -> Diagnostic | None:
    # Were the outcomes symmetric, this quantile of their sizes would be the VaR.
    implied = np.quantile(
        np.abs(forecasts.losses), 2 * max(forecasts.level, _LOWEST_TAIL_LEVEL) - 1
    )
    typical = np.abs(forecasts.var).mean()
    too_large = typical > _LARGEST_RATIO * implied > 0
    too_small = typical < _SMALLEST_RATIO * implied and forecasts.level >= _LOWEST_TAIL_LEVEL
    if not (too_large or too_small):
        return None
    return Diagnostic("forecasts.var-units", typical=typical, implied=implied)


def _es_units(forecasts: Forecasts) -> Diagnostic | None:
    if forecasts.es is None or forecasts.level < _LOWEST_TAIL_LEVEL:
        return None
    es, var = np.median(forecasts.es), np.median(forecasts.var)
    if not np.inf > es > _LARGEST_RATIO * var > 0:
        return None
    return Diagnostic("forecasts.es-units", ratio=es / var)


def _shift(forecasts: Forecasts) -> Diagnostic | None:
    """A VaR rises after a large move. See whether the move was yesterday's, as it should be."""
    for lag, code in _SHIFTS.items():
        if _follows_moves(forecasts, lag) or _follows_breaches(forecasts, lag):
            return Diagnostic(code)
    return None


def _lagged(values: FloatArray, lag: int) -> FloatArray:
    """For each day from the third, the value `lag` days before."""
    return values[2 - lag : len(values) - lag]


def _rises(forecasts: Forecasts) -> FloatArray:
    """For each day from the third, the relative rise of a positive VaR, or else 0."""
    changes = np.diff(np.log(np.where(forecasts.var > 0, forecasts.var, np.nan)))[1:]
    return np.where(changes > 1e-9, changes, 0)


def _follows_moves(forecasts: Forecasts, lag: int) -> bool:
    """Whether the moves `lag` days before the rises are large, and larger than 1 day before."""
    # Each move is taken against its own VaR, so that a larger position is not a larger move.
    moves = _ranks(np.abs(forecasts.losses) / np.where(forecasts.var > 0, forecasts.var, np.inf))
    weights = np.sqrt(_rises(forecasts))
    large = np.sum(weights * _lagged(moves, lag)) > _LEAST_RANK * weights.sum()
    leads = weights * (_lagged(moves, lag) - _lagged(moves, 1))
    return bool(large and leads.sum() > _LEAST_Z * np.sqrt(np.sum(leads**2)))


def _follows_breaches(forecasts: Forecasts, lag: int) -> bool:
    """The same for a historical VaR, which rises seldom and only when a loss has exceeded it."""
    rose = _rises(forecasts) > 0
    before = _lagged(forecasts.var, 1)[rose]
    matches, usual = (int(np.sum(_lagged(forecasts.losses, k)[rose] > before)) for k in (lag, 1))
    if matches <= max(len(before) / 2, 2 * usual):
        return False
    # In a turbulent spell breaches come several times as often as promised.
    chance = scipy.special.bdtrc(matches - 1, len(before), min(3 * forecasts.rate, 1))
    return bool(chance < _COINCIDENCE)


def _ranks(values: FloatArray) -> FloatArray:
    """From 0 to 1, with the middle rank for ties."""
    _, position, ties = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(ties) - ties / 2)[position] / len(values)
