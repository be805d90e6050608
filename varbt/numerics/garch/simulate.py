"""Drive a fitted model with given shocks: onward from a window, or afresh from its start."""

import math

import numpy as np

from varbt.core.arrays import FloatArray, IntArray
from varbt.numerics.callees import compiled, inlined
from varbt.numerics.compiler import kernel
from varbt.numerics.garch.filter import filter_garch
from varbt.numerics.garch.model import LAGS, GarchFit, GarchModel, to_table
from varbt.numerics.garch.recursion import (
    Volatility,
    conditional_mean,
    finite_or_nan,
    next_variance,
    volatility_of,
)
from varbt.numerics.inputs import path_draws, read_only


def simulate_garch(
    returns: FloatArray,
    model: GarchModel,
    fit: GarchFit,
    shocks: FloatArray,
    order: IntArray,
    sigma: FloatArray | None = None,
) -> FloatArray:
    """Continue each window along many paths, and sum each path's returns: (count, paths).

    `order` is (horizon, paths). Path j's standardised shock on day h is shocks[row, order[h, j]].
    The first day has the model's own σ, unless `sigma` gives another.
    """
    returns = read_only(returns, 2)
    shocks, order = path_draws(shocks, order, len(returns))
    (count, n), (horizon, paths) = returns.shape, order.shape
    if n <= model.ar:
        return np.full((count, paths), np.nan)
    table = read_only(to_table(fit, count, model.ar), 2)
    sigma = filter_garch(returns, model, fit).sigma if sigma is None else sigma
    sigma = read_only(np.broadcast_to(sigma, count), 1)
    totals = np.empty((count, paths))
    scratch = np.empty(model.ar + horizon), np.empty(horizon), np.empty(paths), np.empty(paths)
    _simulate_rows(returns, table, model.vol == "egarch", sigma, shocks, order, *scratch, totals)
    return totals


def generate_garch(
    returns: FloatArray, model: GarchModel, fit: GarchFit, shocks: FloatArray
) -> FloatArray:
    """One history for each row of standardised shocks: (count, n).

    Each has the first `ar` returns and the first variance of the one real window, `returns`.
    """
    return generate_garch_with_variances(returns, model, fit, shocks)[0]


def generate_garch_with_variances(
    returns: FloatArray,
    model: GarchModel,
    fit: GarchFit,
    shocks: FloatArray,
    news: FloatArray | None = None,
) -> tuple[FloatArray, FloatArray]:
    """The same, and the variance under each shock.

    `news`, shaped like the shocks and standardised too, drives the variance in their place.
    """
    returns, shocks = read_only(returns, 1), read_only(shocks, 2)
    if shocks.shape[1] != len(returns) - model.ar:
        raise ValueError(f"a history needs {len(returns) - model.ar} shocks, not {shocks.shape[1]}")
    news = shocks if news is None else read_only(np.broadcast_to(news, shocks.shape), 2)
    first = filter_garch(returns[None], model, fit).variances[0, 0]
    histories, variances = np.empty((len(shocks), len(returns))), np.empty(shocks.shape)
    histories[:, : model.ar] = returns[: model.ar]
    parameters = read_only(to_table(fit, 1, model.ar)[0], 1)
    _generate_rows(parameters, model.vol == "egarch", first, shocks, news, histories, variances)
    return histories, variances


@compiled
def _expected_total(parameters: FloatArray, returns: FloatArray, path: FloatArray) -> float:
    """The summed return of the path that has no shocks."""
    ar, summed = len(parameters) - LAGS, 0.0
    for day in range(ar):
        path[day] = returns[len(returns) - ar + day]
    for day in range(ar, len(path)):
        path[day] = conditional_mean(parameters, path, day)
        summed += path[day]
    return summed


@compiled
def _set_impacts(parameters: FloatArray, impacts: FloatArray) -> None:
    """What a residual of 1 on each day adds to the summed return, directly and through the lags."""
    for day in range(len(impacts) - 1, -1, -1):
        impacts[day] = 1.0
        for lag in range(min(len(parameters) - LAGS, len(impacts) - 1 - day)):
            impacts[day] += parameters[LAGS + lag] * impacts[day + 1 + lag]


@inlined
def _step_paths(
    vol: Volatility, impact: float, drawn: FloatArray, variances: FloatArray, totals: FloatArray
) -> None:
    for path in range(len(drawn)):
        residual = math.sqrt(variances[path]) * drawn[path]
        totals[path] += impact * residual
        variances[path] = next_variance(vol, variances[path], residual)


@kernel
def _simulate_rows(
    returns: FloatArray,
    table: FloatArray,
    exponential: bool,
    sigma: FloatArray,
    shocks: FloatArray,
    order: IntArray,
    calm_path: FloatArray,
    impacts: FloatArray,
    variances: FloatArray,
    drawn: FloatArray,
    all_totals: FloatArray,
) -> None:
    horizon, paths = order.shape
    for row in range(len(returns)):
        totals = all_totals[row]
        expected = _expected_total(table[row], returns[row], calm_path)
        _set_impacts(table[row], impacts)
        for path in range(paths):
            totals[path], variances[path] = expected, sigma[row] * sigma[row]
        for day in range(horizon):
            impact = impacts[day]
            for path in range(paths):  # A loop of its own, so that the next is vectorised.
                drawn[path] = shocks[row, order[day, path]]
            if exponential:  # As a constant, it leaves no branch in the loop over paths.
                _step_paths(volatility_of(table[row], True), impact, drawn, variances, totals)
            else:
                _step_paths(volatility_of(table[row], False), impact, drawn, variances, totals)
        for path in range(paths):
            totals[path] = finite_or_nan(totals[path])


@kernel
def _generate_rows(
    parameters: FloatArray,
    exponential: bool,
    first: float,
    shocks: FloatArray,
    news: FloatArray,
    histories: FloatArray,
    variances: FloatArray,
) -> None:
    ar, vol = len(parameters) - LAGS, volatility_of(parameters, exponential)
    for row in range(len(shocks)):
        history, variance = histories[row], first
        for day in range(ar, len(history)):
            variances[row, day - ar], sigma = variance, math.sqrt(variance)
            residual = sigma * shocks[row, day - ar]
            history[day] = finite_or_nan(conditional_mean(parameters, history, day) + residual)
            variance = next_variance(vol, variance, sigma * news[row, day - ar])
