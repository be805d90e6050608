"""Tests of the independence of returns, which most intervals assume."""

import math

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.results import TestResult
from varbt.validation.p_values import chi_square_p_value, two_sided_p_value

_LAGS = 10


def runs_test(returns: FloatArray, significance: float = 0.05) -> TestResult:
    """Wald and Wolfowitz's test on the signs, two-sided. A return of zero counts as down."""
    up = np.asarray(returns) > 0
    days, ups = len(up), int(np.count_nonzero(up))
    if days < 3 or ups in (0, days):
        return TestResult.undefined(Diagnostic("test.needs-rise-and-fall"))
    runs = 1 + np.count_nonzero(up[1:] != up[:-1])
    mean = 1 + 2 * ups * (days - ups) / days
    z = (runs - mean) / math.sqrt((mean - 1) * (mean - 2) / (days - 1))
    few = min(ups, days - ups) < 10
    note = Diagnostic("test.few-runs") if few else None
    return TestResult.judge(z, two_sided_p_value(z), significance, note=note)


def clustering_test(returns: FloatArray, significance: float = 0.05) -> TestResult:
    """Ljung and Box's test, with 10 lags, on the squared demeaned returns."""
    returns = np.asarray(returns)
    days = len(returns)
    if days <= _LAGS:
        return TestResult.undefined(Diagnostic("test.too-few-returns", lags=_LAGS))
    sizes = np.abs(returns - returns.mean())
    if np.ptp(sizes) <= 1e-10 * np.abs(returns).max():
        return TestResult.undefined(Diagnostic("test.constant-size"))
    squares = (sizes / sizes.max()) ** 2
    squares -= squares.mean()
    lags = np.arange(1, _LAGS + 1)
    covariances = np.array([np.sum(squares[lag:] * squares[:-lag]) for lag in lags])
    statistic = days * (days + 2) * np.sum((covariances / np.sum(squares**2)) ** 2 / (days - lags))
    return TestResult.judge(statistic, chi_square_p_value(statistic, _LAGS), significance)
