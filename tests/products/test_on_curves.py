"""Bonds, swaps and forwards, against QuantLib in every scenario."""

import numpy as np
import pandas as pd
import pytest
from pricing import quantlib_bonds as ql
from products.generated_fund import (
    BUND,
    CURVES,
    DAYS,
    MARKET,
    MONTHS,
    TODAY,
    UST,
    bond,
    codes,
    forward,
    repriced,
    row,
    run,
    var,
)
from pytest import approx
from scipy.optimize import brentq

import varbt

DAY = TODAY.date()
WITHIN = {"abs": 1e-8 * 1e6}


def dollars(levels, quoting="par"):
    return ql.curve(DAY, MONTHS, levels[UST].to_numpy(), quoting)


def euros(levels):
    return ql.curve(DAY, MONTHS, levels[BUND].to_numpy(), "zero")


def dirty(curve, coupon=4.25, maturity="2031-08-31", frequency=2, z=0.0):
    return 1e6 * ql.dirty_price(ql.bond(DAY, coupon, maturity, frequency), curve, z, DAY)


def assert_priced_as(rows, worth, **options):
    found = run(rows, **{"curves": CURVES} | options)
    assert found.book.value == approx(worth(MARKET.iloc[-1]), **WITHIN)
    assert found.results[0].var == approx(repriced(worth), **WITHIN)
    return found


@pytest.mark.parametrize(
    ("coupon", "maturity", "frequency", "quoting"),
    [
        (4.25, "2031-08-31", 2, "par"),  # A coupon falls on the day.
        (7, "2061-11-15", 4, "par"),
        (3, "2028-02-29", 1, "annual"),
        (5, "2024-03-01", 2, "par"),
        (0, "2024-07-11", 2, "zero"),
    ],
)
def test_a_bond(coupon, maturity, frequency, quoting):
    terms = {"coupon": coupon, "maturity": maturity, "frequency": frequency}
    curves = {"USD": f"UST:{quoting}"}
    assert_priced_as([bond(**terms)], lambda e: dirty(dollars(e, quoting), **terms), curves=curves)


def test_a_bond_in_euros_pays_yearly_under_negative_rates():
    assert_priced_as([bond(currency="EUR")], lambda e: e.EURUSD * dirty(euros(e), frequency=1))


def test_a_rows_curve_overrides_its_currencys():
    assert_priced_as([bond(curve="BUND")], lambda e: dirty(euros(e)))


def test_how_a_curve_is_named_changes_no_coupon():
    by_row, by_flag = run([bond(curve="UST")], currency=None), run([bond()], curves=CURVES)
    assert by_row.book.value == by_flag.book.value


def test_a_swap_is_the_clean_price_less_par():
    accrued = 1e4 * ql.bond(DAY, 4, "2033-05-15", 2).accruedAmount(ql.to_date(DAY))
    payer = row("swap", "Payer", -1e6, coupon=4, maturity="2033-05-15")
    assert_priced_as([payer], lambda e: 1e6 + accrued - dirty(dollars(e), 4, "2033-05-15"))


@pytest.mark.parametrize("currency", ["USD", "EUR"])
def test_a_forward_on_two_curves(currency):
    def worth(levels):
        day = ql.to_date("2025-03-31")
        legs = levels.EURUSD * euros(levels).discount(day) - 1.22 * dollars(levels).discount(day)
        return 1e6 * legs / (levels.EURUSD if currency == "EUR" else 1)

    assert "forward.undiscounted" not in codes(
        assert_priced_as([forward()], worth, currency=currency)
    )


def test_a_forward_without_curves_says_so():
    found = assert_priced_as([forward()], lambda e: 1e6 * (e.EURUSD - 1.22), curves=())
    assert "forward.undiscounted" in codes(found)


@pytest.mark.parametrize(
    ("terms", "spreads", "series", "beta"),
    [
        ({}, "IG", "IG", 1),
        ({"rating": "BB"}, ["IG", "BB=HY"], "HY", 1),
        ({"rating": "AA"}, ["IG", "BB=HY"], "IG", 1),
        ({"spread": "HY", "beta": 0.5}, "IG", "HY", 0.5),
        ({"rating": "AA"}, ["IG", "AA=none"], "IG", 0),
        ({"spread": "none"}, "IG", "IG", 0),
        ({}, (), "IG", 0),
    ],
)
def test_a_price_fixes_a_spread_that_follows_its_series(terms, spreads, series, beta):
    today = MARKET.iloc[-1]
    z = brentq(lambda z: dirty(dollars(today), z=z) - 9e5, -0.1, 0.2, xtol=1e-14)
    found = assert_priced_as(
        [bond(price=90, **terms)],
        lambda e: dirty(dollars(e), z=z + beta * (e[series] - today[series]) / 100),
        spreads=spreads,
    )
    assert ("omitted.credit" in codes(found)) == (beta == 0)


def test_a_price_is_clean_and_a_value_is_not():
    accrued = 1e4 * ql.bond(DAY, 4.25, "2033-05-15", 2).accruedAmount(ql.to_date(DAY))
    for stated in ({"price": 90}, {"value": 9e5 + accrued}):
        found = run([bond(maturity="2033-05-15", **stated)], curves=CURVES)
        assert found.book.value == approx(9e5 + accrued, **WITHIN)


def test_a_value_without_a_face_buys_that_much():
    face = 1e6 * 5e5 / dirty(dollars(MARKET.iloc[-1]))
    assert_priced_as([bond(quantity=None, value=5e5)], lambda e: face / 1e6 * dirty(dollars(e)))


def test_a_bond_with_its_own_prices():
    assert_priced_as([row("bond", "NOTE", 1e6)], lambda e: 1e4 * e.NOTE)


def test_terms_and_a_curve_come_before_its_own_prices():
    assert_priced_as([bond("NOTE")], lambda e: dirty(dollars(e)))


@pytest.mark.parametrize("terms", [{"coupon": None, "maturity": None, "quantity": None}, {}])
def test_one_payment_at_a_stated_duration(terms):
    today = dollars(MARKET.iloc[-1]).discount(2.5)
    found = assert_priced_as(
        [bond(value=1e6, duration=2.5, **terms)], lambda e: 1e6 * dollars(e).discount(2.5) / today
    )
    assert "bond.one-payment" in codes(found)


def test_a_tenor_without_a_past_takes_its_neighbours_moves():
    late, filled = MARKET.copy(), MARKET.copy()
    late.loc[DAYS[:-1], "UST 60M"] = np.nan
    between = MARKET["UST 24M"] + (MARKET["UST 120M"] - MARKET["UST 24M"]) * 36 / 96
    filled["UST 60M"] += between - MARKET["UST 60M"] + (MARKET["UST 60M"] - between).iloc[-1]
    expected = repriced(lambda e: dirty(dollars(e)), data=filled)
    assert var([bond()], data=late, curves=CURVES) == approx(expected, **WITHIN)


@pytest.fixture
def yearly_files(tmp_path):
    """As the Treasury writes them: the newest day first, and a tenor that comes late."""
    for year, rows in MARKET[UST].groupby(DAYS.year):
        rows = rows.rename(columns=lambda name: f"{name[4:-1]} Mo").iloc[::-1, int(year < 2023) :]
        rows.to_csv(tmp_path / f"treasury-{year}.csv", date_format="%m/%d/%Y")
    return sorted(tmp_path.glob("*.csv"))


def test_yearly_files_are_joined(yearly_files):
    options = {"window": 500, "as_of": DAY, "max_age": 3}
    joined = run([bond()], data=yearly_files, curves="USD=treasury-*", **options)
    assert joined.results[0].var == approx(var([bond()], curves=CURVES, **options))
    assert not joined.warnings


def test_a_missing_year_is_no_days_move(yearly_files):
    found = run([bond()], data=yearly_files[::2], curves="USD=treasury-*", window=100)
    assert any("2022-12-30" in each for each in found.warnings)


def test_a_weekly_curve_is_not_taken_for_a_daily_one():
    assert run([bond()], data=MARKET[UST].iloc[4::5], curves="USD=UST").warnings


def test_tenors_that_start_late_or_rest_at_the_floor_are_no_cause_for_warnings(tmp_path):
    curve = MARKET[UST].assign(**{"UST 1M": 0.05})
    curve.loc[DAYS[:-20], "UST 3M"] = np.nan
    curve.to_csv(tmp_path / "curve.csv")
    assert not run([bond()], data=tmp_path / "curve.csv", curves="USD=curve").warnings


def test_a_backtests_outcome_is_the_bond_under_the_next_days_curve():
    later = pd.concat([MARKET, MARKET.iloc[[-9]].set_axis([TODAY + pd.Timedelta(days=1)])])
    found = run([bond()], varbt.backtest, later, curves=CURVES, start=DAYS[-3].date())
    before, after = (dirty(dollars(later.iloc[each])) for each in (-2, -1))
    assert found.results[0].forecasts.losses[-1] == approx(before - after, **WITHIN)
