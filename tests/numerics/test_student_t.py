import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

from varbt import numerics
from varbt.numerics.compiler import kernel
from varbt.numerics.special import log_gamma_ratio


@pytest.mark.parametrize("size", [20, 1001])
@pytest.mark.parametrize("nu", [0.4, 1, 1.8, 4, 12])
def test_the_likelihood_is_at_least_scipys(nu, size):
    sample = 3 + 2 * np.random.default_rng(1).standard_t(nu, size)
    fit = numerics.fit_student_t(sample[None])
    theirs, location, scale = stats.t.fit(sample)
    ours = stats.t.logpdf(sample, fit.nu, fit.location, fit.scale).sum()
    assert fit.converged[0]
    assert ours >= stats.t.logpdf(sample, min(theirs, 200), location, scale).sum() - 1e-7


@pytest.mark.parametrize("nu", [0.3, 1.5, 6])
def test_known_parameters_are_recovered(nu):
    fit = numerics.fit_student_t(5 + 0.1 * np.random.default_rng(2).standard_t(nu, (1, 100_000)))
    assert fit.location[0] == approx(5, abs=2e-3)
    assert (*fit.scale, *fit.nu) == approx((0.1, nu), rel=0.05)


def test_nu_stops_at_200_on_thin_tails():
    fit = numerics.fit_student_t(np.random.default_rng(3).random((1, 500)))
    assert fit.converged[0] and fit.nu[0] == 200


@pytest.mark.parametrize("unit", [1e-150, 100, 1e150])
def test_units_do_not_matter(sp500_returns, unit):
    window = sp500_returns.to_numpy()[None, -1000:]
    plain, scaled = numerics.fit_student_t(window), numerics.fit_student_t(window * unit)
    assert scaled.nu == approx(plain.nu, rel=1e-9)
    assert scaled.location / unit == approx(plain.location, rel=1e-9)
    assert scaled.scale / unit == approx(plain.scale, rel=1e-9)


@pytest.mark.parametrize("zeros", [0.6, 0.95, 1])
def test_mostly_zero_rows_end_unconverged_with_a_low_nu(zeros):
    rng = np.random.default_rng(4)
    samples = rng.normal(size=(20, 500)) * (rng.random((20, 500)) > zeros)
    fit = numerics.fit_student_t(samples)
    assert not fit.converged.any() and (fit.nu < 2).all()


def test_a_value_that_is_not_finite_gives_nan():
    samples = np.random.default_rng(5).normal(size=(2, 100))
    samples[:, 50] = np.nan, np.inf
    fit = numerics.fit_student_t(samples)
    assert not fit.converged.any() and np.isnan(fit.nu).all()


def test_the_gamma_ratio_and_its_derivatives_are_scipys():
    ratio = kernel(log_gamma_ratio)
    for nu in np.geomspace(0.1, 500, 40):
        upper, lower = (nu + 1) / 2, nu / 2
        expected = [
            special.gammaln(upper) - special.gammaln(lower),
            (special.digamma(upper) - special.digamma(lower)) / 2,
            (special.polygamma(1, upper) - special.polygamma(1, lower)) / 4,
        ]
        assert ratio(nu) == approx(expected, rel=1e-11, abs=0)
