"""One window of returns, standardised and laid out in lanes, with its least-squares fit.

The days are cut into equal stretches, one to a lane: day t is in row t % rows of lane t // rows.
A recursion over days then advances all the stretches at once, and a lag is a shift of rows.
"""

import math
from typing import NamedTuple

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.numerics import cholesky, lanes
from varbt.numerics.callees import compiled, inlined
from varbt.numerics.lanes import WIDTH, Lanes, load, spread, store, total

_BACKCAST_DAYS, _BACKCAST_DECAY = 75, 0.94
# A standard deviation below this share of the mean is rounding noise.
_FLAT = 1e-10


class Window(NamedTuple):
    ar: int
    days: int  # Those that are modelled: all but the first `ar`.
    returns: FloatArray  # Each lane begins with the `ar` days before its stretch.
    present: FloatArray  # 1 for a day, 0 for the padding after the last.
    residuals: FloatArray
    gram: FloatArray  # The regressors' Σ x·xᵀ, then its factorisation.
    ols: FloatArray  # The constant, then the lags' coefficients.


def new_window(n: int, ar: int) -> Window:
    days = n - ar
    rows = lanes.rows_for(days)
    whole = lanes.new_block(3 * rows + ar)
    blocks = whole[2 * rows :], whole[:rows], whole[rows : 2 * rows]
    return Window(int(ar), int(days), *blocks, np.zeros((2, ar + 1, ar + 1)), np.zeros(ar + 1))


@inlined
def shortened_window(window: Window, n: int) -> Window:
    """The layout of `new_window(n, ar)`, in the space of a window that is at least as long."""
    ar, days = window.ar, n - window.ar
    rows = lanes.rows_for(days)
    returns, present = window.returns[: rows + ar], window.present[:rows]
    return Window(ar, days, returns, present, window.residuals[:rows], window.gram, window.ols)


@compiled
def standardise(window: Window, returns: FloatArray) -> tuple[float, float]:
    """Take in a window's returns. Gives their mean, and their standard deviation or 0 if flat."""
    n, rows, block = len(returns), len(window.present), window.returns
    # The lanes overlap by `ar` days, so the moments take those from the first lane alone.
    origin, summed, squared = returns[0], 0.0, 0.0
    past_end = spread(0.0)
    for index in range(WIDTH):
        past_end = lanes.with_lane(past_end, index, float(index * rows - window.days))
        for row in range(len(block)):
            block[row, index] = returns[min(index * rows + row, n - 1)] - origin
    for day in range(window.ar):
        summed += block[day, 0]
        squared += block[day, 0] * block[day, 0]
    sums, squares = spread(0.0), spread(0.0)
    for row in range(rows):
        store(window.present, row, lanes.if_negative(past_end + float(row), 1.0, 0.0))
        value = load(block, window.ar + row) * load(window.present, row)
        sums = sums + value
        squares = squares + value * value
    shift = (summed + total(sums)) / n
    unit = math.sqrt(abs((squared + total(squares)) / n - shift * shift))
    if unit <= _FLAT * abs(origin):
        return origin + shift, 0.0
    for row in range(len(block)):
        store(block, row, (load(block, row) - shift) * (1 / unit))
    return origin + shift, unit


@inlined
def regressor(window: Window, lag: int, row: int) -> Lanes:
    """The returns `lag` days before those of a row."""
    return load(window.returns, window.ar + row - lag)


@inlined
def weighted_product(window: Window, weights: FloatArray, i: int, j: int) -> float:
    """Σ weight·xᵢ·xⱼ over the days, where x is 1 followed by the lagged returns."""
    sums = spread(0.0)
    for row in range(len(weights)):
        term = load(weights, row)
        if i:
            term = term * regressor(window, i, row)
        if j:
            term = term * regressor(window, j, row)
        sums = sums + term
    return total(sums)


@compiled
def correlate(window: Window, values: FloatArray, result: FloatArray) -> None:
    """Σ value·x over the days. `values` must be 0 in the padding."""
    sums = spread(0.0)
    for row in range(len(values)):
        sums = sums + load(values, row)
    result[0] = total(sums)
    for lag in range(1, window.ar + 1):
        sums = spread(0.0)
        for row in range(len(values)):
            sums = sums + load(values, row) * regressor(window, lag, row)
        result[lag] = total(sums)


@compiled
def set_residuals(window: Window, coefficients: FloatArray) -> float:
    """Fill in the residuals of an autoregression, and return their mean square."""
    squares = spread(0.0)
    for row in range(len(window.present)):
        residual = regressor(window, 0, row) - coefficients[0]
        for lag in range(1, window.ar + 1):
            residual = residual - coefficients[lag] * regressor(window, lag, row)
        residual = residual * load(window.present, row)
        store(window.residuals, row, residual)
        squares = squares + residual * residual
    return total(squares) / window.days


@compiled
def least_squares(window: Window) -> tuple[float, float]:
    """Fill in `ols`. Returns the mean squared residual and the backcast."""
    rows = len(window.present)
    for row in range(rows):
        store(window.residuals, row, regressor(window, 0, row) * load(window.present, row))
    correlate(window, window.residuals, window.ols)
    gram, factor = window.gram[0], window.gram[1]
    for i in range(window.ar + 1):
        for j in range(i + 1):
            gram[i, j] = factor[i, j] = weighted_product(window, window.present, i, j)
    cholesky.factorise(factor, window.ar + 1)
    cholesky.solve(factor, window.ar + 1, window.ols)
    mean_square = set_residuals(window, window.ols)
    weight, weights, weighted = 1.0, 0.0, 0.0
    for day in range(min(window.days, _BACKCAST_DAYS)):
        residual = window.residuals[day % rows, day // rows]
        weighted += weight * residual * residual
        weights += weight
        weight *= _BACKCAST_DECAY
    return mean_square, weighted / weights


@compiled
def carry_forward(ends: Lanes, first: float, decays: Lanes) -> Lanes:
    """Where each lane starts in a recursion xₜ₊₁ = β·xₜ + cₜ that begins at `first`.

    `ends` is where each lane ends if it starts from 0, and `decays` is the product of its β.
    """
    starts = spread(first)
    for index in range(1, WIDTH):
        first = lanes.lane(ends, index - 1) + lanes.lane(decays, index - 1) * first
        starts = lanes.with_lane(starts, index, first)
    return starts


@compiled
def carry_backward(ends: Lanes, decays: Lanes) -> Lanes:
    """The same for a recursion that runs back in time, from 0 after the last day."""
    starts, carried = spread(0.0), 0.0
    for index in range(WIDTH - 2, -1, -1):
        carried = lanes.lane(ends, index + 1) + lanes.lane(decays, index + 1) * carried
        starts = lanes.with_lane(starts, index, carried)
    return starts
