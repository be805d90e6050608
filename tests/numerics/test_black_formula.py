import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtr

from varbt import numerics
from varbt.numerics import black_formula


@pytest.fixture
def options():
    """Signs and strikes, against forwards and spreads from next to nothing to the absurd."""
    rng = np.random.default_rng(1)
    forward, spread = np.exp(rng.normal([[[4.6]], [[-2]]], [[[1]], [[3]]], (2, 300, 7)))
    return rng.choice([-1.0, 1.0], 7), forward, rng.uniform(50, 200, 7), spread


def test_blacks_formula_is_scipys(options):
    sign, forward, strike, spread = options
    d = sign * (np.log(forward / strike) / spread + spread / 2)
    expected = sign * (forward * ndtr(d) - strike * ndtr(d - sign * spread))
    assert numerics.black(*options) == approx(expected, rel=1e-8, abs=1e-200)


def test_an_option_without_time_or_underlying_is_worth_its_payoff():
    prices = np.array([numerics.black(s, [0, 90, 100, 110], 100, [0.2, 0, 0, 0]) for s in (1, -1)])
    assert prices == approx(np.array([[0, 0, 0, 10], [100, 10, 0, 0]]), abs=1e-12)
    assert np.isnan(numerics.black(1, [np.nan, -1, 100], 100, [0.2, 0.2, np.nan])).all()


@pytest.mark.parametrize("most_by_numpy", [0, 10**6])
def test_scaled_prices_are_those_of_the_scaled_terms(options, monkeypatch, most_by_numpy):
    monkeypatch.setattr(black_formula, "_MOST_AT_ONCE", most_by_numpy)
    sign, _, strike, _ = options
    ratios = np.random.default_rng(2).uniform(0.5, 1.5, (37, 6))
    spots, vols = np.array([4, 4, 1, 4, 0, 0, 1]), np.array([5, 2, 2, 5, 5, 2, 4])
    expected = numerics.black(sign, 110 * ratios[:, spots], strike, 0.3 * ratios[:, vols])
    assert numerics.black_scaled(sign, 110, strike, 0.3, ratios, spots, vols) == approx(expected)


def test_the_kernel_gives_numpys_prices_to_the_bit(options, monkeypatch):
    options[1][0, :3], options[3][1, :2] = (0, np.nan, -1), (0, np.nan)
    by_numpy = numerics.black(*options)
    monkeypatch.setattr(black_formula, "_MOST_AT_ONCE", 0)
    by_kernel = numerics.black(*options)
    np.testing.assert_array_equal(by_kernel, by_numpy)
    assert by_kernel.strides == by_numpy.strides
