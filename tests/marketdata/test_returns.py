import numpy as np
import pandas as pd
import pytest
from pytest import approx

import varbt

DAYS = pd.bdate_range("2020-01-01", periods=6)
PRICES = pd.Series([100, 110, 99, 104, 91, 95.0], DAYS)
WORST = {"methods": "historical", "levels": 0.9, "window": "all"}


@pytest.mark.parametrize(
    ("kind", "values", "var"),
    [
        ("prices", PRICES, np.log(104 / 91)),
        ("log-returns", np.log(PRICES).diff()[1:], np.log(104 / 91)),
        ("simple-returns", PRICES.pct_change()[1:], np.log(104 / 91)),
        ("percent-returns", 100 * PRICES.pct_change()[1:], np.log(104 / 91)),
        ("pnl", PRICES.diff()[1:], 13),
        ("losses", -PRICES.diff()[1:], 13),
        ("levels", PRICES - 100, 13),
    ],
)
def test_every_kind_finds_the_worst_day(kind, values, var):
    found = varbt.estimate(values, kind=kind, **WORST)
    assert (found.results[0].var, found.inputs[0].observations) == (approx(var), 5)


def test_money_is_the_worst_days_change_in_value():
    long, short = (
        varbt.estimate(PRICES, value=1000, side=side, **WORST) for side in ("long", "short")
    )
    assert (long.results[0].var_value, short.results[0].var_value) == approx((1000 * 13 / 104, 100))


def test_a_bad_price_is_refused_only_where_a_result_uses_it(tmp_path):
    path = tmp_path / "oil.csv"
    PRICES.replace(110, -37.63).rename("Close").to_csv(path, index_label="Date")
    with pytest.raises(varbt.InputError, match=r"oil.csv, line 3: the Close price is -37.63"):
        varbt.estimate(path, methods="historical", window=4)
    found = varbt.estimate(path, methods="historical", window=3, levels=0.5)
    assert "No result uses that row" in " ".join(found.warnings)


def test_a_total_loss_has_no_log_return():
    with pytest.raises(varbt.InputError, match="--kind percent-returns"):
        varbt.estimate([0.4, -1.5, 0.2], kind="simple-returns")


def test_a_pandas_object_is_sorted_and_its_gaps_are_counted():
    found = varbt.estimate(PRICES.replace(99, np.nan)[::-1].tz_localize("Asia/Tokyo"), **WORST)
    assert found.results[0].var == approx(np.log(104 / 91))
    assert found.inputs[0].first_date == "2020-01-01" and "dropped 1" in found.warnings[0]


@pytest.mark.parametrize(
    ("data", "hint"),
    [
        (PRICES.reset_index(drop=True)[::-1], "newest first"),
        (PRICES.set_axis(list("abcdef")), "is not a date"),
        ([1.0, np.inf], "neither a number"),
        ([], "empty"),
        (3, "cannot be read"),
    ],
)
def test_unusable_objects_are_refused(data, hint):
    with pytest.raises(varbt.InputError, match=hint):
        varbt.estimate(data)


def test_a_frame_straight_from_pandas_gives_the_files_result(sample_data):
    path = sample_data / "sp500.csv"
    newest_first = pd.read_csv(path)[::-1]
    numbered = newest_first.set_index(newest_first.Date.str.replace("-", "").astype(int))
    for frame in (newest_first, numbered.drop(columns="Date")):
        (result,) = varbt.estimate(frame, methods="ewma", levels=0.99).results
        assert result.var == approx(varbt.estimate(path, methods="ewma").results[1].var)


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_amounts_whose_squares_would_overflow_are_refused(unit):
    with pytest.raises(varbt.InputError, match="Rescale"):
        varbt.estimate(unit * PRICES.diff()[1:], kind="pnl")


def test_a_negative_price_is_sent_to_levels():
    with pytest.raises(varbt.InputError, match="--kind levels") as error:
        varbt.estimate(PRICES.replace(110, -37.63), **WORST)
    assert "pnl" not in str(error.value)


@pytest.mark.parametrize("command", [varbt.estimate, varbt.interval, varbt.backtest])
def test_levels_give_what_their_changes_give_as_pnl(command):
    levels = np.random.default_rng(0).normal(0, 1, 301).cumsum()
    method = "order-statistic" if command is varbt.interval else "ewma"
    options = {"methods": method, "window": 250, "side": "short"}
    found = command(levels, kind="levels", **options).to_frame()
    assert found.equals(command(np.diff(levels), kind="pnl", **options).to_frame())


def test_levels_become_money_through_a_weight():
    with pytest.raises(varbt.InputError, match="--weights NAME=1000"):
        varbt.estimate(PRICES, kind="levels", value=1000)
    found = varbt.estimate(PRICES, kind="levels", weights="series=1000", **WORST)
    assert found.results[0].var == 13000 and "sum to" not in " ".join(found.warnings)
