"""Finding the highest of a GARCH likelihood's peaks."""

import math
from typing import NamedTuple

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.numerics import lanes
from varbt.numerics.callees import compiled, merged
from varbt.numerics.garch.exponential import forget_levels
from varbt.numerics.garch.information import information
from varbt.numerics.garch.likelihood import log_likelihood
from varbt.numerics.garch.model import ALPHA, GAMMA, OMEGA
from varbt.numerics.garch.problem import SHARP, Problem
from varbt.numerics.garch.starts import EXPONENTIAL_STARTS, STARTS, USUAL_STARTS, set_start
from varbt.numerics.lanes import if_negative, load, spread, total
from varbt.numerics.optimiser import ABANDONED, CONVERGED, Search, climber
from varbt.numerics.quadratic import Programme
from varbt.numerics.vectors import copy

# Differences in log-likelihood: between two climbs of one peak, too small to matter, and between
# peaks so close that a third may be higher.
_SAME_PEAK, _BARELY, _CLOSE = 1e-6, 1e-3, 3.0
# A peak is plain if it has this much log-likelihood over a constant variance, this much response
# to news, and no residual this large. Such a peak seldom has a higher one beside it.
_PLAIN_GAIN, _PLAIN_RESPONSE, _OUTLIER = 50.0, 0.05, 8.0


class Route(NamedTuple):
    """A climb from each start under the first rounding, then one from the best under each other."""

    starts: FloatArray
    roundings: FloatArray
    tolerances: tuple[float, float]


ROUTE = Route(STARTS, np.array([SHARP]), (1e-9, 1e-5))
# EGARCH's |z| puts a kink wherever a residual is 0, at which a climb would stall. So its peaks are
# sought with the kinks rounded off, and the highest is followed as they sharpen.
EXPONENTIAL_ROUTE = Route(EXPONENTIAL_STARTS, np.array([0.02, 0.004, 0.0005]), (1e-5, 1e-3))

_climb = climber(log_likelihood, information)


@compiled
def _is_plain(problem: Problem, point: FloatArray, variance: float) -> bool:
    """Whether the point that was evaluated last shows clustering that no other peak would rival."""
    window, logs = problem.window, lanes.no_logs()
    squares = outliers = spread(0.0)
    for row in range(len(window.present)):
        residual, precision = load(window.residuals, row), load(problem.precisions, row)
        square = residual * residual * precision
        squares = squares + square
        outliers = outliers + if_negative(_OUTLIER * _OUTLIER - square, 1.0, 0.0)
        logs = lanes.add_log(logs, precision + (1.0 - load(window.present, row)))
    gain = (window.days * (math.log(variance) + 1) + lanes.total_log(logs) - total(squares)) / 2
    response = point[ALPHA]
    if problem.asymmetric and not problem.exponential:
        response = (response + point[GAMMA]) / 2
    return gain > _PLAIN_GAIN and response > _PLAIN_RESPONSE and total(outliers) == 0


@merged
def highest_peak(
    problem: Problem,
    region: Programme,
    search: Search,
    route: Route,
    variance: float,
    best: FloatArray,
) -> tuple[float, bool]:
    """Follow the route, into `best`. Returns its height, and whether it is a peak.

    The climb is compiled wherever it is called, so one loop serves the starts and the roundings.
    """
    best_height, converged, contested, enough = -math.inf, False, False, False
    for number in range(len(route.starts) + len(route.roundings) - 1):
        stage = max(number + 1 - len(route.starts), 0)
        enough |= number == USUAL_STARTS and converged and not contested
        if (stage > 0 and not converged) or (stage == 0 and enough):
            continue
        if stage > 0:
            copy(best, search.point)
        else:
            set_start(problem, route.starts[number], variance, search.point)
            forget_levels(problem)
        problem.rounding[0] = route.roundings[stage]
        rival_height = best_height if converged and stage == 0 else -math.inf
        height, ending = _climb(problem, region, search, best, rival_height)
        if stage > 0:
            copy(search.point, best)
            continue
        # On a run of equal returns, the likelihood grows without end as ω falls. That is no fit.
        unbounded = -search.gradient[OMEGA] * search.point[OMEGA] > 0.25
        if ending == ABANDONED or (unbounded and not problem.exponential):
            continue
        contested |= _SAME_PEAK < abs(height - best_height) < _CLOSE
        # A finished climb is preferred to an unfinished one that is barely higher.
        margin = _SAME_PEAK + _BARELY * (int(converged) - int(ending == CONVERGED))
        if height > best_height + margin:
            copy(search.point, best)
            best_height, converged = height, ending == CONVERGED
        enough = number == 0 and converged and _is_plain(problem, best, variance)
    if problem.exponential and best_height > -math.inf:
        problem.rounding[0] = SHARP
        best_height = log_likelihood(problem, best, search.gradient)
    return best_height, converged and math.isfinite(best_height)
