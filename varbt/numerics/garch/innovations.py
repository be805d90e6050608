"""The log-densities of the innovations, each with unit variance, and their derivatives.

Each function returns Σ ln f(eₜ/σₜ). It fills in `by_residual` and `by_variance`, the latter with
the derivative of the −½·ln σ² term too, and the gradient in its own shape parameters.
"""

import math

from varbt.core.arrays import FloatArray
from varbt.numerics import lanes
from varbt.numerics.callees import compiled, inlined
from varbt.numerics.garch.model import NU, SKEW
from varbt.numerics.garch.problem import Problem
from varbt.numerics.lanes import load, spread, store, total
from varbt.numerics.special import log_gamma_ratio


@compiled
def t_constant(nu: float) -> tuple[float, float]:
    """The log of the unit-variance t density at 0, and its derivative in ν."""
    ratio, ratio_slope, _ = log_gamma_ratio(nu)
    return ratio - math.log(math.pi * (nu - 2)) / 2, ratio_slope - 0.5 / (nu - 2)


@inlined
def normal(problem: Problem) -> float:
    squares = spread(0.0)
    for row in range(len(problem.precisions)):
        residual, precision = load(problem.window.residuals, row), load(problem.precisions, row)
        pull = residual * precision
        squares = squares + pull * residual
        store(problem.by_residual, row, 0.0 - pull)
        store(problem.by_variance, row, 0.5 * (pull * pull - precision))
    return -(problem.window.days * math.log(2 * math.pi) + total(squares)) / 2


@inlined
def student(problem: Problem, point: FloatArray, gradient: FloatArray) -> float:
    nu, days = 1 / point[NU], problem.window.days
    logs, shares = lanes.no_logs(), spread(0.0)
    for row in range(len(problem.precisions)):
        residual, precision = load(problem.window.residuals, row), load(problem.precisions, row)
        scaled = residual * precision * (1 / (nu - 2))
        base = 1.0 + scaled * residual
        logs = lanes.add_log(logs, base)
        pull = (nu + 1) * scaled / base
        share = pull * residual
        shares = shares + share
        store(problem.by_residual, row, 0.0 - pull)
        store(problem.by_variance, row, 0.5 * (share - 1.0) * precision)
    log_sum = lanes.total_log(logs)
    constant, constant_slope = t_constant(nu)
    gradient[NU] = -nu * nu * (days * constant_slope + (total(shares) / (nu - 2) - log_sum) / 2)
    return days * constant - (nu + 1) / 2 * log_sum


@inlined
def skewed(problem: Problem, point: FloatArray, gradient: FloatArray) -> float:
    """Hansen (1994): b times the t density at y = (b·z + a)/(1 ± λ), with − left of the mode."""
    nu, skew, days = 1 / point[NU], point[SKEW], problem.window.days
    constant, constant_slope = t_constant(nu)
    a_by_skew = 4 * math.exp(constant) * (nu - 2) / (nu - 1)
    a = skew * a_by_skew
    b = math.sqrt(1 + 3 * skew * skew - a * a)
    logs = lanes.no_logs()
    pulls = moments = shares = leans = spread(0.0)
    for row in range(len(problem.precisions)):
        precision = load(problem.precisions, row)
        shrink = lanes.root(precision)
        z = load(problem.window.residuals, row) * shrink
        shifted = b * z + a * load(problem.window.present, row)
        stretch = lanes.if_negative(shifted, 1 / (1 - skew), 1 / (1 + skew))
        y = shifted * stretch
        base = 1.0 + y * y * (1 / (nu - 2))
        logs = lanes.add_log(logs, base)
        pull = (nu + 1) / (nu - 2) * y * stretch / base
        pulls = pulls + pull
        moments = moments + pull * z
        shares = shares + pull * shifted
        leans = leans + pull * lanes.if_negative(y, 0.0 - y, y)
        store(problem.by_residual, row, -b * pull * shrink)
        store(problem.by_variance, row, 0.5 * (b * pull * z - 1.0) * precision)
    log_sum = lanes.total_log(logs)
    by_b = days / b - total(moments)
    by_a = -total(pulls) - by_b * a / b
    a_by_nu = a * (constant_slope + 1 / ((nu - 1) * (nu - 2)))
    by_nu = days * constant_slope + (total(shares) / (nu - 2) - log_sum) / 2 + by_a * a_by_nu
    gradient[NU] = -nu * nu * by_nu
    gradient[SKEW] = total(leans) + by_a * a_by_skew + by_b * 3 * skew / b
    return days * (constant + math.log(b)) - (nu + 1) / 2 * log_sum
