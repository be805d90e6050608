"""Whether one method's quantile loss is really lower than another's."""

import math
from collections.abc import Sequence

import numpy as np
import scipy

from varbt.core import heavy_libraries
from varbt.core.arrays import FloatArray
from varbt.core.results import Comparison
from varbt.validation.forecasts import Forecasts
from varbt.validation.losses import quantile_losses

_SET_SIGNIFICANCE = 0.10
_RESAMPLES = 1000
_FEWEST_DAYS = 20
_ROUNDING = 1e-9  # of the largest daily loss


def compare(forecasts: Sequence[Forecasts], *, seed: int, horizon: int = 1) -> list[Comparison]:
    """Compare methods on the same days. All is null on too few days or with no breach at all.

    Over a longer `horizon` the days overlap, and each period's loss is that of all its offsets.
    """
    if not forecasts:
        return []
    losses = np.array([quantile_losses(each) for each in forecasts])
    losses = np.add.reduceat(losses, np.arange(0, losses.shape[1], horizon), axis=1)
    losses /= losses.max() or 1
    best = int(losses.mean(axis=1).argmin())
    differ = np.ptp(losses, axis=0).max() > _ROUNDING
    # Without a breach the lower VaR wins on every day, which says nothing about the tail.
    if differ and (losses.shape[1] < _FEWEST_DAYS or not any(each.count for each in forecasts)):
        return [Comparison(None, None, None)] * len(forecasts)
    return [
        Comparison(
            None if method == best else diebold_mariano(losses[method] - losses[best]),
            p_value,
            p_value >= _SET_SIGNIFICANCE,
        )
        for method, p_value in enumerate(_confidence_set_p_values(losses, seed))
    ]


def diebold_mariano(differences: FloatArray) -> float:
    """The two-sided p-value of a mean difference of 0 (Diebold and Mariano, 1995).

    Gaps between VaRs last for months, so Bartlett's kernel spans √T days. Student's t, with the
    degrees of freedom of that kernel, allows for the noise in so wide an estimate.
    """
    days, mean = len(differences), differences.mean()
    if np.ptp(differences) <= _ROUNDING:
        return float(abs(mean) <= _ROUNDING)
    span = math.isqrt(days)
    # Bartlett's weighted sum of autocovariances is the sum of the squared moving sums.
    running = np.cumsum(np.pad(differences - mean, (span, span - 1)))
    variance = np.sum((running[span:] - running[:-span]) ** 2) / (span * days)
    t = mean / math.sqrt(variance / days)
    return float(2 * scipy.special.stdtr(1.5 * days / span, -abs(t)))


def _confidence_set_p_values(losses: FloatArray, seed: int) -> list[float]:
    """The p-values of Hansen, Lunde and Nason (2011), for a row of daily losses per method.

    The procedure divides by the spread of each pair's difference. So of the methods that differ
    by a constant only the lowest enters: its equals share its p-value, and the others get 0.
    """
    means = losses.mean(axis=1)
    entrants: list[int] = []
    stands_for: dict[int, int] = {}
    for method in np.argsort(means, kind="stable").tolist():
        parallel = (e for e in entrants if np.ptp(losses[method] - losses[e]) <= _ROUNDING)
        stands_for[method] = next(parallel, method)
        if stands_for[method] == method:
            entrants.append(method)

    p_values = [1.0]
    if len(entrants) > 1:
        procedure = heavy_libraries.arch("bootstrap").MCS(
            losses[entrants].T, _SET_SIGNIFICANCE, reps=_RESAMPLES, seed=seed
        )
        procedure.compute()
        p_values = procedure.pvalues["Pvalue"].sort_index().tolist()
    return [
        p_values[entrants.index(entrant)] if means[method] - means[entrant] <= _ROUNDING else 0.0
        for method, entrant in sorted(stands_for.items())
    ]
