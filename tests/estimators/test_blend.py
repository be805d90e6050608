"""blend, and the two volatilities that it rests on."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import genpareto

import varbt
from varbt.core.windows import Windows
from varbt.estimators.blend import Blend
from varbt.estimators.filtered_residuals import GarchPot
from varbt.estimators.memory_weights import at_todays_volatility

RANGED = ["garch-pot:vol=range", "garch-pot:vol=memory", "blend"]


@pytest.fixture(scope="module")
def table(sample_data):
    prices = pd.read_csv(sample_data / "sp500.csv", index_col=0, parse_dates=True)
    return prices[["Open", "High", "Low", "Close"]].iloc[-1100:]


def results(data, methods="blend", command=varbt.estimate, **options):
    return command(data, methods=methods, levels=0.99, **{"window": 1000, **options}).results


def market(days, seed):
    """Losses and ranges of a random walk within each day, and each day's true volatility."""
    rng, log_sigma = np.random.default_rng(seed), np.zeros(days)
    for day in range(1, days):
        log_sigma[day] = 0.97 * log_sigma[day - 1] + 0.12 * rng.normal()
    sigma = 0.01 * np.exp(log_sigma)
    paths = np.pad(rng.normal(size=(days, 50)).cumsum(axis=1), ((0, 0), (1, 0))) / np.sqrt(50)
    return -sigma * paths[:, -1], sigma * np.ptp(paths, axis=1), sigma


@pytest.mark.parametrize("method", [GarchPot("range"), GarchPot("memory"), Blend()])
def test_ranges_bring_the_var_nearer_to_the_truth(method):
    losses, ranges, sigma = np.array([market(1001, seed) for seed in range(60)]).swapaxes(0, 1)
    closes, ranged = (
        np.log(method.fit(Windows(losses[:, :-1], ranges=each)).var(0.99) / (2.326 * sigma[:, -1]))
        for each in (None, ranges[:, :-1])
    )
    assert ranged.std() < 0.9 * closes.std() and abs(ranged.mean()) < 0.15


def test_blend_is_a_third_range_and_two_thirds_memory(table):
    fitted, memory, blend = results(table, RANGED)
    assert (blend.var, blend.es) == approx(
        ((fitted.var + 2 * memory.var) / 3, (fitted.es + 2 * memory.es) / 3)
    )
    assert blend.notes == () and blend.parameters["range_unusable_ranges"] == 0


@pytest.mark.parametrize("horizon", [1, 3])
def test_without_ranges_vol_range_is_gjr_and_says_so(table, horizon):
    for data in (table["Close"], table.assign(High=table["Close"], Low=table["Close"])):
        gjr, ranged = results(data, ["garch-t:vol=gjr", "garch-t:vol=range"], horizon=horizon)
        assert ranged.var == gjr.var and any("highs and lows" in note for note in ranged.notes)


def test_closes_alone_are_nothing_to_remark_on(table):
    (closes,), (flat,) = results(table["Close"]), results(table.assign(High=table["Low"]))
    assert closes.notes == () and closes.var == flat.var and "none is used" in flat.notes[0]


@pytest.mark.parametrize("factor", [0, np.nan, 0.01, 0.5, 1.2])
def test_a_bad_low_is_a_missing_one_and_is_counted(table, factor):
    bad = table.index.isin(table.index[[-300, -40, -1]])
    spoiled, missing = (
        results(table.assign(Low=table["Low"].mask(bad, each * table["Low"])), RANGED)
        for each in (factor, np.nan)
    )
    assert [each.var for each in spoiled] == [each.var for each in missing]
    assert spoiled[0].parameters["unusable_ranges"] == 3 and "last day" in spoiled[2].notes[1]


@pytest.mark.parametrize("days", [5, 35, 500])
@pytest.mark.parametrize("before", [0, 1e-6, 0.01])
def test_ranges_that_start_late_give_a_sane_figure(table, days, before):
    early = np.arange(len(table)) < len(table) - days
    late = table.assign(High=table["High"].mask(early, table["Low"] * (1 + before)))
    assert results(late)[0].var == approx(results(table)[0].var, rel=0.3)


@pytest.mark.parametrize("late", [False, True])
def test_a_spell_of_token_ranges_is_set_aside(table, late):
    # In this calm, each of them alone could be real.
    calm = table[:"2017-09-29"]
    token = (np.arange(len(calm)) >= len(calm) - 40) == late
    width = np.random.default_rng(0).uniform(0.0004, 0.0012, len(calm))
    spoiled, missing = (
        results(calm.assign(High=calm["High"].mask(token, each)), window="all")[0]
        for each in (calm["Low"] * (1 + width), np.nan)
    )
    assert spoiled.var == missing.var


def test_a_high_that_is_filled_forward_does_not_widen_the_range(table):
    stale = table.assign(High=table["High"].mask(table.index > table.index[-21]).ffill())
    (found,) = results(stale)
    assert found.var == approx(results(table)[0].var, rel=0.2)
    assert found.parameters["memory_unusable_ranges"] == 19


def test_a_fund_that_gains_every_day_has_a_negative_var():
    gains = pd.Series(np.random.default_rng(0).normal(2e-4, 2e-5, 1000))
    for found in results(gains, ["garch-pot", "blend"], kind="log-returns"):
        assert found.var == approx(-2e-4 + 2.326 * 2e-5, rel=0.05) and not found.notes


@pytest.mark.parametrize("horizon", [1, 2])
def test_an_estimate_is_the_backtests_forecast_to_the_last_bit(table, horizon):
    # The ranges start within the backtest, so its batch has windows with them and without.
    late = table.assign(High=table["High"].mask(table.index < table.index[-45]))
    (tested,) = results(late, command=varbt.backtest, horizon=horizon, last=24 // horizon)
    for period in (0, -1):
        known = late[: str(tested.forecasts.dates[period])].iloc[:-horizon]
        assert results(known, horizon=horizon)[0].var == tested.forecasts.var[period]
    assert 0 < tested.fallbacks < 24 // horizon


def test_held_parameters_still_read_each_days_range(table):
    daily, held = (
        results(table, "garch-pot:vol=range", varbt.backtest, refit_every=every)[0].forecasts.var
        for every in (1, 10)
    )
    assert np.array_equal(held[::10], daily[::10]) and held == approx(daily, rel=0.1)
    assert not np.array_equal(held, daily)


@pytest.mark.parametrize(
    "method", ["garch-normal", "garch-t", "garch-skew-t", "filtered-historical"]
)
@pytest.mark.parametrize("vol", ["range", "memory"])
def test_independent_normal_returns_get_the_normal_var(method, vol):
    rng = np.random.default_rng(3)
    paths = rng.normal(0, 0.01 / np.sqrt(20), (3000, 20)).cumsum().reshape(3000, 20)
    prices = np.exp([paths[:, 0], paths.max(axis=1), paths.min(axis=1), paths[:, -1]]).T
    dates = pd.bdate_range("2005-01-01", periods=3000)
    table = pd.DataFrame(100 * prices, dates, ["Open", "High", "Low", "Close"])
    for horizon in (1, 10):
        (found,) = results(table, f"{method}:vol={vol}", window="all", horizon=horizon)
        assert found.var == approx(0.02326 * np.sqrt(horizon), rel=0.2)


@pytest.mark.parametrize("spec", ["garch-t:vol=range,engine=arch", "garch-pot:vol=memory,ar=1"])
def test_options_that_do_not_go_together_are_refused(table, spec):
    with pytest.raises(varbt.InputError, match="vol="):
        results(table, spec)


def test_the_chance_beyond_the_var_is_one_less_the_level(losses):
    forecast = Blend().fit(Windows(losses[None]))
    assert forecast.sf(forecast.var(0.99)) == approx(0.01)


def test_a_portfolio_follows_the_member_that_woke_up():
    # The first member was quiet until the last month, so its total's past says little.
    moves = np.random.default_rng(4).normal(0, [0.002, 0.01], (1000, 2))
    moves[-25:, 0] *= 10
    rescaled = at_todays_volatility(moves)
    assert rescaled[:-25].std(axis=0) / moves[:-25].std(axis=0) == approx([7, 1], rel=0.35)


def test_still_and_rarely_moving_series_are_rescaled_to_themselves():
    moves = np.zeros((500, 2))
    moves[[40, 300, 499], 1] = 0.25, -0.25, 0.25
    assert at_todays_volatility(moves) == approx(moves, rel=0.02)


def test_a_portfolio_of_twins_is_either_twin(losses):
    twins = pd.DataFrame({"a": -losses, "b": -losses})
    (both,) = results(twins, kind="log-returns", weights="equal")
    assert both.var == approx(results(twins["a"], kind="log-returns")[0].var, rel=0.02)


@pytest.mark.parametrize("tracking", [0.0003, 0.001])
def test_a_basket_hedged_with_its_index_keeps_only_the_tracking_error(tracking):
    rng = np.random.default_rng(1)
    moves = pd.DataFrame({name: market(1000, seed)[0] for seed, name in enumerate("abcd")})
    moves["index"] = moves.mean(axis=1) + rng.normal(0, tracking, 1000)
    weights = dict.fromkeys("abcd", 0.25) | {"index": -1}
    (found,) = results(moves, kind="simple-returns", weights=weights)
    assert found.var == approx(2.326 * tracking, rel=0.2)


@pytest.mark.parametrize("zero_mean", [False, True])
def test_rounding_decides_nothing_on_paths_with_unchanged_prices(losses, zero_mean):
    rng = np.random.default_rng(0)
    rows = np.where(rng.random(1000) < 0.02, 0, np.asarray(losses)[-1000:])
    rows = rows * (1 + 1e-13 * rng.normal(size=(12, 1000)))
    forecast = Blend().fit(Windows(rows, horizon=10, zero_mean=zero_mean))
    for figures in (forecast.var(0.99), forecast.es(0.99)):
        assert figures == approx(figures[0], rel=1e-10)


def test_the_residuals_tail_keeps_a_variance():
    losses = np.random.default_rng(3).normal(0, 0.001, 250)
    losses[[20, 60, 100, 130, 160]] = [0.004, 0.008, 0.016, 0.03, 0.06]
    methods = ["garch-pot", "ensemble", "blend", "pot"]
    *held, free = results(losses, methods, kind="losses", window=250)
    for row in held:
        assert row.es < 0.06 and "held to 0.49" in "".join(row.notes)
    assert free.parameters["shape"] > 0.5
    # The scale is scipy's, at the shape held.
    residuals, found = GarchPot().volatility(Windows(losses[None])).residuals, held[0].parameters
    excesses = residuals.losses[0] - found["threshold"]
    scale = genpareto.fit(excesses[excesses > 1e-9], fc=0.49, floc=0)[2]
    assert (found["shape"], found["scale"]) == approx((0.49, scale), rel=1e-3)
