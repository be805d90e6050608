"""EGARCH's variances, and the way back through them.

Its recursion is not linear, so where a stretch of the window starts cannot be carried over from the
stretches before it in one go. Newton's method finds the starts, in two or three passes from
those of the point before.
"""

import math

from varbt.core.arrays import FloatArray
from varbt.numerics import lanes
from varbt.numerics.callees import compiled, inlined
from varbt.numerics.elementary import exp
from varbt.numerics.garch.model import ALPHA, BETA, GAMMA, OMEGA
from varbt.numerics.garch.problem import Problem
from varbt.numerics.garch.recursion import (
    MEAN_ABSOLUTE_NORMAL,
    first_log_variance,
    next_log_variance,
    volatility_of,
)
from varbt.numerics.garch.standardised_window import carry_backward, carry_forward
from varbt.numerics.lanes import Lanes, if_negative, load, spread, store, total

_MOST_PASSES = 12
_NEAR = 1e-3  # Starts within this, in all, are put right to first order and without a pass.


@inlined
def load_shock(problem: Problem, row: int) -> Lanes:
    return load(problem.window.residuals, row) * load(problem.shrinks, row)


@inlined
def _size_and_slope(shock: Lanes, rounding: float) -> tuple[Lanes, Lanes]:
    """|z|, with a parabola in place of its kink, and the derivative of that."""
    within = rounding - abs(shock)
    size = if_negative(within, abs(shock), shock * shock * (0.5 / rounding) + 0.5 * rounding)
    return size, if_negative(within, if_negative(shock, -1.0, 1.0), shock * (1 / rounding))


@inlined
def forget_levels(problem: Problem) -> None:
    """Keep the search for the next point's starts from beginning at the last point's."""
    store(problem.variances, 0, spread(math.nan))


@inlined
def _settle(problem: Problem, moves: Lanes) -> float:
    """Pass small moves of the starts down their stretches. Returns Σ ln σ²."""
    levels = spread(0.0)
    for row in range(len(problem.variances)):
        level, present = load(problem.variances, row) + moves, load(problem.window.present, row)
        shrink = load(problem.shrinks, row) * (1.0 - moves * (0.5 - 0.125 * moves))
        store(problem.variances, row, level)
        store(problem.shrinks, row, shrink)
        store(problem.precisions, row, present * shrink * shrink)
        levels, moves = levels + present * level, moves * load(problem.decays, row)
    return total(levels)


@compiled
def set_log_variances(problem: Problem, point: FloatArray) -> float:
    """Run the recursion, and return Σ ln σ²; or NaN, if it is too unstable to settle."""
    vol, window = volatility_of(point, True), problem.window
    first = first_log_variance(vol, problem.presample[0])
    starts, rounding = load(problem.variances, 0), problem.rounding[0]
    if math.isnan(total(starts)):
        starts = spread(first)
    for _ in range(_MOST_PASSES):
        level, decays = starts, spread(1.0)
        for row in range(len(window.present)):
            shrink = exp(-0.5 * level)
            shock = load(window.residuals, row) * shrink
            size, slope = _size_and_slope(shock, rounding)
            decay = vol.beta - 0.5 * (vol.alpha * slope + vol.gamma) * shock
            store(problem.variances, row, level)
            store(problem.shrinks, row, shrink)
            store(problem.decays, row, decay)
            decays = decays * decay
            level = next_log_variance(vol, level, shock, size)
        moves = carry_forward(level - decays * starts, first, decays) - starts
        distance = total(abs(moves))
        if distance < _NEAR:
            return _settle(problem, moves)
        if not distance < math.inf:
            break
        starts = starts + moves
    forget_levels(problem)
    return math.nan


@compiled
def propagate_logs_back(problem: Problem, point: FloatArray, gradient: FloatArray) -> float:
    """Fill in the variance's gradient. Returns the derivative in the presample variance."""
    vol, rows = volatility_of(point, True), len(problem.variances)
    ends, decays = spread(0.0), spread(1.0)
    for row in range(rows - 1, -1, -1):
        shrink, decay = load(problem.shrinks, row), load(problem.decays, row)
        by_level = load(problem.by_variance, row) / (shrink * shrink)
        store(problem.by_variance, row, by_level)
        ends, decays = by_level + decay * ends, decays * decay
    later = carry_backward(ends, decays)
    by_omega = by_size = by_gamma = by_beta = spread(0.0)
    for row in range(rows - 1, -1, -1):
        shock = load_shock(problem, row)
        size, slope = _size_and_slope(shock, problem.rounding[0])
        by_omega, by_size = by_omega + later, by_size + later * size
        by_gamma = by_gamma + later * shock
        by_beta = by_beta + later * load(problem.variances, row)
        through_variance = later * (vol.gamma + vol.alpha * slope) * load(problem.shrinks, row)
        store(problem.by_residual, row, load(problem.by_residual, row) + through_variance)
        later = load(problem.by_variance, row) + load(problem.decays, row) * later
    by_first, presample = lanes.lane(later, 0), problem.presample[0]
    gradient[OMEGA] = total(by_omega) + by_first
    gradient[ALPHA] = total(by_size) - MEAN_ABSOLUTE_NORMAL * total(by_omega)
    gradient[GAMMA] = total(by_gamma)
    gradient[BETA] = total(by_beta) + by_first * math.log(presample)
    return by_first * vol.beta / presample
