"""Climb a log-likelihood within bounds: Fisher scoring at first, then BFGS."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.numerics.callees import compiled, merged
from varbt.numerics.quadratic import Programme, best_target
from varbt.numerics.vectors import copy, dot

Data = TypeVar("Data")

CONVERGED, ABANDONED, FAILED = range(3)

_MOST_STEPS = 400
_FAR = 1.0  # Use the information while a step promises more than this.
_MOST_SCORING = 15
_RESTARTS = (15, 40, 100, 200)
# A climb is closing in on a rival when it is within this log-likelihood and squared distance.
_NEAR_HEIGHT, _NEAR = 3.0, 0.5


class Search(NamedTuple):
    """The state of a climb. The caller sets `point` to the start, and finds the end there."""

    point: FloatArray
    gradient: FloatArray
    curvature: FloatArray  # Stands in for minus the Hessian.
    target: FloatArray
    trial: FloatArray
    trial_gradient: FloatArray
    step: FloatArray
    bent: FloatArray  # curvature · step
    tolerance: float  # Stop when the next step promises less than this.
    stall_tolerance: float  # Or less than this, if no step gains anything.


def new_search(size: int, tolerance: float = 1e-9, stall_tolerance: float = 1e-5) -> Search:
    point, gradient, target, trial, trial_gradient, step, bent = np.zeros((7, size))
    arrays = point, gradient, np.zeros((size, size)), target, trial, trial_gradient, step, bent
    return Search(*arrays, tolerance, stall_tolerance)


@merged
def _plan_step(search: Search, programme: Programme) -> tuple[float, float]:
    """Choose `target`. Returns the slope along the step to it, and the gain that it promises."""
    point, gradient, step, bent = search.point, search.gradient, search.step, search.bent
    copy(gradient, bent)
    best_target(programme, point, search.curvature, bent, search.target)
    for i in range(len(point)):
        step[i] = search.target[i] - point[i]
    for i in range(len(point)):
        bent[i] = dot(search.curvature[i], step)
    slope = dot(gradient, step)
    return slope, slope - dot(step, bent) / 2


@compiled
def _accept_step(search: Search, share: float) -> None:
    """Move to `trial`, and update the curvature by BFGS, with Powell's damping."""
    step, bent, change = search.step, search.bent, search.gradient
    for i in range(len(step)):
        change[i] = (change[i] - search.trial_gradient[i]) / share
    expected, found = dot(step, bent), dot(step, change)
    if found < 0.2 * expected:
        trust = 0.8 * expected / (expected - found)
        for i in range(len(step)):
            change[i] = trust * change[i] + (1 - trust) * bent[i]
        found = 0.2 * expected
    if expected > 0:
        for i in range(len(step)):
            added, removed = change[i] / found, bent[i] / expected
            for j in range(len(step)):
                search.curvature[i, j] += added * change[j] - removed * bent[j]
    copy(search.trial, search.point)
    copy(search.trial_gradient, search.gradient)


@compiled
def _distance(search: Search, other: FloatArray) -> float:
    """The squared distance from `target` to another point, in standard errors."""
    result = 0.0
    for i in range(len(other)):
        entry = 0.0
        for j in range(len(other)):
            entry += search.curvature[i, j] * (search.target[j] - other[j])
        result += entry * (search.target[i] - other[i])
    return result


def climber(
    log_likelihood: Callable[[Data, FloatArray, FloatArray], float],
    information: Callable[[Data, FloatArray, FloatArray], None],
) -> Callable[[Data, Programme, Search, FloatArray, float], tuple[float, int]]:
    """Build the compiled optimiser of one model.

    `log_likelihood(data, point, gradient)` fills in the gradient. `information(data, point,
    matrix)` fills in the Fisher information, always at the point that was evaluated last.
    """

    @merged
    def search_line(data: Data, search: Search, height: float, slope: float) -> tuple[float, float]:
        """Back off from `target` until `trial` is higher. Returns the share taken, or 0."""
        share = 1.0
        copy(search.target, search.trial)
        for _ in range(25):
            reached = log_likelihood(data, search.trial, search.trial_gradient)
            if reached > height + 1e-4 * share * slope:
                return share, reached
            peak = share * slope / (2 * (height + share * slope - reached))
            share *= min(peak, 0.5) if peak > 0.1 else 0.1
            for i in range(len(search.trial)):
                search.trial[i] = search.point[i] + share * search.step[i]
        return 0.0, height

    @merged
    def climb(
        data: Data, programme: Programme, search: Search, rival: FloatArray, rival_height: float
    ) -> tuple[float, int]:
        """Climb from `search.point`. Returns the log-likelihood reached, and how the climb ended.

        It is abandoned once it is lower than `rival`, an optimum found before, and closing in.
        """
        height = log_likelihood(data, search.point, search.gradient)
        lost, gain = False, math.inf
        for number in range(_MOST_STEPS):
            # BFGS learns slowly from afar, and now and then loses its way.
            scoring = lost or (gain > _FAR and number < _MOST_SCORING) or number in _RESTARTS
            if scoring:
                information(data, search.point, search.curvature)
            slope, gain = _plan_step(search, programme)
            if abs(gain) < search.tolerance and math.isfinite(height):
                return height, CONVERGED
            lost = not 0 < gain <= slope  # Rounding has left the curvature indefinite.
            if not lost:
                if 0 < rival_height - height < _NEAR_HEIGHT and _distance(search, rival) < _NEAR:
                    return height, ABANDONED
                share, height = search_line(data, search, height, slope)
                lost = share == 0
                if lost:
                    log_likelihood(data, search.point, search.gradient)
                else:
                    _accept_step(search, share)
            if lost and scoring:
                return height, CONVERGED if abs(gain) < search.stall_tolerance else FAILED
        return height, FAILED

    return climb
