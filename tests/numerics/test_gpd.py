import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

from varbt import numerics


def loglik(excesses, shape, scale):
    return stats.genpareto.logpdf(excesses, shape, scale=scale).sum()


def highest_on_a_grid(excesses):
    """The profile likelihood's maximum over a fine grid of shape/scale, and the uniform's."""
    theta = np.expm1(np.linspace(-20, 60, 8000))[:, None] / excesses.max()
    shape = np.log1p(theta * excesses).mean(axis=1)
    heights = -np.log(shape / theta[:, 0]) - shape - 1
    return len(excesses) * max(heights[shape > -1].max(), -np.log(excesses.max()))


@pytest.mark.parametrize("shape", [-0.4, 0, 0.3, 1.5])
def test_the_fit_is_scipys(shape):
    excesses = stats.genpareto.rvs(shape, size=200, random_state=1)
    fit = numerics.fit_gpd(excesses[None])
    expected_shape, _, expected_scale = stats.genpareto.fit(excesses, floc=0)
    assert (*fit.shape, *fit.scale) == approx((expected_shape, expected_scale), abs=1e-3)


@pytest.mark.parametrize("size", [3, 10, 25, 100])
@pytest.mark.parametrize("shape", [-1.5, -0.95, -0.6, 0, 0.5, 4])
def test_the_fit_is_the_highest_of_all_peaks(shape, size):
    batch = stats.genpareto.rvs(shape, size=(10, size), random_state=size)
    fit = numerics.fit_gpd(batch)
    assert (fit.shape >= -1).all()
    for excesses, *found in zip(batch, fit.shape, fit.scale, strict=True):
        assert loglik(excesses, *found) >= highest_on_a_grid(excesses) - 1e-9


@pytest.mark.parametrize("nudge", [-1e-2, -1e-7, 0, 1e-7, 1e-2])
def test_the_shape_passes_smoothly_through_zero(nudge):
    # The score in the shape is 0 at the exponential when the mean square is twice the squared mean.
    base = np.random.default_rng(2).exponential(size=100)
    power = optimize.brentq(lambda p: (base**p).std() - (base**p).mean(), 0.5, 2, xtol=1e-15)
    excesses = base ** (power + nudge)
    fit = numerics.fit_gpd(excesses[None])
    assert fit.shape[0] == approx(nudge, rel=0.6, abs=1e-11)
    assert fit.scale[0] == approx(excesses.mean() * (1 - fit.shape[0]), rel=1e-4)


@pytest.mark.parametrize("excesses", [[2.0], [2.0] * 12, [1.0, 1.5, 2.0, 2.0, 2.0]])
def test_ties_at_the_top_give_the_uniform(excesses):
    fit = numerics.fit_gpd(np.array([excesses]))
    assert (*fit.shape, *fit.scale) == (-1, 2)


def test_excesses_of_rounding_size_give_no_absurd_shape():
    excesses = np.random.default_rng(3).exponential(size=100)
    excesses[:15] = 1e-17
    assert 0 < numerics.fit_gpd(excesses[None]).shape[0] < 0.5


@pytest.mark.parametrize("shape", [-0.99, -0.3, 0, 1e-12, 0.4, 6])
def test_the_scale_alone_is_fitted_at_a_given_shape(shape):
    excesses = stats.genpareto.rvs(0.2, size=60, random_state=4)
    fit = numerics.fit_gpd(excesses[None], np.array([shape]))
    assert fit.shape[0] == shape
    heights = [loglik(excesses, shape, fit.scale[0] * step) for step in (1, 1 - 1e-5, 1 + 1e-5)]
    assert heights[0] > max(heights[1:])


def test_the_scale_is_the_largest_excess_at_shape_minus_one_and_undefined_below():
    scale = numerics.fit_gpd(np.tile([1.0, 3.0], (3, 1)), np.array([-1, -1.5, np.nan])).scale
    assert scale == approx([3, np.nan, np.nan], nan_ok=True)


@given(st.integers(0, 99), st.floats(-100, 100))
def test_padding_and_units_change_nothing(seed, power):
    rng = np.random.default_rng(seed)
    excesses = rng.pareto(4, 40)
    padded = np.insert(excesses, rng.integers(41, size=30), rng.choice([0.0, -1.0], 30))
    plain, other = numerics.fit_gpd(excesses[None]), numerics.fit_gpd(padded[None] * 10**power)
    assert other.shape == approx(plain.shape, abs=1e-9)
    assert other.scale / 10**power == approx(plain.scale, rel=1e-9)


def test_a_row_with_nothing_to_fit_is_nan():
    fit = numerics.fit_gpd(np.array([[0, 0, 0], [1, np.nan, 2], [1, np.inf, 2]]))
    assert np.isnan([fit.shape, fit.scale]).all()
