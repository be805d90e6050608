"""A volatility that mixes fast and slow exponential means of the size of each day's move.

With Eₖ a mean of half-life k days, m the window's mean size, and L a mean of the signed moves,

    u = w₀·m + w₁·E₁.₅ + w₂·E₆ + w₃·E₂₅ + w₄·E₁₀₀, and σ = max(u − λ·L, 0.6·u).

λ is minus the least-squares slope of a day's size over u on L/u. Sixteen series, or sixteen
paths, advance at once, one to a lane.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from varbt.core.arrays import FloatArray, IntArray
from varbt.numerics import lanes
from varbt.numerics.callees import inlined
from varbt.numerics.compiler import kernel, kernel_beyond
from varbt.numerics.inputs import path_draws, read_only
from varbt.numerics.lanes import WIDTH, Lanes, if_negative, load, load_at, spread, store, store_at

_GAINS = tuple(1 - 0.5 ** (1 / half_life) for half_life in (1.5, 6, 25, 100))
_SIGNED_GAIN = 1 - 0.5 ** (1 / 4)
_MOST_SIZE = 5.0  # In units of u. A jump says little about the days that follow.
_LEAST_SIGMA = 0.6  # In units of u.
_BACKCAST_DAYS = 50
_RIDGE = 10.0  # It weighs as much as some eighty days, and holds λ near 0 in a short window.

State: TypeAlias = tuple[Lanes, Lanes, Lanes, Lanes, Lanes, Lanes]  # m, the four E, and L.


@dataclass(frozen=True)
class Memory:
    """The volatility of several series, and what their paths go on from."""

    sigma: FloatArray
    """Of shape (days + 1, series): each day's, from the days before it, and then the next day's."""
    leverage: FloatArray
    state: FloatArray
    weights: FloatArray


def filter_memory(moves: FloatArray, sizes: FloatArray, weights: FloatArray) -> Memory:
    """Filter each column of (days, series). `weights` is (5, series), or (5, 1) for all.

    The sign of a size is ignored. A size of 0 is a day without trade, which changes nothing.
    """
    days, count = moves.shape
    if sizes.shape != moves.shape:
        raise ValueError(f"moves of shape {moves.shape} need such sizes, not {sizes.shape}")
    weights = np.broadcast_to(weights, (5, count))
    given = [
        np.require(each, float, ("C", "WRITEABLE", "ALIGNED", "ENSUREARRAY"))
        for each in (moves, sizes, weights)
    ]
    sigma, ends = np.empty((days + 1, count)), np.empty((7, count))
    _filter_columns(*given, *lanes.new_blocks(2, days + 1), lanes.new_block(5), sigma, ends)
    return Memory(sigma, ends[6], ends[:6], weights)


def simulate_memory(
    memory: Memory, shocks: FloatArray, order: IntArray, base: FloatArray, slope: FloatArray
) -> FloatArray:
    """Continue each series along many paths, and sum each path's moves: (series, paths).

    `order` is (horizon, paths). Path j's shock z on day h is shocks[series, order[h, j]]. Its
    move is σ·z, and its size σ·(base + slope·|z|).
    """
    table = np.vstack([memory.state, memory.weights, memory.leverage, base, slope]).T
    shocks, order = path_draws(shocks, order, len(table))
    totals = np.empty((len(table), order.shape[1]))
    blocks = lanes.new_block(len(order)), lanes.new_block(5)
    _simulate_rows(read_only(table, 2), shocks, order, *blocks, totals)
    return totals


@inlined
def _at_most(value: Lanes, limit: Lanes) -> Lanes:
    return if_negative(limit - value, limit, value)


@inlined
def _level(state: State, weights: FloatArray) -> Lanes:
    slow = load(weights, 0) * state[0] + load(weights, 4) * state[4] + load(weights, 3) * state[3]
    return slow + (load(weights, 2) * state[2] + load(weights, 1) * state[1])


@inlined
def _sigma(level: Lanes, signed: Lanes, leverage: Lanes) -> Lanes:
    return level - _at_most(leverage * signed, (1 - _LEAST_SIGMA) * level)


@inlined
def _remember(state: State, level: Lanes, move: Lanes, size: Lanes) -> State:
    """The state after one more day."""
    traded, limit = if_negative(0.0 - size, 1.0, 0.0), _MOST_SIZE * level
    size, move = _at_most(size, limit), 0.0 - _at_most(0.0 - _at_most(move, limit), limit)
    return (
        state[0],
        state[1] + traded * _GAINS[0] * (size - state[1]),
        state[2] + traded * _GAINS[1] * (size - state[2]),
        state[3] + traded * _GAINS[2] * (size - state[3]),
        state[4] + traded * _GAINS[3] * (size - state[4]),
        state[5] + traded * _SIGNED_GAIN * (move - state[5]),
    )


@inlined
def _first_state(sizes: FloatArray, days: int, weights: FloatArray) -> tuple[State, Lanes]:
    """The state before the first day, and the number of days with trade."""
    summed = traded = zero = spread(0.0)
    for day in range(days):
        size = load(sizes, day)
        summed, traded = summed + size, traded + if_negative(0.0 - size, 1.0, 0.0)
    traded = if_negative(traded - 0.5, 1.0, traded)
    mean = summed / traded
    # The first days, run backwards, say how volatile the days before them were.
    state = mean, mean, mean, mean, mean, zero
    for day in range(min(days, _BACKCAST_DAYS) - 1, -1, -1):
        state = _remember(state, _level(state, weights), zero, load(sizes, day))
    return state, traded


@inlined
def _filter_lanes(moves: FloatArray, sizes: FloatArray, weights: FloatArray) -> tuple[State, Lanes]:
    """Replace the moves by L and the sizes by u. Returns the last state, and λ."""
    days = len(moves) - 1
    state, traded = _first_state(sizes, days, weights)
    sum_x = sum_y = sum_xx = sum_xy = spread(0.0)
    for day in range(days):
        level, move, size = _level(state, weights), load(moves, day), load(sizes, day)
        shrink = if_negative(0.0 - size, 1.0 / level, 0.0)
        x, y = state[5] * shrink, _at_most(size * shrink, spread(_MOST_SIZE))
        sum_x, sum_y, sum_xx, sum_xy = sum_x + x, sum_y + y, sum_xx + x * x, sum_xy + x * y
        store(moves, day, state[5])
        store(sizes, day, level)
        state = _remember(state, level, move, size)
    store(moves, days, state[5])
    store(sizes, days, _level(state, weights))
    mean_x = sum_x / traded
    return state, (mean_x * sum_y - sum_xy) / (sum_xx - mean_x * sum_x + _RIDGE)


@inlined
def _gather(matrix: FloatArray, row: int, first: int) -> Lanes:
    """`load_at`, with 0 in the lanes that a narrow matrix has no column for."""
    if matrix.shape[1] >= WIDTH:
        return load_at(matrix, row, first)
    values = spread(0.0)
    for index in range(matrix.shape[1]):
        values = lanes.with_lane(values, index, matrix[row, index])
    return values


@inlined
def _scatter(matrix: FloatArray, row: int, first: int, values: Lanes) -> None:
    if matrix.shape[1] >= WIDTH:
        store_at(matrix, row, first, values)
    else:
        for index in range(matrix.shape[1]):
            matrix[row, index] = lanes.lane(values, index)


@kernel_beyond(20_000)
def _filter_columns(
    all_moves: FloatArray,
    all_sizes: FloatArray,
    all_weights: FloatArray,
    moves: FloatArray,
    sizes: FloatArray,
    weights: FloatArray,
    sigma: FloatArray,
    ends: FloatArray,
) -> None:
    days, count = all_moves.shape
    for start in range(0, count, WIDTH):
        first = max(min(start, count - WIDTH), 0)  # The last sixteen overlap those before them.
        for day in range(days):
            store(moves, day, _gather(all_moves, day, first))
            store(sizes, day, abs(_gather(all_sizes, day, first)))
        for index in range(len(weights)):
            store(weights, index, _gather(all_weights, index, first))
        state, leverage = _filter_lanes(moves, sizes, weights)
        for day in range(days + 1):
            _scatter(sigma, day, first, _sigma(load(sizes, day), load(moves, day), leverage))
        for index in range(len(state)):
            _scatter(ends, index, first, state[index])
        _scatter(ends, len(state), first, leverage)


@kernel
def _simulate_rows(
    table: FloatArray,
    shocks: FloatArray,
    order: IntArray,
    drawn: FloatArray,
    weights: FloatArray,
    totals: FloatArray,
) -> None:
    horizon, paths = order.shape
    for row in range(len(table)):
        x = table[row]
        start = spread(x[0]), spread(x[1]), spread(x[2]), spread(x[3]), spread(x[4]), spread(x[5])
        for index in range(5):
            store(weights, index, spread(x[6 + index]))
        leverage, base, slope = spread(x[11]), x[12], x[13]
        for first in range(0, paths, WIDTH):
            width = min(WIDTH, paths - first)
            for day in range(horizon):
                for index in range(width):
                    drawn[day, index] = shocks[row, order[day, first + index]]
            state, summed = start, spread(0.0)
            for day in range(horizon):
                level, shock = _level(state, weights), load(drawn, day)
                sigma = _sigma(level, state[5], leverage)
                summed = summed + sigma * shock
                size = sigma * (base + slope * abs(shock))
                state = _remember(state, level, sigma * shock, size)
            for index in range(width):
                totals[row, first + index] = lanes.lane(summed, index)
