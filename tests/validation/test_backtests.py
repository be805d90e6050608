from dataclasses import replace
from math import log

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from statsmodels.regression.linear_model import OLS
from validation.validation_samples import assessed, breached_on, normal, riskmetrics

from varbt.validation import Forecasts

# RiskMetrics on the S&P 500 from 2009-01-27 to 2018, at 99% and 95%, as R packages test it.
FROM_R = {
    "kupiec": (30.3715326, 1.82696881),  # rugarch 1.5-4, VaRTest
    "independence": (3.86006691, 0.183730377),
    "conditional_coverage": (34.2315995, 2.01069918),
    "duration": (2.61517275, 2.47304946),  # rugarch, VaRDurTest
    "berkowitz": (194.006132, 189.268275),  # rugarch, BerkowitzTest
    "dynamic_quantile": (96.3585588, 26.6521592),  # GAS 0.3.4, without the squared return
    "exceedance_residuals": (4.49292860, 4.85159229),  # esback 0.3.1, with the sign turned
    "conditional_calibration": (21.0318751, 19.3853566),  # esback, cc_backtest
}


@pytest.mark.parametrize("column, level", list(enumerate([0.99, 0.95])))
def test_statistics_agree_with_r(sp500_returns, column, level):
    tests = assessed(riskmetrics(sp500_returns, level)).tests
    for name, expected in FROM_R.items():
        assert tests[name].statistic == approx(expected[column], rel=1e-6), name


def test_degrees_of_freedom(sp500_returns):
    tests = assessed(riskmetrics(sp500_returns, 0.99)).tests
    degrees = {"kupiec": 1, "independence": 1, "conditional_coverage": 2, "first_failure": 1}
    degrees |= {"time_between_failures": 57, "duration": 1, "dynamic_quantile": 6}
    degrees |= {"berkowitz": 2, "conditional_calibration": 2}
    for name, df in degrees.items():
        assert tests[name].p_value == approx(stats.chi2.sf(tests[name].statistic, df), abs=0), name


def test_statistics_agree_with_matlabs_manual():
    # varbacktest's example: 57 breaches in 1043 days, the first on day 58, four after another.
    singles = 58 + 18 * np.arange(53)
    tests = assessed(breached_on([*singles, *singles[:4] + 1], 1043, 0.95)).tests
    published = {"kupiec": 0.46147, "independence": 0.25866, "binomial": 0.68905}
    for name, expected in (published | {"first_failure": 1.7354}).items():
        assert tests[name].statistic == approx(expected, abs=1e-4), name


@pytest.mark.parametrize("breach_days, chance", [([], 0.99), (range(1, 251), 0.01)])
def test_no_breach_and_all_breaches_have_closed_forms(breach_days, chance):
    # The best fit has likelihood 1, so the ratio is -2 T ln(chance of each day).
    tests = assessed(breached_on(breach_days, 250)).tests
    assert tests["kupiec"].statistic == approx(-500 * log(chance))
    assert (tests["independence"].statistic, tests["independence"].p_value) == (0, 1)


def test_time_between_failures_sums_geometric_ratios():
    waits = np.array([30, 1, 169])
    expected = 2 * np.sum(stats.geom.logpmf(waits, 1 / waits) - stats.geom.logpmf(waits, 0.01))
    found = assessed(breached_on(waits.cumsum(), 250)).tests["time_between_failures"]
    assert found.statistic == approx(expected)


@pytest.mark.parametrize(
    "breach_days, censored",
    [([20, 22, 90, 95], [20, 5]), ([1, 30, 55, 100], []), ([7, 9], [7, 91])],
)
def test_duration_agrees_with_scipys_censored_fit(breach_days, censored):
    gaps = np.diff(breach_days)
    data = stats.CensoredData(gaps, right=censored)

    def best(**fixed):
        law = stats.weibull_min(*stats.weibull_min.fit(data, floc=0, **fixed))
        return law.logpdf(gaps).sum() + law.logsf(censored).sum()

    found = assessed(breached_on(breach_days, 100)).tests["duration"]
    assert found.statistic == approx(2 * (best() - best(fc=1)), abs=1e-5)


def test_dynamic_quantile_drops_a_constant_var_from_its_degrees_of_freedom():
    forecasts = breached_on([10, 12, 70, 71, 200], 250)
    hits = forecasts.breaches - 0.01
    regressors = np.column_stack([np.ones(246), *(hits[k : k + 246] for k in range(4))])
    statistic = np.sum(OLS(hits[4:], regressors).fit().fittedvalues ** 2) / (0.01 * 0.99)
    rounded = replace(forecasts, var=1 + 1e-15 * np.random.default_rng(0).standard_normal(250))
    for each in (forecasts, rounded):
        found = assessed(each).tests["dynamic_quantile"]
        assert (found.statistic, found.p_value) == approx((statistic, stats.chi2.sf(statistic, 5)))


@pytest.mark.parametrize("losses", [[0] * 49 + [2.5], [3, 4, 5.5], [0, 2.4, 3, 9, 2.6]])
def test_berkowitz_agrees_with_scipys_censored_fit(losses):
    z, cutoff = -np.array(losses), stats.norm.ppf(0.01)
    seen, hidden = z[z < cutoff], np.full(np.sum(z >= cutoff), cutoff)
    fitted = stats.norm(*stats.norm.fit(stats.CensoredData(seen, right=hidden)))
    free, null = (law.logpdf(seen).sum() + law.logsf(hidden).sum() for law in (fitted, stats.norm))
    found = assessed(normal(losses)).tests["berkowitz"]
    assert found.statistic == approx(2 * (free - null), abs=1e-4)


def test_berkowitz_without_a_breach_is_kupiecs_ratio():
    assert assessed(normal(np.zeros(250))).tests["berkowitz"].statistic == approx(-500 * log(0.99))


def test_du_escanciano_by_hand():
    # Two losses breach a half and nine tenths of the levels beyond 90%.
    forecasts = normal(stats.norm.isf([0.05, 0.01, *[0.5] * 18]), level=0.9)
    z = (1.4 / 20 - 0.05) / np.sqrt(0.1 * (1 / 3 - 0.1 / 4) / 20)
    found = assessed(forecasts).tests["du_escanciano"]
    assert (found.statistic, found.p_value) == approx((z, 2 * stats.norm.sf(z)))


def test_exceedance_residuals_agree_with_all_resamples():
    residuals = np.array([-0.2, 0.1, 0.35, 0.5, 1.3])
    forecasts = Forecasts(0.9, 2 + residuals, np.ones(5), np.full(5, 2.0))
    t = stats.ttest_1samp(residuals, 0).statistic
    every = (residuals - residuals.mean())[np.indices([5] * 5).reshape(5, -1)]
    reached = every.mean(axis=0) >= t * every.std(axis=0, ddof=1) / np.sqrt(5)
    found = assessed(forecasts, significance=0.002).tests["exceedance_residuals"]
    assert found.statistic == approx(t)
    assert found.p_value == approx(reached.mean(), rel=0.1)


@pytest.mark.parametrize("days, level, runs", [(250, 0.975, 8000), (5200, 0.5, 1000)])
def test_acerbi_szekely_agrees_with_simulating_whole_samples(days, level, runs):
    # The second case has enough breaches for the normal limit.
    samples = np.random.default_rng(1).standard_normal((runs, days))
    model = normal(samples[0], level=level)
    z2 = 1 - np.mean(samples * (samples > model.var) / model.es, axis=1) / (1 - level)
    tenth = np.argsort(z2)[runs // 10]
    found = assessed(normal(samples[tenth], level=level)).tests["acerbi_szekely"]
    assert found.statistic == approx(z2[tenth])
    assert found.p_value == approx(0.1, abs=0.025)


def test_acerbi_szekely_gives_its_statistic_without_a_distribution(sp500_returns):
    found = assessed(replace(riskmetrics(sp500_returns, 0.99), tail=None)).tests["acerbi_szekely"]
    assert found.statistic == approx(-1.84156696)  # the Python package shortfall 0.1.0
    assert (found.p_value, found.reject) == (None, None)
    assert "distribution" in found.note


def test_a_simulated_p_value_can_reach_a_strict_significance(sp500_returns):
    tests = assessed(riskmetrics(sp500_returns, 0.99), significance=1e-4).tests
    assert tests["acerbi_szekely"].reject


QUIET = normal(np.zeros(100))
BUSY = normal([3.0, 0, 0, 2.5, 0, 4, 0, 0, 0, 0, 0, 0])


@pytest.mark.parametrize(
    "name, forecasts, reason",
    [
        ("first_failure", QUIET, "no breach"),
        ("time_between_failures", QUIET, "no breach"),
        ("duration", breached_on([5], 100), "two breaches"),
        ("duration", breached_on([10, 50, 90], 100), "longest spell"),
        ("dynamic_quantile", breached_on([2], 10), "11 days"),
        ("berkowitz", replace(BUSY, sf=None), "distribution"),
        ("berkowitz", normal([0, 50]), "no chance"),
        ("berkowitz", normal([3, 3]), "same point"),
        ("du_escanciano", replace(BUSY, sf=None), "distribution"),
        ("exceedance_residuals", QUIET, "two breaches"),
        ("exceedance_residuals", normal([3, 0, 3]), "same distance"),
        ("exceedance_residuals", replace(BUSY, es=None), "an ES"),
        ("exceedance_residuals", replace(BUSY, es=BUSY.es * np.inf), "infinite on 3"),
        ("acerbi_szekely", replace(BUSY, es=BUSY.es * np.inf), "infinite on 12"),
        ("acerbi_szekely", replace(BUSY, var=BUSY.var - 9, es=BUSY.es - 9), "positive ES"),
        ("conditional_calibration", QUIET, "with a breach"),
    ],
)
def test_an_undefined_test_is_null_with_its_reason(name, forecasts, reason):
    found = assessed(forecasts).tests[name]
    assert (found.statistic, found.p_value, found.reject) == (None, None, None)
    assert reason in found.note


def test_a_size_far_from_nominal_is_noted():
    # Kupiec's test rejects no breach and seven or more: 0.99^250 + 1.37% = 9.48%.
    assert "9.48%" in assessed(breached_on([9, 99], 250)).tests["kupiec"].note
    assert assessed(breached_on([9, 99], 1000)).tests["kupiec"].note is None
