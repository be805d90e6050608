"""Where a GARCH fit may go, and where it starts."""

import math

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.numerics.callees import compiled
from varbt.numerics.garch.model import (
    ALPHA,
    BETA,
    CONSTANT,
    GAMMA,
    LAGS,
    NU,
    OMEGA,
    SKEW,
    GarchModel,
)
from varbt.numerics.garch.problem import NORMAL, Problem
from varbt.numerics.quadratic import Programme, new_programme

MOST_PERSISTENCE = 1 - 1e-8
LEAST_OMEGA = 1e-8  # As a share of the mean squared OLS residual.
LEAST_NU, MOST_NU = 2.05, 500.0
MOST_SKEW = 0.999

# Pairs of α and α + β. The likelihood can peak at lasting clusters, at a slow drift from the
# first variance, and at brief bursts: one start for each. The rest are for close contests.
STARTS = np.array(
    [(0.05, 0.96), (0.0, 0.995), (0.3, 0.5), (0.01, 0.999), (0.02, 0.85), (0.1, 0.1), (0.5, 0.92)]
)
USUAL_STARTS = 3
# EGARCH's α and β, in the same order.
EXPONENTIAL_STARTS = np.array(
    [(0.12, 0.96), (0.02, 0.995), (0.3, 0.5), (0.0, 0.97), (0.1, 0.85), (0.1, 0.1), (0.4, 0.92)]
)


def feasible_region(model: GarchModel) -> Programme:
    """The bounds, with 0 for what the model lacks. Each window sets its own floor under ω."""
    lower, upper, weights = np.zeros((3, LAGS + model.ar))
    lower[CONSTANT:], upper[CONSTANT:] = -np.inf, np.inf
    upper[[OMEGA, ALPHA, BETA]] = np.inf
    weights[[ALPHA, BETA]] = 1
    if model.vol == "gjr":
        upper[GAMMA] = np.inf
        weights[[ALPHA, GAMMA]] = 0.5
    if model.vol == "egarch":
        lower[[OMEGA, ALPHA, GAMMA]], upper[[GAMMA, BETA]] = -np.inf, (np.inf, MOST_PERSISTENCE)
        # An error in ln σ² must die away. It is multiplied daily by β − (α|z| + γz)/2, which is
        # about β − 0.4α on average. Close to that edge, the likelihood is too rough to climb.
        weights[ALPHA] = -0.6
    if model.innovations != "normal":
        lower[NU], upper[NU] = 1 / MOST_NU, 1 / LEAST_NU
    if model.innovations == "skew-t":
        lower[SKEW], upper[SKEW] = -MOST_SKEW, MOST_SKEW
    return new_programme(lower, upper, weights, MOST_PERSISTENCE)


@compiled
def set_start(problem: Problem, start: FloatArray, variance: float, point: FloatArray) -> None:
    """Start from the OLS mean, with the long-run variance that of its residuals."""
    alpha, persistence = start[0], start[1]
    point[ALPHA] = alpha
    if problem.exponential:
        point[OMEGA] = (1 - persistence) * math.log(variance)
        point[GAMMA], point[BETA] = 0.0, persistence
    else:
        point[OMEGA] = (1 - persistence) * variance
        point[GAMMA], point[BETA] = alpha if problem.asymmetric else 0.0, persistence - alpha
    point[NU] = 0.0 if problem.innovations == NORMAL else 1 / 7
    point[SKEW] = 0.0
    for i in range(len(problem.window.ols)):
        point[CONSTANT + i] = problem.window.ols[i]
