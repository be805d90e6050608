import itertools

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats


def historical(losses, level):
    return np.quantile(losses, level - 1e-12, method="inverted_cdf", axis=-1)


def mean_beyond(var_at, level, steps=600):
    """The ES by its definition: the mean of the VaR over the higher levels."""
    return np.mean([var_at(level + (1 - level) * (i + 0.5) / steps) for i in range(steps)])


def test_the_boundary_loss_gets_a_fractional_weight(estimate_one):
    # (0.25 × 3 + 4) / 1.25
    result = estimate_one([3, 0, 4, 1, 2.0], "historical", 0.75)
    assert (result.var, result.es) == approx((3, 3.8))


def test_ranks_are_exact(estimate_one):
    assert 0.55 * 100 > 55
    assert estimate_one(np.arange(1.0, 101), "historical", 0.55).var == 55


def test_a_level_beyond_the_sample_gets_a_note(estimate_one):
    assert "100 losses" in estimate_one(np.arange(99.0), "historical").notes[0]
    assert estimate_one(np.arange(100.0), "historical").notes == ()


@pytest.mark.parametrize("statistic", [np.mean, np.median])
def test_the_exact_bootstrap_is_that_of_every_possible_resample(estimate_one, statistic):
    losses = np.array([0.3, -1.0, 2.5, 0.9, 7.0])
    resamples = np.array(list(itertools.product(losses, repeat=5)))

    def var_at(level):
        return statistic(historical(resamples, level))

    result = estimate_one(losses, f"bootstrap:statistic={statistic.__name__}", 0.5)
    assert (result.var, result.es) == approx((var_at(0.5), mean_beyond(var_at, 0.5, 5)))


@pytest.mark.parametrize("statistic", ["mean", "median"])
def test_simulated_resamples_approach_the_exact_limit(estimate_one, losses, statistic):
    exact = estimate_one(losses, f"bootstrap:statistic={statistic}")
    spec = f"bootstrap:statistic={statistic},resamples=40000"
    simulated = estimate_one(losses, spec)
    assert (simulated.var, simulated.es) == approx((exact.var, exact.es), rel=0.003)


@pytest.mark.parametrize("statistic", [np.mean, np.median])
@pytest.mark.parametrize(("n", "level"), [(41, 0.5), (40, 0.5), (41, 0.9), (21, 0.99)])
def test_the_jackknife_is_that_of_every_sample_less_one(estimate_one, losses, statistic, n, level):
    samples = np.array([np.delete(losses[:n], i) for i in range(n)])

    def var_at(level):
        return statistic(historical(samples, level))

    result = estimate_one(losses[:n], f"jackknife:statistic={statistic.__name__}", level)
    assert (result.var, result.es) == approx((var_at(level), mean_beyond(var_at, level, 780)))


def test_the_kernel_quantile_solves_the_kernel_cdf(estimate_one, losses):
    h = 0.9 * min(losses.std(ddof=1), stats.iqr(losses) / 1.34) * 1000**-0.2

    def var_at(level):
        return optimize.brentq(lambda x: stats.norm.cdf((x - losses) / h).mean() - level, 0, 1)

    result = estimate_one(losses, "kernel", 0.95)
    assert (result.var, result.parameters["bandwidth"]) == approx((var_at(0.95), h))
    assert result.es == approx(mean_beyond(var_at, 0.95, 100), rel=1e-3)


def test_kernel_weights_are_a_normal_density_over_the_ranks(estimate_one, losses):
    def var_at(p):
        weights = stats.norm.pdf((np.arange(0.5, 1000) / 1000 - p) / np.sqrt(p * (1 - p) / 1001))
        return np.average(np.sort(losses), weights=weights)

    result = estimate_one(losses, "kernel:form=weights", 0.95)
    assert (result.var, result.es) == approx((var_at(0.95), mean_beyond(var_at, 0.95)), rel=1e-4)


def test_age_weights_agree_with_numpys_weighted_quantile(estimate_one, losses):
    def var_at(level):
        weights = 0.98 ** np.arange(1000)[::-1]
        return np.quantile(losses, level, weights=weights, method="inverted_cdf")

    result = estimate_one(losses, "age-weighted", 0.95)
    assert result.var == var_at(0.95)
    assert result.es == approx(mean_beyond(var_at, 0.95), rel=1e-3)


def test_age_weights_that_do_not_fade_are_historical(estimate_one, losses):
    assert estimate_one(losses, "age-weighted:decay=1").var == np.sort(losses)[989]
