import numpy as np
import pandas as pd
import pytest

import varbt
from varbt.core.vocabulary import Kind
from varbt.marketdata.suspect_values import find_suspects, mixed_currencies
from varbt.reading.series import Series

RETURNS = np.random.default_rng(0).normal(0, 0.01, 300)
PRICES = 100 * np.exp(RETURNS.cumsum())
DAYS = pd.bdate_range("2018-01-01", periods=300).to_numpy()


def suspects(values, kind="prices", dates=DAYS, name="x", **more):
    return find_suspects(Series(name, Kind(kind), np.array(values, float), dates, **more))


def times(factor, rows):
    prices = PRICES.copy()
    prices[rows] *= factor
    return prices


@pytest.mark.parametrize(
    "values, kind",
    [
        (PRICES, "prices"),
        (PRICES - 100, "levels"),
        (RETURNS, "log-returns"),
        (100 * RETURNS, "percent-returns"),
        (1e6 * RETURNS, "pnl"),
    ],
)
def test_an_ordinary_series_has_none(values, kind):
    assert suspects(values, kind) == []


@pytest.mark.parametrize("kind", ["log-returns", "simple-returns", "percent-returns", "pnl"])
def test_a_bad_tick_is_found_in_what_was_taken_from_the_prices(kind):
    prices = times(0.7, 200)
    simple = prices[1:] / prices[:-1] - 1
    given = {"log-returns": np.log1p(simple), "simple-returns": simple, "pnl": np.diff(prices)}
    (found,) = suspects(given.get(kind, 100 * simple), kind, DAYS[1:])
    assert str(DAYS[200])[:10] in found and "bad tick" in found


def test_a_split_is_given_with_its_date():
    (found,) = suspects(np.where(np.arange(300) < 5, PRICES, PRICES / 2))
    assert "2018-01-08" in found and "split" in found


def test_the_thresholds_are_a_ratio_beyond_1_4_and_five_equal_prices():
    assert not suspects([100, 140, 100, 100, 100, 100], dates=None)
    assert len(suspects([100, 141, 100, 100, 100, 100, 100], dates=None)) == 2


def test_many_findings_of_one_kind_make_one_sentence():
    (found,) = suspects([1, 2] * 10, dates=None)
    assert "16 more" in found


def test_prices_that_are_not_positive_are_passed_over():
    assert suspects([20, 0, 21, -37, 22, 23], dates=None) == []


def test_a_hole_is_given_with_both_ends():
    (found,) = suspects(PRICES[10:], dates=np.delete(DAYS, range(5, 15)))
    assert "2018-01-05 to 2018-01-22" in found


@pytest.mark.parametrize("step, words", [("7D", "7 days"), ("5min", "5 minutes"), ("h", "1 hour ")])
def test_spacing_that_is_not_daily_is_named(step, words):
    dates = pd.date_range("2018-01-01", periods=300, freq=step).to_numpy()
    (found,) = suspects(PRICES, dates=dates)
    assert words in found
    assert suspects(np.abs(np.diff(PRICES, prepend=PRICES[1])), "losses", dates) == []


@pytest.mark.parametrize(
    "values, kind, way_out",
    [
        (100 * RETURNS, "simple-returns", "--kind percent-returns"),
        (RETURNS, "percent-returns", "--kind simple-returns"),
        (PRICES, "log-returns", "--kind prices"),
        (RETURNS, "prices", "--kind"),
        (RETURNS, "levels", "--kind pnl"),
        (1 + RETURNS, "prices", "--kind"),
    ],
)
def test_numbers_of_another_kind_get_the_flag(values, kind, way_out):
    (found,) = suspects(values, kind)
    assert way_out in found


@pytest.mark.parametrize("kind", Kind)
@pytest.mark.parametrize("length", [0, 1, 2])
def test_a_very_short_series_has_none(kind, length):
    assert suspects(PRICES[:length], kind, DAYS[:length]) == []


def test_a_running_total_given_as_pnl_is_suspect_and_sorted_claims_are_not():
    (found,) = suspects(RETURNS.cumsum(), "pnl")
    assert "running total" in found
    assert suspects(np.sort(np.abs(RETURNS)), "losses") == []


@pytest.mark.parametrize("kind", ["prices", "levels"])
@pytest.mark.parametrize("factor", [0.01, 0.85, 1.15, 100])
@pytest.mark.parametrize("row", [1, 150, 298])
def test_a_bad_tick_is_named_once(kind, factor, row):
    (found,) = suspects(times(factor, row), kind)
    assert "bad tick" in found and str(DAYS[row])[:10] in found


def test_bad_ticks_do_not_hide_each_other_or_accuse_the_row_between():
    (found,) = suspects(times(0.8, [100, 102, 110]))
    assert [row for row in range(300) if str(DAYS[row])[:10] in found] == [100, 102, 110]


def test_a_fall_that_stays_or_starts_a_storm_is_no_tick():
    assert suspects(times(0.8, slice(150, None))) == []
    storm = np.r_[RETURNS[:150], -0.15, 0.14, 4 * RETURNS[152:]]
    assert suspects(100 * np.exp(storm.cumsum())) == []


def test_a_wild_last_row_is_questioned_but_a_bad_day_is_not():
    (found,) = suspects(times(0.8, -1))
    assert "last row, 2019-02-22" in found and suspects(times(0.9, -1)) == []


@pytest.mark.parametrize("day", ["2001-09-17", "2007-02-27", "2008-10-13", "2018-02-05"])
def test_a_real_crash_gets_no_warning_on_its_own_evening(sample_data, day):
    found = varbt.estimate(sample_data / "sp500.csv", methods="historical", as_of=day, window=500)
    assert found.warnings == ()


@pytest.mark.parametrize("ratio", [4 / 3, 1.1, 2, 0.1])
def test_a_split_in_the_files_column_is_named_unless_prices_are_adjusted(ratio):
    splits = np.where(np.arange(300) == 5, ratio, 1)
    (found,) = suspects(times(1 / ratio, slice(5, None)), splits=splits)
    assert "own split on 2018-01-08" in found and suspects(PRICES, splits=splits) == []


@pytest.mark.parametrize(
    "name", ["Yield", "DGS10", "^TNX", "10 Yr", "US10Y", "Rate", "USD swap rate", "SOFR", "OAS"]
)
def test_yields_read_as_prices_are_sent_to_levels(name):
    (found,) = suspects(PRICES / 50, name=name, column=name)
    assert "--kind levels" in found and suspects(PRICES / 50, "levels", name=name) == []


@pytest.mark.parametrize(
    ("name", "column"),
    [("High Yield ETF", None), ("eurusd", "Rate"), ("Exchange rate", None), ("F_5y", "Close")],
)
def test_prices_with_like_names_are_not(name, column):
    assert suspects(PRICES / 50, name=name, column=column or name) == []


def test_a_percent_sign_marks_a_yield_whatever_its_name():
    assert "--kind levels" in suspects(PRICES, unit="%")[0]


def test_a_yield_may_rest_but_a_lively_level_may_not():
    assert suspects(np.round(PRICES / 200, 2), "levels") == []
    assert "8 rows" in suspects(np.r_[PRICES[:100], [PRICES[100]] * 8, PRICES[108:]], "levels")[0]


@pytest.mark.parametrize(
    ("name", "kind", "values", "way_out"),
    [
        ("Daily loss", "pnl", RETURNS, "--kind losses"),
        ("P&L", "losses", RETURNS, "--kind pnl"),
        ("Loss", "pnl", -abs(RETURNS), None),
        ("Profit or loss", "pnl", RETURNS, None),
        ("Loss", "losses", RETURNS, None),
    ],
)
def test_a_name_that_says_the_other_sign(name, kind, values, way_out):
    found = suspects(values, kind, name=name)
    assert way_out in found[0] if way_out else found == []


def test_pnl_that_repeats_a_date_is_suspect_and_claims_are_not():
    dates = np.sort(np.r_[DAYS[:299], DAYS[5]])
    (found,) = suspects(RETURNS, "pnl", dates)
    assert "several rows for 2018-01-08" in found and suspects(RETURNS, "losses", dates) == []


@pytest.mark.parametrize(
    "rows", [np.r_[0:200:5, 200:300], np.r_[0:20, 20:300:5], np.r_[0:210:21, 210:300]]
)
def test_spacing_that_changes_is_named(rows):
    (found,) = suspects(PRICES[rows], dates=DAYS[rows])
    assert "spacing changes" in found


def test_nights_are_no_change_of_spacing():
    twice_a_day = (DAYS[:150, None] + np.array([10, 15], "m8[h]")).ravel()
    (found,) = suspects(PRICES, dates=twice_a_day)
    assert "not daily" in found


@pytest.mark.parametrize(
    ("command", "options", "is_used"),
    [
        (varbt.estimate, {"window": 99}, False),
        (varbt.estimate, {"window": 120}, True),
        (varbt.backtest, {"window": 50, "last": 40}, False),
        (varbt.backtest, {"window": 50, "start": "2019-01-15"}, False),
        (varbt.backtest, {"window": 50}, True),
    ],
)
def test_spacing_counts_only_in_the_rows_used(command, options, is_used):
    prices = pd.Series(PRICES, DAYS).iloc[np.r_[0:200:5, 200:300]]
    found = command(prices, methods="normal", levels=0.9, **options)
    assert ("spacing changes" in " ".join(found.warnings)) == is_used


@pytest.mark.parametrize(
    ("units", "differ"),
    [
        ("€ $", True),
        ("USD CAD $", True),
        ("$ USD", False),
        ("€ EUR", False),
        ("£ %", False),
        ("C$ CAD", False),
        ("₩ KRW", False),
        ("p £", False),
        ("kr €", True),
    ],
)
def test_currencies_differ_only_if_no_one_fits_all(units, differ):
    members = [Series(unit, Kind.PRICES, PRICES, unit=unit) for unit in ["", *units.split()]]
    assert (mixed_currencies(members) is not None) == differ


@pytest.mark.parametrize("kind", Kind)
def test_blank_outcomes_are_passed_over(kind):
    values = PRICES if kind.is_level else 100 ** (kind is Kind.PERCENT_RETURNS) * RETURNS
    assert suspects(np.where(np.arange(300) % 7, values, np.nan), kind) == []
    assert suspects(np.full(300, np.nan), kind) == []


def test_forty_nine_series_with_one_fault_give_one_line():
    table = pd.DataFrame({f"S{n}": times(0.5, slice(n + 1, None)) for n in range(49)}, DAYS)
    (line,) = varbt.estimate(table, methods="normal", window="all").warnings
    assert line.startswith("S0: ") and "S1 (2018-01-03)" in line
