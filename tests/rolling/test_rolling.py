import numpy as np
import pytest
from pytest import approx

import varbt
from varbt.distributions import Normal
from varbt.portfolio.scenarios import SeriesScenarios
from varbt.rolling.chunks import count_chunks, cut
from varbt.rolling.forecasting import Job, forecast_chunk
from varbt.validation import TAIL_SHARES


def forecasts(returns, **options):
    options = {"kind": "log-returns", "levels": 0.99, **options}
    found = varbt.backtest(returns, **options).results
    return {each.method: np.array([each.forecasts.var, each.forecasts.es]) for each in found}


@pytest.mark.parametrize(("window", "horizon"), [(500, 1), (500, 4), ("all", 1)])
def test_a_forecast_is_the_estimate_of_the_evening_before_bit_for_bit(
    sp500_returns, window, horizon
):
    returns, options = sp500_returns[:800], {"methods": "all", "window": window, "horizon": horizon}
    rolled = forecasts(returns, last=12, **options)
    before = returns[: -5 * horizon]
    for each in varbt.estimate(before, kind="log-returns", levels=0.99, **options).results:
        assert [each.var, each.es] == rolled[each.method][:, -5].tolist(), each.method


def test_neither_workers_nor_later_rows_change_a_forecast(sp500_returns):
    alone = forecasts(sp500_returns[:1100], window=300, jobs=1)
    together = forecasts(sp500_returns[:1150], window=300, jobs=3, start=sp500_returns.index[333])
    for method, figures in alone.items():
        assert np.array_equal(figures[:, 33:], together[method][:, :-50]), method


@pytest.mark.parametrize(("window", "every"), [(400, 100), (400, 1000), ("all", 50)])
def test_held_parameters_still_follow_the_volatility(sp500_returns, window, every):
    returns, options = sp500_returns[:800], {"methods": "garch-normal:ar=0", "window": window}
    (held,) = forecasts(returns, last=400, refit_every=every, **options).values()
    for day in (0, 99, 100, 270, 399):
        refit = returns[: 400 + day - day % every]
        (fit,) = varbt.estimate(refit, kind="log-returns", levels=0.99, **options).results
        p, variance = fit.parameters, fit.parameters["sigma"] ** 2
        for value in returns[len(refit) : 400 + day]:
            variance = p["omega"] + p["alpha"] * (value - p["constant"]) ** 2 + p["beta"] * variance
        assert held[0, day] == approx(-p["constant"] + 2.326347874 * np.sqrt(variance), rel=1e-4)


def test_periods_do_not_overlap(sp500_returns):
    returns = sp500_returns[:1257]
    (result,) = varbt.backtest(
        returns, kind="log-returns", methods="normal", levels=0.99, horizon=10
    ).results
    assert result.forecasts.returns == approx(
        returns[1000:1250].to_numpy().reshape(25, 10).sum(axis=1)
    )
    assert result.last_date == str(returns.index[1249].date())
    assert [each.observations for each in result.offsets] == [25] * 8 + [24] * 2


def test_a_day_without_a_forecast_is_named(sp500_returns):
    returns = sp500_returns[:900].copy()
    returns[500:] = 0
    pot, historical = varbt.backtest(
        returns, kind="log-returns", methods=["pot", "historical"], levels=0.99
    ).results
    losing_days = (returns < 0).rolling(250).sum().shift()
    assert str(losing_days[losing_days < 10].index[0].date()) in pot.error
    assert (pot.breaches, historical.observations) == (None, 650)


def test_a_chunk_holds_only_the_losses_that_it_needs():
    chunks = list(cut(SeriesScenarios(np.zeros(100_000)), range(1000, 100_000), 1000))
    assert len(chunks) == count_chunks(99_000, 1000)
    assert max(len(chunk.history.losses) for chunk in chunks) == 1256


class Fixed:
    def __init__(self, answer):
        self.answer = answer

    def fit(self, windows):
        return self.answer()


def test_a_faulty_method_costs_only_its_own_result():
    faulty = Fixed(lambda: 1 / 0), Fixed(lambda: Normal(0.0, np.array([1, np.nan, 1])))
    (chunk,) = cut(SeriesScenarios(np.zeros(8)), range(5, 8), 5)
    raised, undefined, (good,) = forecast_chunk(Job((*faulty, Fixed(Normal)), (0.99,)), chunk)
    assert "ZeroDivisionError" in raised.message and undefined.window == 1
    assert good.var == approx([2.326348] * 3)


def test_the_slices_of_the_tail_average_to_the_es():
    (chunk,) = cut(SeriesScenarios(np.zeros(6)), range(5, 6), 5)
    ((figures,),) = forecast_chunk(Job((Fixed(Normal),), (0.95,), tail_shares=TAIL_SHARES), chunk)
    assert figures.tail @ TAIL_SHARES == approx(figures.es)
    assert 1.645 < figures.tail[0, 0] < 1.96 < figures.tail[0, 1] and figures.sf == 0.5


def test_a_long_tail_is_summed_alike_in_any_batch():
    returns = np.random.default_rng(0).standard_t(4, 20_008)
    options = {"methods": ["historical", "normal", "ewma"], "levels": 0.5, "window": 20_000}
    alone, together = (forecasts(returns, last=last, **options) for last in (1, 8))
    for method, figures in alone.items():
        assert figures[:, -1].tolist() == together[method][:, -1].tolist(), method
