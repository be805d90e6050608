"""Tests of where in the forecast's tail the losses fell. Under a correct model `sf` is uniform."""

import math

import numpy as np
import scipy

from varbt.core.arrays import FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.validation import findings
from varbt.validation.battery import Evidence, Settings, Undefined, register
from varbt.validation.forecasts import Forecasts
from varbt.validation.likelihood_ratios import coverage_ratio
from varbt.validation.p_values import two_sided_p_value
from varbt.validation.size_caveats import ERRATIC, UNDERSIZED


@register("berkowitz", position=9)
def berkowitz(forecasts: Forecasts, settings: Settings) -> Evidence:
    """Test that Φ⁻¹(sf), censored at the VaR, is standard normal (Berkowitz, 2001)."""
    sf = _sf(forecasts)
    if impossible := np.count_nonzero(sf <= 0):
        raise Undefined(Diagnostic("test.impossible-loss", impossible=impossible))
    cutoff = scipy.special.ndtri(forecasts.rate)
    depths = cutoff - scipy.special.ndtri(sf[sf < forecasts.rate * (1 - 1e-9)])
    censored = forecasts.days - len(depths)
    claimed = _log_likelihood(depths, censored, offset=-cutoff, precision=1)
    ratio = 2 * (_highest_log_likelihood(depths, censored) - claimed)

    by_the_rate = coverage_ratio(len(depths), forecasts.days, forecasts.rate) > ratio / 2
    finding = findings.wrong_count(forecasts) if by_the_rate else findings.TAIL_SHAPE
    caveat = UNDERSIZED if forecasts.expected < 2 else None
    return Evidence.chi_square(ratio, 2, finding, caveat)


@register("du_escanciano", position=13)
def du_escanciano(forecasts: Forecasts, settings: Settings) -> Evidence:
    """Test the mean share of the tail's levels that a loss breaches (Du and Escanciano, 2017)."""
    rate = forecasts.rate
    cumulative = np.maximum(1 - _sf(forecasts) / rate, 0)
    z = (cumulative.mean() - rate / 2) / math.sqrt(rate * (1 / 3 - rate / 4) / forecasts.days)
    finding = findings.ES_TOO_LOW if z > 0 else findings.ES_TOO_HIGH
    caveat = ERRATIC if forecasts.expected < 0.5 else None
    return Evidence(z, two_sided_p_value(z), finding, caveat)


def _sf(forecasts: Forecasts) -> FloatArray:
    if forecasts.sf is None or np.isnan(forecasts.sf).any():
        raise Undefined(Diagnostic("test.needs-distribution"))
    return forecasts.sf


def _log_likelihood(depths: FloatArray, censored: int, offset: float, precision: float) -> float:
    """A normal's, up to a constant, of values `depths` below a cutoff and others above it.

    `precision` is 1/σ and `offset` is (μ - cutoff)/σ: in these the function is concave.
    """
    seen = len(depths) * math.log(precision) - np.sum((precision * depths + offset) ** 2) / 2
    return float(seen + censored * scipy.special.log_ndtr(offset))


def _highest_log_likelihood(depths: FloatArray, censored: int) -> float:
    seen, total, squares = len(depths), depths.sum(), np.sum(depths**2)
    if seen == 0:
        return 0.0  # the limit as the mean grows
    if censored == 0:
        if np.ptp(depths) < 1e-9:
            raise Undefined(Diagnostic("test.constant-tail"))
        return _log_likelihood(depths, 0, -depths.mean() / depths.std(), 1 / depths.std())

    def best_precision(offset: float) -> float:
        root = math.sqrt((offset * total) ** 2 + 4 * seen * squares)
        return (root - offset * total) / (2 * squares)

    def slope(offset: float) -> float:
        mills = math.sqrt(2 / math.pi) / scipy.special.erfcx(-offset / math.sqrt(2))
        return censored * mills - best_precision(offset) * total - seen * offset

    offset = scipy.optimize.brentq(slope, -1 - math.sqrt(seen), 10)
    return _log_likelihood(depths, censored, offset, best_precision(offset))
