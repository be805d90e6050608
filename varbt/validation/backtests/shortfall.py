"""Tests of the ES against the losses on the days of a breach."""

import math
from functools import lru_cache, partial

import numpy as np
import scipy

from varbt.core.arrays import FloatArray, IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.validation import findings
from varbt.validation.battery import Evidence, Settings, Undefined, register
from varbt.validation.breach_samples import Samples
from varbt.validation.forecasts import TAIL_SHARES, Forecasts
from varbt.validation.simulated_p_values import (
    KEPT_BATCHES,
    MOST_SIMULATED_BREACHES,
    monte_carlo_p_value,
    simulated_p_value,
)
from varbt.validation.size_caveats import OVERSIZED, UNDERSIZED

# Each slice of the tail as often as its share, so that a uniform draw picks one.
_SLICES = np.repeat(np.arange(len(TAIL_SHARES)), [round(s / min(TAIL_SHARES)) for s in TAIL_SHARES])

#: The Pareto shape of a tail known only by its VaR and ES: about that of daily returns.
_USUAL_SHAPE = 0.1


@register("exceedance_residuals", position=10)
def exceedance_residuals(forecasts: Forecasts, settings: Settings) -> Evidence:
    """Test that loss - ES on breach days has mean 0 and not more (McNeil and Frey, 2000)."""
    es = _finite(_es(forecasts)[forecasts.breaches], "breach days")
    if forecasts.count < 2:
        raise Undefined(Diagnostic("test.needs-two-breaches"))
    residuals = forecasts.losses[forecasts.breaches] - es
    if np.ptp(residuals) <= 1e-10 * max(np.abs(es).max(), np.abs(residuals).max()):
        raise Undefined(Diagnostic("test.constant-excess"))
    residuals = residuals / np.ptp(residuals)
    t = float(_t_statistic(residuals))
    centred = residuals - residuals.mean()

    def resample(random: np.random.Generator, draws: int) -> FloatArray:
        return _t_statistic(random.choice(centred, (draws, forecasts.count)))

    if forecasts.count > MOST_SIMULATED_BREACHES:
        p_value = float(scipy.special.ndtr(-t))
    else:
        p_value = simulated_p_value(t, resample, forecasts.count, settings)
    caveat = UNDERSIZED if forecasts.count < 20 else None
    return Evidence(t, p_value, findings.ES_TOO_LOW, caveat)


@register("acerbi_szekely", position=11)
def acerbi_szekely(forecasts: Forecasts, settings: Settings) -> Evidence:
    """Test Z₂ = 1 - mean(breach · loss / ES) / rate on the low side (Acerbi and Székely, 2014)."""
    es = _finite(_es(forecasts), "days")
    if (es <= 0).any():
        raise Undefined(Diagnostic("test.needs-positive-es"))
    observed = float(np.sum(forecasts.losses / es, where=forecasts.breaches))
    z2 = 1 - observed / forecasts.expected
    if forecasts.tail is None or not np.isfinite(forecasts.tail).all():
        raise Undefined(Diagnostic("test.p-value-needs-distribution"), statistic=z2)
    ratios = forecasts.tail / es[:, None]

    def simulate(random: np.random.Generator, draws: int) -> FloatArray:
        samples = Samples.drawn(random, draws, forecasts.days, forecasts.rate)
        return samples.total(ratios[samples.day, random.choice(_SLICES, len(samples.day))])

    if forecasts.expected > MOST_SIMULATED_BREACHES:
        chances = forecasts.rate * np.array(TAIL_SHARES)
        means = ratios @ chances
        deviation = math.sqrt(np.sum(ratios**2 @ chances - means**2))
        p_value = float(scipy.special.ndtr((means.sum() - observed) / deviation))
    else:
        p_value = simulated_p_value(observed, simulate, forecasts.expected, settings)
    return Evidence(z2, p_value, findings.ES_TOO_LOW)


@register("conditional_calibration", position=12)
def conditional_calibration(forecasts: Forecasts, settings: Settings) -> Evidence:
    """Test that the errors of VaR and ES both have mean 0 (Nolde and Ziegel, 2017)."""
    es = _finite(_es(forecasts), "days")
    if forecasts.count in (0, forecasts.days):
        # The formula would give the number of days, whatever the forecasts.
        raise Undefined(Diagnostic("test.needs-both-outcomes"))
    var_errors = forecasts.breaches - forecasts.rate
    excess = np.maximum(forecasts.losses - forecasts.var, 0)
    es_errors = forecasts.var - es + excess / forecasts.rate
    errors = np.column_stack([var_errors, es_errors / (np.abs(es_errors).max() or 1)])
    # Wald's statistic on uncentred moments is the explained sum of squares of a column of ones.
    coefficients, _, rank, _ = np.linalg.lstsq(errors, np.ones(forecasts.days), rcond=1e-9)
    if rank < 2:
        raise Undefined(Diagnostic("test.collinear-errors"))
    statistic = np.sum((errors @ coefficients) ** 2)

    if var_errors.sum() ** 2 / np.sum(var_errors**2) > statistic / 2:
        finding = findings.wrong_count(forecasts)
    elif coefficients[1] * es_errors.sum() <= 0:
        finding = findings.TAIL_SHAPE
    else:
        finding = findings.ES_TOO_LOW if es_errors.sum() > 0 else findings.ES_TOO_HIGH
    exact = _calibration_p_value(forecasts, excess, es - forecasts.var, settings)
    caveat = OVERSIZED if exact is None and forecasts.expected < 100 else None
    return Evidence.chi_square(statistic, 2, finding, caveat, exact)


def _calibration_p_value(
    forecasts: Forecasts, excess: FloatArray, margins: FloatArray, settings: Settings
) -> float | None:
    """Test the same two errors, with each excess over the VaR in units of its day's ES − VaR.

    Wald's statistic will not serve. It is largest of all on one or two breaches, so that by its
    exact law no wrong model is rejected.
    """
    usable = margins > 1e-10 * np.abs(forecasts.var)
    if not usable.any():
        return None
    total = np.sum(excess / np.where(usable, margins, margins[usable].mean()))
    days, rate = forecasts.days, forecasts.rate
    observed = _distances(np.array([forecasts.count]), np.array([total]), days, rate)[0]
    null = partial(_null_distances, shape=_tail_shape(forecasts, margins), rate=rate)
    return monte_carlo_p_value(observed, null, forecasts, settings)


def _distances(counts: IntArray, excesses: FloatArray, days: int, rate: float) -> FloatArray:
    """The squared scores of the count, and of the excesses given it, were they exponential."""
    expected = days * rate
    found = ((counts - expected) ** 2 / (1 - rate) + (excesses - counts) ** 2) / expected
    return np.where((counts > 0) & (counts < days), found, np.nan)


@lru_cache(maxsize=KEPT_BATCHES)
def _null_distances(samples: Samples, shape: float, rate: float) -> FloatArray:
    """Each excess is Pareto, with a mean of 1."""
    excesses = np.expm1(shape * samples.depth) * (1 - shape) / shape
    return _distances(samples.counts, samples.total(excesses), samples.days, rate)


def _tail_shape(forecasts: Forecasts, margins: FloatArray) -> float:
    """The shape of the Pareto tail whose last eighth lies as far out as the forecasts' does."""
    if forecasts.tail is None or not np.isfinite(forecasts.tail).all() or margins.sum() <= 0:
        return _USUAL_SHAPE
    eighth = 8 * forecasts.tail[:, 3:] @ TAIL_SHARES[3:]
    reach = np.sum(eighth - forecasts.var) / margins.sum()
    shapes = np.linspace(-0.99, 0.89, 95)  # 0 is not among them
    return float(shapes[np.argmin(np.abs(1 + (8**shapes - 1) / shapes - reach))])


def _es(forecasts: Forecasts) -> FloatArray:
    if forecasts.es is None:
        raise Undefined(Diagnostic("test.needs-es"))
    return forecasts.es


def _finite(es: FloatArray, days: str) -> FloatArray:
    if infinite := np.count_nonzero(~np.isfinite(es)):
        raise Undefined(Diagnostic("test.infinite-es", infinite=infinite, days=days))
    return es


def _t_statistic(samples: FloatArray) -> FloatArray:
    """Along the last axis. A resample that repeats one value gets a huge t of that value's sign."""
    error = samples.std(axis=-1, ddof=1) / math.sqrt(samples.shape[-1])
    return samples.mean(axis=-1) / np.maximum(error, 1e-100)
