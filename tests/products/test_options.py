"""Options in a book, against Black and Scholes or QuantLib in every scenario."""

import numpy as np
import pytest
import QuantLib
from pricing import quantlib_bonds as ql
from products.generated_fund import (
    BUND,
    CURVES,
    DAYS,
    MARKET,
    MONTHS,
    TODAY,
    UST,
    black_put,
    bond,
    codes,
    put,
    repriced,
    row,
    run,
    var,
)
from pytest import approx

import varbt

LEFT = 113
"""The days to the put's expiry."""
SHORT = [put(volatility=25)]


def short_put(levels, days=LEFT):
    return -1000 * black_put(levels.AAA, 0.25, days)


def american_put(spot, volatility=0.25):
    QuantLib.Settings.instance().evaluationDate = day = ql.to_date(TODAY.date())
    flat = (QuantLib.FlatForward(day, each, ql.ACTUAL_365) for each in (0.01, 0.06))
    process = QuantLib.BlackScholesMertonProcess(
        QuantLib.QuoteHandle(QuantLib.SimpleQuote(spot)),
        *map(QuantLib.YieldTermStructureHandle, flat),
        QuantLib.BlackVolTermStructureHandle(
            QuantLib.BlackConstantVol(day, ql.EVERY_DAY, volatility, ql.ACTUAL_365)
        ),
    )
    option = QuantLib.VanillaOption(
        QuantLib.PlainVanillaPayoff(QuantLib.Option.Put, 105),
        QuantLib.AmericanExercise(day, day + LEFT),
    )
    option.setPricingEngine(QuantLib.QdFpAmericanEngine(process))
    return option.NPV()


@pytest.mark.parametrize("stated", ["volatility", "price"])
def test_an_american_put_that_hedges_shares(stated):
    terms = {"volatility": 25} if stated == "volatility" else {"price": american_put(100)}
    hedge = put(1000, strike=105, rate=6, dividend=1, exercise="american", **terms)
    found = run([row("asset", "AAA", 600), hedge])
    assert found.book.value == approx(60_000 + 1000 * american_put(100), abs=5)
    expected = repriced(lambda e: 600 * e.AAA + 1000 * american_put(e.AAA))
    assert found.results[0].var == approx(expected, abs=0.5)


@pytest.mark.parametrize("stated", ["price", "value"])
def test_a_volatility_is_implied(stated):
    price = black_put(100, 0.25, LEFT)
    held = put(-10, multiplier=100, **{stated: price * (1 if stated == "price" else -1000)})
    assert var([held]) == approx(repriced(short_put))


def test_a_price_that_no_volatility_gives_takes_the_nearest():
    found = run([put(1, strike=120, price=15)])
    assert found.book.value == approx(20) and "option.impossible-price" in codes(found)


def test_an_american_put_at_its_payoff_is_not_called_impossible():
    found = run([put(1, strike=150, price=50, rate=5, exercise="american")])
    assert found.book.value == approx(50) and "option.impossible-price" not in codes(found)
    assert "option.no-time-value" in codes(found)


@pytest.mark.parametrize(("expiry", "days"), [("2024-03-15", 15), ("2024-06-21", LEFT)])
@pytest.mark.parametrize("flag", ["VIX", {"AAA": "VIX"}])
def test_a_volatility_follows_a_power_of_its_index(expiry, days, flag):
    power = min(1, (30 / days) ** 0.45)
    expected = repriced(lambda e: -1000 * black_put(e.AAA, 0.25 * (e.VIX / 20) ** power, days))
    found = run([put(volatility=25, expiry=expiry)], volatilities=flag)
    assert found.results[0].var == approx(expected) and "omitted.volatility" not in codes(found)


@pytest.mark.parametrize(
    ("terms", "names", "quoting"), [({}, UST, "par"), ({"curve": "BUND"}, BUND, "zero")]
)
def test_an_empty_rate_is_the_curves(terms, names, quoting):
    def worth(levels):
        curve = ql.curve(TODAY.date(), MONTHS, levels[names].to_numpy(), quoting)
        rate = -np.log(curve.discount(LEFT / 365)) * 365 / LEFT
        return -1000 * black_put(levels.AAA, 0.25, LEFT, rate=rate)

    assert var([put(volatility=25, **terms)], curves=CURVES) == approx(repriced(worth))


def test_a_stated_rate_stands_beside_a_curve():
    assert var([put(volatility=25, rate=0)], curves=CURVES) == approx(repriced(short_put))


def test_a_label_in_a_column_named_curve_is_no_curve():
    assert var([put(volatility=25, curve="front end")]) == approx(repriced(short_put))


@pytest.mark.parametrize(("horizon", "passed"), [(1, 1), (2, 4), (10, 14)])
@pytest.mark.parametrize(("expiry", "days"), [("2024-03-08", 8), ("2024-06-21", LEFT)])
def test_theta_reprices_so_many_weekdays_later(horizon, passed, expiry, days):
    def worth(levels, passed=0):
        return 1000 * black_put(levels.AAA, 0.25, days - passed, strike=100)

    held = [put(1000, strike=100, volatility=25, expiry=expiry)]
    found = var(held, theta=True, horizon=horizon, scaling="overlap")
    assert found == approx(repriced(worth, horizon, lambda e: worth(e, passed)))


def test_theta_is_in_a_backtests_outcomes():
    found = run(SHORT, varbt.backtest, theta=True, start=DAYS[-6].date()).results[0].forecasts
    worths = [short_put(MARKET.loc[day], LEFT + (TODAY - day).days) for day in DAYS[-7:]]
    assert found.losses == approx(-np.diff(worths))


def test_decay_that_is_left_out_names_the_flag():
    held = [put(1000, strike=100, volatility=40, expiry="2024-03-05")]
    assert "book.decay-left-out" in codes(run(held))
    assert "book.decay-left-out" not in codes(run(held, theta=True)) | codes(run(SHORT))


def curvature(horizon):
    """The delta's size cancels."""
    book, delta = short_put, lambda e: e.AAA
    return repriced(book, horizon) / repriced(book) / (repriced(delta, horizon) / repriced(delta))


@pytest.mark.parametrize("method", ["historical", "normal", "ewma"])
def test_a_scaled_figure_is_multiplied_by_the_curvature(method):
    options = {"methods": method, "drift": "zero"} if method == "normal" else {"methods": method}
    (day,), (longer,) = (run(SHORT, horizon=each, **options).results for each in (1, 5))
    assert longer.parameters["curvature"] == approx(curvature(5))
    assert (longer.var, longer.es) == approx(curvature(5) * 5**0.5 * np.array([day.var, day.es]))


def test_curvature_is_in_every_command():
    options = {"horizon": 5}
    expected = curvature(5) * 5**0.5 * repriced(short_put)
    found = run([*SHORT, row("cash", "USD", 1e5)], by="type", **options).results[0]
    assert found.var == approx(expected)
    assert (found.contributions["put"].var, found.contributions["put"].alone) == approx(
        (expected, expected)
    )
    (limit,) = run(SHORT, varbt.check, limits=1e6, **options).results
    assert limit.value == approx(expected)
    (bounds,) = run(SHORT, varbt.interval, methods="order-statistic", **options).results
    assert bounds.estimate == approx(expected)


def test_a_backtest_has_each_days_curvature():
    found = run(SHORT, varbt.backtest, horizon=5, start=DAYS[-20].date()).results[0].forecasts
    eve = DAYS[DAYS.get_loc(found.dates[-1]) - 5].date()
    (expected,) = run(SHORT, horizon=5, as_of=eve).results
    assert found.var[-1] == approx(expected.var) and expected.parameters["curvature"] > 1


def test_repriced_losses_and_books_without_options_need_no_curvature():
    (found,) = run(SHORT, horizon=5, scaling="overlap").results
    assert found.var == approx(repriced(short_put, 5)) and "curvature" not in found.parameters
    assert var([bond()], curves=CURVES, horizon=4) == approx(2 * var([bond()], curves=CURVES))
