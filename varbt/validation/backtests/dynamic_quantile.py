"""The test of whether breaches can be predicted."""

from functools import lru_cache, partial
from itertools import combinations_with_replacement

import numpy as np
import scipy

from varbt.core.arrays import FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.validation import findings
from varbt.validation.battery import Evidence, Settings, Undefined, register
from varbt.validation.breach_samples import Samples
from varbt.validation.forecasts import Forecasts
from varbt.validation.least_squares import explained_squares
from varbt.validation.simulated_p_values import KEPT_BATCHES, monte_carlo_p_value

_LAGS = 4
_FEWEST_DAYS = 2 * _LAGS + 3  # the rows left after the lags must outnumber the regressors


@register("dynamic_quantile", position=8)
def dynamic_quantile(forecasts: Forecasts, settings: Settings) -> Evidence:
    """Regress breach - rate on a constant, the VaR and its lags (Engle and Manganelli, 2004)."""
    if forecasts.days < _FEWEST_DAYS:
        raise Undefined(Diagnostic("test.too-few-days", fewest_days=_FEWEST_DAYS))
    hits = forecasts.breaches - forecasts.rate
    target = hits[_LAGS:]
    lags = (hits[_LAGS - lag : -lag] for lag in range(1, _LAGS + 1))
    var = forecasts.var[_LAGS:]
    # The rank must depend neither on the units nor on rounding in a constant VaR.
    varies = np.ptp(var) > 1e-10 * np.abs(var).max()
    var = (var - var.mean()) / np.ptp(var) if varies else np.zeros_like(var)
    regressors = np.column_stack([np.ones_like(target), *lags, var])
    coefficients, _, rank, _ = np.linalg.lstsq(regressors, target, rcond=1e-9)
    explained = np.sum((regressors @ coefficients) ** 2)

    by_the_rate = len(target) * target.mean() ** 2 > explained / 2
    finding = findings.wrong_count(forecasts) if by_the_rate else findings.PREDICTABLE
    null = partial(_explained, var=var, rate=forecasts.rate)
    exact = monte_carlo_p_value(explained, null, forecasts, settings)
    statistic = explained / (forecasts.rate * forecasts.level)
    return Evidence.chi_square(statistic, int(rank), finding, exact_p_value=exact)


def _explained(samples: Samples, var: FloatArray, rate: float) -> FloatArray:
    """The same regression in each sample, with the centred `var` held as it was."""
    breaches, moments = _breach_moments(samples)
    met = np.zeros((samples.days, _LAGS + 1))
    for lag in range(_LAGS + 1):
        met[_LAGS - lag : samples.days - lag, lag] = var
    moments = moments.copy()
    moments[-1, :-2] = moments[:-2, -1] = (breaches @ met).T
    moments[-1, -1] = np.sum(var**2)
    return explained_squares(moments[1:, 1:], moments[0, 1:] - rate * moments[-2, 1:])


@lru_cache(maxsize=KEPT_BATCHES)
def _breach_moments(samples: Samples) -> tuple["scipy.sparse.csr_array", FloatArray]:
    """The breaches as a matrix, and the sums of products of the regression's columns.

    The columns are the breach at each lag from 0, a constant, and a VaR that is left at 0.
    """
    day = samples.day
    positions = samples.sample * samples.days + day
    follows = [
        positions[np.searchsorted(positions, positions - gap)] == positions - gap
        for gap in range(_LAGS + 1)
    ]
    moments = np.zeros((_LAGS + 3, _LAGS + 3, samples.size))
    for near, far in combinations_with_replacement(range(_LAGS + 1), 2):
        counted = follows[far - near] & (day >= _LAGS - near) & (day < samples.days - near)
        moments[near, far] = moments[far, near] = samples.total(counted)
    moments[-2, :-2] = moments[:-2, -2] = np.diagonal(moments).T[:-2].copy()
    moments[-2, -2] = samples.days - _LAGS
    rows = np.concatenate([[0], np.cumsum(samples.counts)])
    shape = samples.size, samples.days
    return scipy.sparse.csr_array((np.ones(len(day)), day, rows), shape), moments
