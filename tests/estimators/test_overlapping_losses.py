"""`--scaling overlap` under the volatility models."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

import varbt
from varbt.estimators.blend import Blend
from varbt.portfolio.scenarios import SeriesScenarios

OVERLAP = {"kind": "losses", "levels": 0.95, "horizon": 10, "scaling": "overlap", "window": "all"}


@pytest.fixture(scope="module")
def smoothed():
    return np.convolve(np.random.default_rng(2).normal(0, 0.01, 3009), np.ones(10) / 10, "valid")


def follows(row):
    return "from overlapping losses" in "".join(row.notes)


def test_every_method_follows_it(smoothed):
    # Ten days of this moving average weigh 19 shocks as a triangle: 2.6 times the root-of-time σ.
    truth = norm.ppf(0.95) * 0.01 * np.linalg.norm(np.convolve(np.ones(10), np.ones(10) / 10))
    for row in varbt.estimate(smoothed, methods="all", **OVERLAP).results:
        assert follows(row), row.method
        assert 0.6 < row.var / truth < 1.6, row.method


def test_every_interval_follows_it_or_refuses(smoothed):
    rows = varbt.interval(smoothed[:600], methods="all", **OVERLAP).results
    refused = [row for row in rows if not follows(row)]
    assert ["cannot follow --scaling overlap" in row.error for row in refused] == [True]


def test_it_follows_todays_volatility():
    sigma = np.repeat(np.resize([0.01, 0.03], 20), 300)
    losses = sigma * np.random.default_rng(1).normal(size=len(sigma))
    ends = range(2350, 6000, 300)
    windows = SeriesScenarios(losses, overlap=True).windows(ends, 2000, 10, 0)
    ratios = Blend().fit(windows).var(0.95) / (norm.ppf(0.95) * np.sqrt(10) * sigma[ends])
    # Left as they were, the losses would give about 0.75 in wild times and 2.2 in calm ones.
    assert 0.85 < ratios[::2].mean() < 1.15 and 0.85 < ratios[1::2].mean() < 1.3


def test_a_forecast_does_not_depend_on_its_batch(smoothed):
    past = SeriesScenarios(smoothed[:520], overlap=True)
    batch = Blend().fit(past.windows(range(500, 521), 500, 10, 0)).var(0.99)
    assert batch[-1] == Blend().fit(past.latest(500, 10)).var(0.99)[0]


def test_without_a_fit_the_losses_stay_as_they_are():
    (row,) = varbt.estimate(np.full(300, 0.5), methods="blend", **OVERLAP).results
    assert row.var == approx(5) and "not rescaled" in "".join(row.notes)


def test_lags_that_leave_no_run_of_days_are_refused(smoothed):
    options = OVERLAP | {"horizon": 97}
    row, _ = varbt.estimate(smoothed[:100], methods=["garch-t", "normal"], **options).results
    assert "lower ar=" in row.error
