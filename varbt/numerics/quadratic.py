"""The best step under a quadratic model that stays in the feasible region (an active set)."""

from typing import NamedTuple

import numpy as np

from varbt.core.arrays import FloatArray, IntArray
from varbt.numerics import cholesky
from varbt.numerics.callees import compiled, inlined
from varbt.numerics.vectors import dot

_NONE = -1


class Programme(NamedTuple):
    """The region lower ≤ x ≤ upper, weights·x ≤ cap, and scratch space for steps within it.

    A parameter whose bounds are equal is fixed. One with a positive weight must have 0 as its
    lower bound.
    """

    lower: FloatArray
    upper: FloatArray
    weights: FloatArray
    cap: float
    held: IntArray  # −1 for a parameter held at its lower bound, 1 at its upper, else 0.
    free: IntArray  # The indices of those that are not held.
    factor: FloatArray
    move: FloatArray
    tilt: FloatArray


def new_programme(
    lower: FloatArray, upper: FloatArray, weights: FloatArray, cap: float
) -> Programme:
    size = len(lower)
    held, free = np.zeros((2, size), np.int64)
    move, tilt = np.zeros((2, size))
    return Programme(lower, upper, weights, cap, held, free, np.zeros((size, size)), move, tilt)


@inlined
def _move_free(
    programme: Programme, curvature: FloatArray, slope: FloatArray, capped: bool
) -> tuple[int, float]:
    """Set `move` to the Newton step of the free parameters, along the cap if `capped`.

    Returns their number and the cap's Lagrange multiplier.
    """
    free, move, tilt, factor = programme.free, programme.move, programme.tilt, programme.factor
    count = 0
    for i in range(len(slope)):
        if programme.held[i] == 0:
            free[count], move[count], tilt[count] = i, slope[i], programme.weights[i]
            for k in range(count + 1):
                factor[count, k] = curvature[i, free[k]]
            count += 1
    cholesky.factorise(factor, count)
    cholesky.solve(factor, count, move)
    if not capped:
        return count, 0.0
    cholesky.solve(factor, count, tilt)
    excess = leverage = 0.0
    for k in range(count):
        excess += programme.weights[free[k]] * move[k]
        leverage += programme.weights[free[k]] * tilt[k]
    price = excess / leverage if leverage > 0 else 0.0
    for k in range(count):
        move[k] -= price * tilt[k]
    return count, price


@inlined
def _first_obstacle(
    programme: Programme, target: FloatArray, count: int, capped: bool
) -> tuple[float, int]:
    """The share of `move` that is feasible, and the place in `free` of what stops it.

    The cap's place is `count`.
    """
    share, obstacle, rise = 1.0, _NONE, 0.0
    for k in range(count):
        i, move = programme.free[k], programme.move[k]
        room = (programme.lower[i] if move < 0 else programme.upper[i]) - target[i]
        if abs(room) < share * abs(move):
            share, obstacle = abs(room / move), k
        rise += programme.weights[i] * move
    room = max(programme.cap - dot(programme.weights, target), 0.0)
    if not capped and room < share * rise:
        return room / rise, count
    return share, obstacle


@inlined
def _most_held_back(
    programme: Programme, curvature: FloatArray, slope: FloatArray, price: float
) -> int:
    """The held parameter that would gain most from its release, if any would."""
    found, most = _NONE, 1e-14
    for i in range(len(slope)):
        if programme.held[i] != 0 and programme.lower[i] < programme.upper[i]:
            pull = programme.held[i] * (price * programme.weights[i] - slope[i])
            if pull > 0 and pull * pull > most * curvature[i, i]:
                found, most = i, pull * pull / curvature[i, i]
    return found


@compiled
def best_target(
    programme: Programme,
    point: FloatArray,
    curvature: FloatArray,
    slope: FloatArray,
    target: FloatArray,
) -> None:
    """Maximise slope·d − ½·dᵀ·curvature·d over feasible `target` = `point` + d.

    `slope` is used up: it becomes the model's gradient at the target.
    """
    lower, upper, held = programme.lower, programme.upper, programme.held
    size = len(point)
    for i in range(size):
        target[i] = point[i]
        held[i] = -1 if point[i] <= lower[i] else 1 if point[i] >= upper[i] else 0
    capped = programme.cap - dot(programme.weights, point) < 1e-14
    for _ in range(20):
        count, price = _move_free(programme, curvature, slope, capped)
        share, obstacle = _first_obstacle(programme, target, count, capped)
        for k in range(count):
            i, move = programme.free[k], share * programme.move[k]
            target[i] = min(max(target[i] + move, lower[i]), upper[i])
            for j in range(size):
                slope[j] -= curvature[i, j] * move
        if obstacle == count:
            capped = True
        elif obstacle != _NONE:
            i = programme.free[obstacle]
            held[i] = -1 if programme.move[obstacle] < 0 else 1
            target[i] = lower[i] if held[i] < 0 else upper[i]
        elif price < 0:
            capped = False
        else:
            i = _most_held_back(programme, curvature, slope, price)
            if i == _NONE:
                break
            held[i] = 0
    # A nearly singular system can carry a move past the cap.
    used = dot(programme.weights, target)
    if used > programme.cap:
        for i in range(size):
            if programme.weights[i] > 0:
                target[i] *= programme.cap / used
