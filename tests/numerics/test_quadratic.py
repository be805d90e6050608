import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize

from varbt.numerics.compiler import kernel
from varbt.numerics.quadratic import best_target, new_programme

solve = kernel(best_target)

LOWER = np.array([0, 0, 0, -0.1, -np.inf, 0.3])
UPPER = np.array([np.inf, np.inf, np.inf, 0.1, np.inf, 0.3])
WEIGHTS = np.array([0.5, 0.5, 1, 0, 0, 0])
POINTS = [[0.1, 0.1, 0.5, 0, 0, 0.3], [0, 0, 1, 0.1, 0, 0.3], [0, 0, 0, -0.1, 2, 0.3]]


def step_from(point, curvature, slope):
    target = np.empty(6)
    solve(new_programme(LOWER, UPPER, WEIGHTS, 1.0), point, curvature, slope.copy(), target)
    assert ((target >= LOWER) & (target <= UPPER)).all() and WEIGHTS @ target <= 1 + 1e-15
    return target - point


@given(st.integers(0, 10_000), st.sampled_from(POINTS))
def test_the_step_is_the_constrained_optimum(seed, start):
    rng, point = np.random.default_rng(seed), np.array(start)
    root, slope = rng.normal(size=(6, 8)), 3 * rng.normal(size=6)
    curvature = root @ root.T
    expected = optimize.minimize(
        lambda step: step @ curvature @ step / 2 - slope @ step,
        np.zeros(6),
        method="SLSQP",
        bounds=optimize.Bounds(LOWER - point, UPPER - point),
        constraints=optimize.LinearConstraint(WEIGHTS, ub=1 - WEIGHTS @ point),
        tol=1e-14,
    )
    assert step_from(point, curvature, slope) == approx(expected.x, abs=1e-5)


@given(st.integers(0, 10_000), st.sampled_from(POINTS))
def test_a_singular_curvature_still_gives_a_feasible_step_uphill(seed, start):
    rng = np.random.default_rng(seed)
    root, slope = rng.normal(size=(6, 3)), rng.normal(size=6)
    assert slope @ step_from(np.array(start), root @ root.T, slope) > 0
