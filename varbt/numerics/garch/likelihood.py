"""The log-likelihood of GARCH, GJR and EGARCH, with its gradient by one backward pass."""

import math

from varbt.core.arrays import FloatArray
from varbt.numerics import lanes
from varbt.numerics.callees import compiled, inlined
from varbt.numerics.elementary import power
from varbt.numerics.garch import innovations
from varbt.numerics.garch.exponential import propagate_logs_back, set_log_variances
from varbt.numerics.garch.model import ALPHA, BETA, CONSTANT, GAMMA, NU, OMEGA, SKEW
from varbt.numerics.garch.problem import NORMAL, STUDENT, Problem, load_driver, variance_parameters
from varbt.numerics.garch.recursion import first_garch_variance, next_garch_variance
from varbt.numerics.garch.standardised_window import (
    carry_backward,
    carry_forward,
    correlate,
    set_residuals,
)
from varbt.numerics.lanes import if_negative, load, spread, store, total


@inlined
def _set_variances(problem: Problem, point: FloatArray) -> float:
    """Run the variance recursion, and return Σ ln σ²."""
    omega, rise, fall, beta = variance_parameters(problem, point)
    window, rows = problem.window, len(problem.variances)
    ends, has_news = spread(0.0), problem.has_news[0]
    for row in range(rows):
        driver = load_driver(problem, has_news, row)
        ends = next_garch_variance(omega, if_negative(driver, fall, rise), beta, ends, driver)
    first = first_garch_variance(omega, (rise + fall) / 2, beta, problem.presample[0])
    variance, logs = carry_forward(ends, first, spread(power(beta, rows))), lanes.no_logs()
    for row in range(rows):
        driver, present = load_driver(problem, has_news, row), load(window.present, row)
        store(problem.variances, row, variance)
        store(problem.precisions, row, present / variance)
        logs = lanes.add_log(logs, if_negative(present - 0.5, 1.0, variance))
        response = if_negative(driver, fall, rise)
        variance = next_garch_variance(omega, response, beta, variance, driver)
    return lanes.total_log(logs)


@inlined
def _propagate_back(problem: Problem, point: FloatArray, gradient: FloatArray) -> float:
    """Fill in the variance's gradient. Returns the derivative in the presample variance."""
    _, rise, fall, beta = variance_parameters(problem, point)
    rows, ends = len(problem.variances), spread(0.0)
    for row in range(rows - 1, -1, -1):
        ends = load(problem.by_variance, row) + beta * ends
    # The derivative of all later days' terms in the next day's variance.
    later = carry_backward(ends, spread(power(beta, rows)))
    by_omega = by_rise = by_fall = by_beta = spread(0.0)
    # Given news does not move with the mean's parameters, as a residual does.
    has_news = problem.has_news[0]
    slope = 0.0 if has_news else 2.0
    for row in range(rows - 1, -1, -1):
        driver = load_driver(problem, has_news, row)
        push = later * driver
        by_omega = by_omega + later
        by_rise = by_rise + if_negative(driver, 0.0, push * driver)
        by_fall = by_fall + if_negative(driver, push * driver, 0.0)
        by_beta = by_beta + later * load(problem.variances, row)
        through_variance = if_negative(driver, slope * fall, slope * rise) * push
        store(problem.by_residual, row, load(problem.by_residual, row) + through_variance)
        later = load(problem.by_variance, row) + beta * later
    by_first, presample = lanes.lane(later, 0), problem.presample[0]
    gradient[OMEGA] = total(by_omega) + by_first
    gradient[ALPHA] = total(by_rise) + by_first * presample / 2
    gradient[GAMMA] = total(by_fall) + by_first * presample / 2
    gradient[BETA] = total(by_beta) + by_first * presample
    if not problem.asymmetric:
        gradient[ALPHA] += gradient[GAMMA]
        gradient[GAMMA] = 0.0
    return by_first * ((rise + fall) / 2 + beta)


@inlined
def _set_mean_gradient(problem: Problem, by_presample: float, gradient: FloatArray) -> None:
    window = problem.window
    if problem.sample_start:
        weight = 2 * by_presample / window.days
        for row in range(len(window.residuals)):
            through_start = weight * load(window.residuals, row)
            store(problem.by_residual, row, load(problem.by_residual, row) + through_start)
    correlate(window, problem.by_residual, gradient[CONSTANT:])
    for i in range(CONSTANT, len(gradient)):
        gradient[i] = -gradient[i]


@compiled
def log_likelihood(problem: Problem, point: FloatArray, gradient: FloatArray) -> float:
    mean_square = set_residuals(problem.window, point[CONSTANT:])
    if problem.sample_start:
        problem.presample[0] = mean_square
    if problem.exponential:
        log_variances = set_log_variances(problem, point)
    else:
        log_variances = _set_variances(problem, point)
    gradient[NU] = gradient[SKEW] = 0.0
    if problem.innovations == NORMAL:
        log_densities = innovations.normal(problem)
    elif problem.innovations == STUDENT:
        log_densities = innovations.student(problem, point, gradient)
    else:
        log_densities = innovations.skewed(problem, point, gradient)
    if problem.exponential:
        by_presample = propagate_logs_back(problem, point, gradient)
    else:
        by_presample = _propagate_back(problem, point, gradient)
    _set_mean_gradient(problem, by_presample, gradient)
    # A sum of logs cannot show an overflow, but the gradient does.
    return log_densities - log_variances / 2 if math.isfinite(gradient[BETA]) else math.nan
