"""Fit GARCH, GJR and EGARCH by maximum likelihood, from several cold starts."""

import math

import numpy as np

from varbt.core.arrays import BoolArray, FloatArray, IntArray
from varbt.numerics.callees import compiled
from varbt.numerics.compiler import kernel_beyond
from varbt.numerics.garch.model import (
    ALPHA,
    BETA,
    CONSTANT,
    GAMMA,
    LAGS,
    NU,
    OMEGA,
    GarchFit,
    GarchModel,
    Innovations,
    from_table,
    modelled_news,
)
from varbt.numerics.garch.peaks import EXPONENTIAL_ROUTE, ROUTE, Route, highest_peak
from varbt.numerics.garch.problem import Problem, new_problem, shortened_problem, take_news
from varbt.numerics.garch.standardised_window import least_squares, standardise
from varbt.numerics.garch.starts import LEAST_OMEGA, feasible_region
from varbt.numerics.inputs import read_only, row_lengths
from varbt.numerics.optimiser import Search, new_search
from varbt.numerics.quadratic import Programme

# An autoregression that leaves less than this share of the variance has left only rounding noise.
_EXACT_FIT = 1e-16


def fit_garch(
    returns: FloatArray,
    model: GarchModel,
    news: FloatArray | None = None,
    lengths: IntArray | None = None,
) -> GarchFit:
    """Fit each row, conditional on its first `ar` returns."""
    route = EXPONENTIAL_ROUTE if model.vol == "egarch" else ROUTE
    return _fit(returns, model, feasible_region(model), route, news, lengths)


def fit_constant_variance(
    samples: FloatArray, innovations: Innovations, lengths: IntArray | None = None
) -> GarchFit:
    """Fit with α = β = 0, which makes ω the variance."""
    model = GarchModel(innovations=innovations)
    region = feasible_region(model)
    region.upper[[ALPHA, BETA]] = 0
    return _fit(samples, model, region, ROUTE._replace(starts=np.zeros((1, 2))), None, lengths)


def _fit(
    returns: FloatArray,
    model: GarchModel,
    region: Programme,
    route: Route,
    news: FloatArray | None,
    lengths: IntArray | None,
) -> GarchFit:
    returns = read_only(returns, 2)
    news = read_only(modelled_news(returns.shape, model, news), 2)
    count, n = returns.shape
    size = LAGS + model.ar
    table, loglik = np.full((count, size), np.nan), np.full(count, np.nan)
    converged = np.zeros(count, bool)
    least = model.ar + int(np.count_nonzero(region.lower < region.upper)) + 1
    lengths = row_lengths(returns.shape, lengths, least)
    if n >= least:
        problem, search = new_problem(n, model), new_search(size, *route.tolerances)
        _fit_rows(returns, lengths, news, problem, region, search, route, table, loglik, converged)
    return from_table(table, loglik, converged)


@compiled
def _restate(problem: Problem, point: FloatArray, centre: float, unit: float) -> None:
    """Turn the optimiser's parameters into the model's, in the units of the returns."""
    if problem.exponential:
        point[OMEGA] += 2 * (1 - point[BETA]) * math.log(unit)
    else:
        point[OMEGA] *= unit * unit
        point[GAMMA] = point[GAMMA] - point[ALPHA] if problem.asymmetric else 0.0
    point[NU] = 1 / point[NU]
    point[CONSTANT] = centre + unit * point[CONSTANT]
    for i in range(LAGS, len(point)):
        point[CONSTANT] -= centre * point[i]


@kernel_beyond(25_000, least_row=1000)  # A short window needs more steps, and takes as long.
def _fit_rows(
    returns: FloatArray,
    lengths: IntArray,
    news: FloatArray,
    longest: Problem,
    region: Programme,
    search: Search,
    route: Route,
    table: FloatArray,
    loglik: FloatArray,
    converged: BoolArray,
) -> None:
    for row in range(len(returns)):
        problem = shortened_problem(longest, lengths[row])
        centre, unit = standardise(problem.window, returns[row, : lengths[row]])
        if not 0 < unit < math.inf:
            continue
        variance, problem.presample[0] = least_squares(problem.window)
        if not variance > _EXACT_FIT:
            continue
        take_news(problem, news[row, : problem.window.days], unit)
        if not problem.exponential:
            region.lower[OMEGA] = LEAST_OMEGA * variance
        height, converged[row] = highest_peak(problem, region, search, route, variance, table[row])
        if height > -math.inf:
            loglik[row] = height - problem.window.days * math.log(unit)
            _restate(problem, table[row], centre, unit)
