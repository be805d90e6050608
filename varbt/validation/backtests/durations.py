"""Tests of the waits between breaches, which are geometric under a correct model."""

from functools import lru_cache, partial

import numpy as np
import scipy

from varbt.core.arrays import FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.validation import findings
from varbt.validation.battery import Evidence, Settings, Undefined, register
from varbt.validation.breach_samples import Samples
from varbt.validation.forecasts import Forecasts
from varbt.validation.likelihood_ratios import coverage_ratio
from varbt.validation.simulated_p_values import KEPT_BATCHES, monte_carlo_p_value
from varbt.validation.size_caveats import ERRATIC, OVERSIZED, known_size


@register("first_failure", position=5)
def first_failure(forecasts: Forecasts, settings: Settings) -> Evidence:
    """Test the wait for the first breach against the rate 1 - level (Kupiec, 1995)."""
    wait = int(_observed(forecasts).waits[0])
    possible = np.arange(1, forecasts.days + 1)
    ratios = coverage_ratio(1, possible, forecasts.rate)
    rejected = possible[ratios >= scipy.special.chdtri(1, settings.significance)]
    size = forecasts.rate * np.sum(forecasts.level ** (rejected - 1))
    finding = findings.EARLY_FIRST if wait * forecasts.rate < 1 else findings.LATE_FIRST
    caveat = known_size(float(size), settings.significance)
    return Evidence.chi_square(ratios[wait - 1], 1, finding, caveat)


@register("time_between_failures", position=6)
def time_between_failures(forecasts: Forecasts, settings: Settings) -> Evidence:
    """Sum the first-failure ratio over the waits for every breach (Haas, 2001)."""
    ratio = _summed_ratios(_observed(forecasts), forecasts.rate)[0]
    null = partial(_null_summed_ratios, rate=forecasts.rate)
    exact = monte_carlo_p_value(ratio, null, forecasts, settings)
    # A term is not a χ²(1) at any length, so the error grows with the number of breaches.
    caveat = ERRATIC if exact is None else None
    return Evidence.chi_square(ratio, forecasts.count, findings.ODD_GAPS, caveat, exact)


@register("duration", position=7)
def duration(forecasts: Forecasts, settings: Settings) -> Evidence:
    """Test Weibull waits against memoryless ones (Christoffersen and Pelletier, 2004)."""
    if forecasts.count < 2:
        raise Undefined(Diagnostic("test.needs-two-breaches"))
    (ratio,), (shape,) = _weibull(_observed(forecasts))
    if np.isnan(ratio):
        raise Undefined(Diagnostic("test.no-weibull"))
    finding = findings.CLUSTERED if shape < 1 else findings.TOO_REGULAR
    exact = monte_carlo_p_value(ratio, _null_weibull_ratios, forecasts, settings)
    # Waits are whole days and the Weibull is continuous, which a long sample can tell.
    return Evidence.chi_square(ratio, 1, finding, OVERSIZED if exact is None else None, exact)


def _observed(forecasts: Forecasts) -> Samples:
    if forecasts.count == 0:
        raise Undefined(Diagnostic("test.no-breach"))
    return Samples.of(forecasts.breaches[None])


def _summed_ratios(samples: Samples, rate: float) -> FloatArray:
    by_wait = coverage_ratio(1, np.arange(1, samples.days + 1), rate)
    return np.where(samples.counts > 0, samples.total(by_wait[samples.waits - 1]), np.nan)


_null_summed_ratios = lru_cache(maxsize=KEPT_BATCHES)(_summed_ratios)


@lru_cache(maxsize=KEPT_BATCHES)
def _null_weibull_ratios(samples: Samples) -> FloatArray:
    return _weibull(samples)[0]


def _weibull(samples: Samples) -> tuple[FloatArray, FloatArray]:
    """Each sample's likelihood ratio, or NaN if no shape fits best, and that shape.

    The spells before the first breach and after the last are censored.
    """
    first, last = samples.first, samples.last
    owners = np.concatenate([samples.sample, samples.sample[last]])
    durations = np.concatenate([samples.waits, samples.days - 1 - samples.day[last]])
    whole = np.concatenate([~first, np.zeros(np.count_nonzero(last), dtype=bool)])
    kept = np.concatenate([samples.day > 0, samples.day[last] < samples.days - 1])
    owners, durations, whole = owners[kept], durations[kept], whole[kept]
    longest = np.zeros(samples.size, dtype=durations.dtype)
    np.maximum.at(longest, owners, durations)
    # Relative to the longest spell, no power overflows.
    logs = np.log(durations / longest[owners])

    def total(values: FloatArray) -> FloatArray:
        return np.bincount(owners, values, samples.size).astype(float)

    gaps = samples.counts - 1
    with np.errstate(divide="ignore", invalid="ignore"):
        mean_log = total(logs * whole) / gaps
        mean_log[~(mean_log < 0)] = np.nan

        def profile(shape: FloatArray) -> FloatArray:
            powers = total(np.exp(shape[owners] * logs))
            return gaps * (np.log(shape) + shape * mean_log - np.log(powers))

        # Newton's method on the profile's slope, held within a bracket of its root.
        low, high = -0.5 / mean_log, -(2 + samples.counts) / mean_log
        shape = np.clip(1.0, low, high)
        for _ in range(100):
            powers = np.exp(shape[owners] * logs)
            weight = total(powers)
            mean, mean_square = total(powers * logs) / weight, total(powers * logs**2) / weight
            slope = 1 / shape + mean_log - mean
            step = slope / (1 / shape**2 + mean_square - mean**2)
            moving = np.abs(step) > 1e-7 * shape
            if not moving.any():
                break
            low, high = np.where(slope > 0, shape, low), np.where(slope > 0, high, shape)
            inside = (low < shape + step) & (shape + step < high)
            shape = np.where(moving, np.where(inside, shape + step, np.sqrt(low * high)), shape)
        return 2 * (profile(shape) - profile(np.ones(samples.size))), shape
