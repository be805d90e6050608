"""Run a model with given parameters through windows of returns."""

import math

import numpy as np

from varbt.core.arrays import FloatArray, IntArray
from varbt.numerics.callees import compiled, merged
from varbt.numerics.compiler import kernel_beyond
from varbt.numerics.garch.model import (
    CONSTANT,
    LAGS,
    Filtered,
    GarchFit,
    GarchModel,
    modelled_news,
    to_table,
)
from varbt.numerics.garch.recursion import (
    conditional_mean,
    finite_or_nan,
    first_variance,
    next_variance,
    volatility_of,
)
from varbt.numerics.garch.standardised_window import (
    Window,
    least_squares,
    new_window,
    shortened_window,
    standardise,
)
from varbt.numerics.inputs import read_only, row_lengths
from varbt.numerics.vectors import copy, dot


def filter_garch(
    returns: FloatArray,
    model: GarchModel,
    fit: GarchFit,
    news: FloatArray | None = None,
    lengths: IntArray | None = None,
) -> Filtered:
    """Filter each row with its parameters, which need not have been fitted to it.

    Every figure is finite or NaN, and 0 after the end of a window.
    """
    returns = read_only(returns, 2)
    count, n = returns.shape
    table = read_only(to_table(fit, count, model.ar), 2)
    news = read_only(modelled_news(returns.shape, model, news), 2)
    mean, sigma = np.full((2, count), np.nan)
    lengths = row_lengths(returns.shape, lengths, model.ar + 1)
    residuals, variances = np.zeros((2, count, max(n - model.ar, 0)))
    if n > model.ar:
        flags = model.vol == "egarch", model.start == "sample"
        scratch = new_window(n, model.ar), np.empty(n)
        found = mean, sigma, residuals, variances
        _filter_rows(returns, lengths, news, table, *flags, *scratch, *found)
    return Filtered(mean, sigma, residuals, variances)


@compiled
def _set_residuals(parameters: FloatArray, returns: FloatArray, residuals: FloatArray) -> None:
    ar = len(parameters) - LAGS
    today, constant = returns[ar:], parameters[CONSTANT]
    for day in range(len(residuals)):
        residuals[day] = today[day] - constant
    for lag in range(ar):
        lagged, coefficient = returns[ar - 1 - lag :], parameters[LAGS + lag]
        for day in range(len(residuals)):
            residuals[day] -= coefficient * lagged[day]


@merged
def _backcast(window: Window, returns: FloatArray) -> float:
    _, unit = standardise(window, returns)
    return 0.0 if unit == 0 else least_squares(window)[1] * unit * unit


@kernel_beyond(50_000)
def _filter_rows(
    all_returns: FloatArray,
    lengths: IntArray,
    news: FloatArray,
    table: FloatArray,
    exponential: bool,
    sample_start: bool,
    longest: Window,
    space: FloatArray,
    mean: FloatArray,
    sigma: FloatArray,
    all_residuals: FloatArray,
    all_variances: FloatArray,
) -> None:
    for row in range(len(all_returns)):
        n = lengths[row]
        returns, window, scratch = all_returns[row, :n], shortened_window(longest, n), space[:n]
        parameters, residuals = table[row], all_residuals[row, : window.days]
        copy(returns, scratch)  # Loops over contiguous values are vectorised.
        _set_residuals(parameters, scratch, residuals)
        mean[row] = finite_or_nan(conditional_mean(parameters, scratch, len(scratch)))
        if sample_start:
            presample = dot(residuals, residuals) / window.days
        else:
            presample = _backcast(window, returns)
        vol, variances = volatility_of(parameters, exponential), all_variances[row]
        variance, has_news = first_variance(vol, presample), not math.isnan(news[row, 0])
        for day in range(len(residuals)):
            variances[day] = variance
            variance = next_variance(vol, variance, news[row, day] if has_news else residuals[day])
        for day in range(len(residuals)):
            residuals[day] = finite_or_nan(residuals[day] / math.sqrt(variances[day]))
            variances[day] = finite_or_nan(variances[day])
        sigma[row] = finite_or_nan(math.sqrt(variance))
