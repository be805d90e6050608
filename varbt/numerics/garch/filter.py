"""Run a model with given parameters through windows of returns."""

import math

import numpy as np

from varbt.arrays import FloatArray
from varbt.numerics.compiler import compiled, kernel, read_only
from varbt.numerics.garch.model import Filtered, GarchFit, GarchModel, to_table
from varbt.numerics.garch.recursion import (
    conditional_mean,
    finite_or_nan,
    first_variance,
    next_variance,
    volatility_of,
)
from varbt.numerics.garch.window import Window, least_squares, new_window, standardise


def filter_garch(returns: FloatArray, model: GarchModel, fit: GarchFit) -> Filtered:
    """Filter each row with its parameters, which need not have been fitted to it.

    Every figure is finite or NaN.
    """
    return filter_with_start(returns, model, fit)[0]


def filter_with_start(
    returns: FloatArray, model: GarchModel, fit: GarchFit
) -> tuple[Filtered, FloatArray]:
    """The same, and each row's first variance."""
    returns = read_only(returns, 2)
    count, n = returns.shape
    table = read_only(to_table(fit, count, model.ar), 2)
    mean, sigma, first = np.full((3, count), np.nan)
    residuals = np.empty((count, max(n - model.ar, 0)))
    if n > model.ar:
        flags = model.vol == "egarch", model.start == "sample"
        _filter_rows(returns, table, *flags, new_window(n, model.ar), mean, sigma, first, residuals)
    return Filtered(mean, sigma, residuals), first


@compiled
def _backcast(window: Window, returns: FloatArray) -> float:
    _, unit = standardise(window, returns)
    return 0.0 if unit == 0 else least_squares(window)[1] * unit * unit


@kernel
def _filter_rows(
    batch: FloatArray,
    table: FloatArray,
    exponential: bool,
    sample_start: bool,
    window: Window,
    mean: FloatArray,
    sigma: FloatArray,
    first: FloatArray,
    all_residuals: FloatArray,
) -> None:
    for row in range(len(batch)):
        returns, parameters, residuals = batch[row], table[row], all_residuals[row]
        squares = 0.0
        for day in range(window.days):
            expected = conditional_mean(parameters, returns, window.ar + day)
            residuals[day] = residual = returns[window.ar + day] - expected
            squares += residual * residual
        presample = squares / window.days if sample_start else _backcast(window, returns)
        vol = volatility_of(parameters, exponential)
        first[row] = variance = first_variance(vol, presample)
        for day in range(window.days):
            residual = residuals[day]
            residuals[day] = finite_or_nan(residual / math.sqrt(variance))
            variance = next_variance(vol, variance, residual)
        mean[row] = finite_or_nan(conditional_mean(parameters, returns, len(returns)))
        sigma[row] = finite_or_nan(math.sqrt(variance))
