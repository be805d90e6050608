import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import varbt
from varbt import InputError


def test_a_limit_that_is_met_exactly_is_kept(seesaw, checked):
    for limit, passed in ((500, True), (499.999999, False)):
        tests, *_ = checked(seesaw(500), kind="pnl", limits=limit)
        assert (tests["var"].value, tests["var"].passed) == (500, passed)
        assert tests["var"].used == 500 / limit


@pytest.mark.parametrize(("side", "lost"), [("long", 1 - np.exp(-0.1)), ("short", np.exp(0.1) - 1)])
def test_a_share_is_the_money_lost(seesaw, checked, side, lost):
    *_, document = checked(seesaw(0.1), side=side, value=1e6, limits=["10%", 1e5])
    share, money = document.results
    assert (share.value, money.value) == approx((lost, 1e6 * lost))
    assert share.passed is money.passed is (side == "long")


@settings(max_examples=8)
@given(st.sampled_from(["normal", "ewma"]), st.integers(1, 20), st.sampled_from([0.95, 0.99]))
def test_books_and_desks_have_the_figures_of_estimate(prices, book, method, horizon, level):
    options = {"positions": book, "by": "desk", "methods": method, "levels": level}
    whole, _, short = varbt.estimate(prices, horizon=horizon, **options).results
    found = varbt.check(prices, horizon=horizon, limits=[1e4, "short=2%"], **options).results
    assert [(row.series, row.value) for row in found] == [
        ("book", whole.var),
        ("Short", approx(short.var_share)),
    ]


def test_the_default_method_is_blend(seesaw):
    assert list(varbt.check(seesaw(days=5), kind="pnl", limits=1).settings["methods"]) == ["blend"]


def test_a_limit_beside_a_regime_takes_its_horizon(seesaw, checked):
    tests, *_ = checked(seesaw(), regime="ucits", limits="15%")
    assert tests["var"].value == tests["absolute_var"].value


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "nothing to check"),
        *[({"limits": bad}, "above zero") for bad in (0, "-2%", "nan", "inf", "1,000", "=5", True)],
        ({"limits": 1e5}, "nothing says what fund is worth"),
        ({"limits": "2%", "kind": "pnl"}, "needs a net value"),
        ({"regime": "ucits", "kind": "levels"}, "needs a net value"),
        ({"limits": {"fnud": "2%"}}, "Did you mean fund"),
        ({"limits": "2%", "methods": ["normal", "ewma"]}, "one method"),
        ({"limits": "2%", "methods": "all"}, "one method"),
        ({"limits": "2%", "levels": [95, 99]}, "one level"),
        ({"limits": "2%", "benchmark": "fund"}, "--benchmark needs --regime ucits or 18f-4"),
        ({"limits": "2%", "years": 5}, "--years needs --regime priips"),
    ],
)
def test_bad_usage_is_refused(seesaw, checked, options, message):
    with pytest.raises(InputError, match=message):
        checked(seesaw(days=300), **options)


def test_an_unknown_desk_is_refused(prices, book, checked):
    with pytest.raises(InputError, match=r"no desk or series 'Short'.*--by"):
        checked(prices, positions=book, limits="Short=1e5")


def test_less_than_a_year_needs_a_window_by_name(seesaw, checked):
    assert checked(seesaw(days=250), limits="2%")[0]["var"].passed
    for window in (None, "all", 250):
        row = checked(seesaw(days=249), limits="2%", window=window)[0]["var"]
        assert row.passed is None and "needs 250" in row.error
    assert checked(seesaw(days=249), limits="2%", window=200)[0]["var"].passed


@pytest.mark.parametrize(("day", "passed"), [("2023-01-13", True), ("2023-01-14", None)])
def test_data_that_end_over_14_days_before_the_check_are_stale(prices, book, checked, day, passed):
    for options in ({"positions": book}, {"kind": "prices", "columns": "AAA"}):
        assert checked(prices, limits="50%", as_of=day, **options)[0]["var"].passed is passed


def test_a_series_is_stale_beside_later_ones(prices, checked):
    table = prices.assign(BBB=prices.BBB[:-20])
    *_, document = checked(table, kind="prices", limits="50%")
    assert [row.passed for row in document.results] == [True, None, True]
    tests, *_ = checked(table, kind="prices", limits="50%", weights="equal")
    assert "portfolio is stale" in tests["var"].error


def test_a_series_of_nothing_but_gaps_is_not_passed_over(prices, checked):
    table = prices.assign(BBB=np.nan)
    with pytest.raises(InputError, match="BBB"):
        checked(table, kind="prices", limits="50%")
    assert checked(table, kind="prices", limits="50%", columns="AAA")[0]["var"].passed


@pytest.mark.parametrize(("rows", "passed"), [(10, True), (11, None)])
def test_prices_that_stand_still_for_over_14_days_are_stale(prices, book, checked, rows, passed):
    frozen = prices[:-rows].reindex(prices.index).ffill()
    for held in ({"positions": book}, {"kind": "prices"}, {"kind": "prices", "weights": "equal"}):
        row = checked(frozen, limits="50%", **held)[0]["var"]
        assert row.passed is passed and (passed or "moved from 2022-12-15" in row.error)
    one_suspended = prices.assign(BBB=frozen.BBB)
    assert checked(one_suspended, positions=book, limits="50%")[0]["var"].passed is passed
    assert checked(frozen.diff()[1:], kind="pnl", limits=50)[0]["var"].passed


@pytest.mark.parametrize(
    ("day", "max_age", "warned"),
    [("2022-12-16", None, False), ("2022-12-15", None, True), ("2022-12-23", 4, True)],
)
def test_old_holdings_get_a_warning(prices, checked, day, max_age, warned):
    held = [{"name": "AAA", "quantity": 3, "date": day}]
    found = checked(prices, positions=held, limits="50%", as_of="2022-12-30", max_age=max_age)[2]
    assert any(f"are of {day}" in each for each in found.warnings) == warned


def test_old_data_get_a_warning_unless_a_past_day_is_meant(seesaw, checked):
    old = seesaw()
    assert "says nothing of today" in checked(old, limits="2%")[2].warnings[0]
    assert checked(old, limits="2%", as_of="2022-12-30")[2].warnings == ()
    fresh = old.set_axis(pd.bdate_range(end=pd.Timestamp.today(), periods=1250, name="Date"))
    assert checked(fresh, limits="2%")[2].warnings == ()
    with pytest.raises(InputError, match="stale"):
        checked(old, limits="2%", max_age=4)


def test_a_desk_alone_is_not_tested_on_a_hole(prices, book, checked):
    holed = prices.assign(BBB=prices.BBB.drop(prices.index[-60:-30]))
    tests, *_ = checked(holed, positions=book, by="desk", limits="Short=1e9")
    assert "BBB is stale" in tests["var"].error


def test_a_method_that_fails_does_not_pass(seesaw, checked):
    tests, *_ = checked(seesaw(), limits="50%", window=5, horizon=9, scaling="overlap")
    assert tests["var"].passed is None and "historical could not be" in tests["var"].error


def test_a_share_needs_a_net_value_above_zero(prices, checked):
    hedged = [{"name": "AAA", "value": 1e6}, {"name": "BBB", "value": -1e6}]
    share, money = checked(prices, positions=hedged, limits=["2%", 1])[2].results
    assert "net value" in share.error and money.passed is False
    given = checked(prices, positions=hedged, limits="2%", value=1e7)[0]["var"]
    assert given.value == approx(money.value / 1e7)


def test_only_less_than_a_hundredth_may_be_unpriced(prices, checked):
    def without(**size):
        rows = [{"name": "AAA", "value": 990_000}, {"name": "ZZZ", **size}]
        return checked(prices, positions=rows, skip_unpriced=True, limits="50%")[0]["var"]

    assert without(value=9999).passed and "leaves out ZZZ" in without(value=9999).notes[0]
    for size, message in [
        ({"value": -1e4}, "1.00% of the gross"),
        ({"quantity": 1}, "unknown size"),
    ]:
        with pytest.raises(InputError, match=message):
            without(**size)
