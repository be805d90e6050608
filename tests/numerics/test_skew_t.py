import numpy as np
import pytest
from arch.univariate import ConstantMean, SkewStudent
from pytest import approx

from varbt import numerics


@pytest.mark.parametrize("end", [1000, 2500, 5030])
def test_the_likelihood_is_hansens_and_at_least_archs(sp500_returns, end):
    window = 100 * sp500_returns.to_numpy()[end - 1000 : end]
    fit = numerics.fit_skew_t(window[None])
    variance = np.full(1000, fit.sigma[0] ** 2)
    density = SkewStudent().loglikelihood([*fit.nu, *fit.skew], window - fit.mean, variance)
    theirs = ConstantMean(window, distribution=SkewStudent()).fit(disp="off").loglikelihood
    assert fit.converged[0] and fit.loglik[0] == approx(density, abs=1e-8)
    assert fit.loglik[0] >= theirs - 1e-6


@pytest.mark.parametrize("skew", [-0.8, 0, 0.3])
def test_known_parameters_are_recovered(skew):
    shocks = SkewStudent().ppf(np.random.default_rng(1).random(50_000), [6, skew])
    fit = numerics.fit_skew_t(1 + 0.02 * shocks[None])
    assert (*fit.mean, *fit.sigma) == approx((1, 0.02), abs=5e-4)
    assert fit.nu[0] == approx(6, rel=0.1) and fit.skew[0] == approx(skew, abs=0.02)


def test_nu_stays_within_its_bounds():
    rng = np.random.default_rng(2)
    fit = numerics.fit_skew_t(np.array([rng.standard_cauchy(500), rng.random(500)]))
    assert fit.converged.all() and fit.nu == approx([2.05, 500])
