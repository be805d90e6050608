import numpy as np
import pytest
from pytest import approx
from scipy import stats

import varbt


def test_normal_scales_the_mean_and_the_deviation_with_the_horizon(estimate_one, losses):
    law = stats.norm(10 * losses.mean(), np.sqrt(10) * losses.std(ddof=1))
    assert estimate_one(losses, "normal", horizon=10).var == approx(law.ppf(0.99))


def test_student_t_matches_the_variance_at_scipys_nu(estimate_one):
    losses = np.random.default_rng(1).standard_t(6, 1000)
    nu = stats.t.fit(losses)[0]
    law = stats.t(nu, losses.mean(), losses.std(ddof=1) * np.sqrt(1 - 2 / nu))
    result = estimate_one(losses, "student-t")
    assert (result.var, result.parameters["nu"]) == approx((law.ppf(0.99), nu), rel=1e-3)
    assert result.es == approx(law.expect(lb=law.ppf(0.99), conditional=True), rel=1e-3)


def test_a_low_nu_is_raised_to_three_unless_the_scale_is_fitted(estimate_one):
    losses = np.random.default_rng(2).standard_t(1.5, 1000)
    matched, fitted = estimate_one(losses, "student-t"), estimate_one(losses, "student-t:scale=ml")
    assert matched.parameters["nu"] == 3 > matched.parameters["fitted_nu"] and matched.notes
    assert fitted.var == approx(stats.t(*stats.t.fit(losses)).ppf(0.99), rel=1e-3)


@pytest.mark.parametrize("method", ["student-t:scale=ml", "skew-t"])
def test_stale_prices_match_the_variance(estimate_one, losses, method):
    stale = np.where(np.arange(1000) % 4 == 0, 0, losses)
    result = estimate_one(stale, method)
    assert result.var == estimate_one(stale, "student-t").var and "zero" in result.notes[0]


def test_skew_t_recovers_a_known_law(estimate_one):
    from arch.univariate import SkewStudent

    shape = np.array([6, -0.3])
    returns = 0.01 * SkewStudent().ppf(np.random.default_rng(3).random(200_000), shape)
    result = estimate_one(-returns, "skew-t")
    assert result.parameters["skew"] == approx(-0.3, abs=0.02)
    assert result.var == approx(-0.01 * SkewStudent().ppf(0.01, shape), rel=0.025)


def test_monte_carlo_approaches_the_normal_of_the_last_255_days(estimate_one, losses):
    recent = losses[-255:]
    expected = stats.norm(recent.mean(), recent.std(ddof=1)).ppf(0.99)
    assert estimate_one(losses, "monte-carlo:draws=1000000").var == approx(expected, rel=0.004)
    assert (
        estimate_one(losses, "monte-carlo").var != estimate_one(losses, "monte-carlo", seed=1).var
    )


@pytest.mark.parametrize(("side", "sign"), [("long", 1), ("short", -1)])
def test_the_papers_drift_lowers_the_price_whichever_side_holds_it(
    estimate_one, losses, side, sign
):
    plain, paper = (
        estimate_one(losses, f"monte-carlo:drift={d}", side=side) for d in ("log", "paper")
    )
    assert paper.var - plain.var == approx(sign * losses[-255:].var(ddof=1) / 2)


def test_ewma_is_riskmetrics_recursion(estimate_one, losses):
    variance = losses[0] ** 2
    for loss in losses:
        variance = 0.94 * variance + 0.06 * loss**2
    assert estimate_one(losses, "ewma").var == approx(stats.norm.ppf(0.99) * np.sqrt(variance))


@pytest.mark.parametrize("level", [0.6, 0.95, 0.99])
@pytest.mark.parametrize("jumps", [(), (-30, -25), (30,)], ids=["monotone", "gains", "loss"])
def test_cornish_fisher_is_the_sorted_expansion(estimate_one, jumps, level):
    losses = np.append(np.random.default_rng(4).standard_t(8, 1000), jumps)
    s, k = stats.skew(losses), stats.kurtosis(losses)
    z = stats.norm.ppf((np.arange(2_000_000) + 0.5) / 2_000_000)
    expansion = z + (z**2 - 1) * s / 6 + (z**3 - 3 * z) * k / 24 - (2 * z**3 - 5 * z) * s**2 / 36
    tail = losses.mean() + losses.std(ddof=1) * np.sort(expansion)[round(level * len(z)) :]
    result = estimate_one(losses, "cornish-fisher", level)
    assert (result.var, result.es) == approx((tail[0], tail.mean()), rel=1e-3)
    assert bool(result.notes) == bool(jumps)


def test_cornish_fisher_warns_when_one_crash_breaks_it(losses):
    def warnings(losses):
        return varbt.estimate(losses, kind="losses", methods="cornish-fisher").warnings

    assert warnings(losses) == () and "broken down" in warnings(np.append(losses, 1.5))[0]
