import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from pytest import approx

import varbt


@pytest.mark.parametrize(("count", "multiplier"), [(4, 3), (5, 3.4), (9, 3.85), (10, 4)])
def test_the_multiplier_follows_the_exceptions(seesaw, checked, count, multiplier):
    tests, figures, _ = checked(seesaw(100, count), kind="pnl", regime="basel", methods=None)
    assert (tests["exceptions"].value, tests["exceptions"].passed) == (count, count <= 4)
    assert figures["multiplier"] == approx(multiplier)
    assert figures["capital"] == approx(multiplier * 10**0.5 * (100 + 300))


def test_capital_reprices_each_days_holdings_in_todays_stress_period(prices, book, checked):
    _, figures, _ = checked(prices, positions=book, regime="basel", window=250)
    (worst,) = varbt.stress(prices, positions=book, levels=99).stressed
    moves, held = prices.pct_change().iloc[:, :2], prices.to_numpy()[-60:, :2] * [300, -100]
    stressed = np.sort(-held @ moves[worst.start : worst.end].to_numpy().T)[:, 247]
    windows = sliding_window_view(moves.to_numpy(), 250, axis=0)[-60:]
    var = np.sort(-np.einsum("dp,dps->ds", held, windows))[:, 247]
    assert (figures["stress_start"], figures["stress_end"]) == (worst.start, worst.end)
    assert (figures["var"], figures["stressed_var"]) == approx(10**0.5 * np.r_[var[-1], worst.var])
    means = var.mean() + stressed.mean()
    assert figures["capital"] == approx(10**0.5 * figures["multiplier"] * means)


def test_the_latest_var_counts_where_it_is_the_greater(prices, checked):
    sizes = ((0, 1), (-1, 1000))
    rows = [{"name": "AAA", "quantity": size, "date": prices.index[day]} for day, size in sizes]
    _, figures, _ = checked(prices, positions=rows, regime="basel")
    assert figures["capital"] == approx(figures["var"] + figures["stressed_var"])


@pytest.mark.parametrize(("side", "value"), [("long", 1e6), ("short", -1e6)])
def test_a_series_with_a_value_is_a_book_of_one(prices, checked, side, value):
    alone = checked(prices, kind="prices", columns="AAA", value=1e6, side=side, regime="basel")
    held = checked(prices, positions=[{"name": "AAA", "value": value}], regime="basel")
    assert alone[1] == approx(held[1])


def test_holdings_without_the_stress_period_give_no_capital(prices, checked):
    table = prices.assign(BBB=prices.BBB[-600:])
    table.iloc[100:110, 0] *= 0.5 ** np.arange(10)
    days = {"BBB": -300, "AAA": -20}
    rows = [{"name": name, "quantity": 1, "date": prices.index[day]} for name, day in days.items()]
    tests, figures, _ = checked(table, positions=rows, regime="basel", window=250)
    assert figures["capital"] is None and "stress period" in tests["figures"].error


def third_worst(table):
    return -1e6 * table.AAA.pct_change().nsmallest(3).iloc[-1]


def young_book(prices, crash):
    table = prices.assign(BBB=prices.BBB[-600:])
    table.iloc[crash : crash + 10, 0] *= 0.9 ** np.arange(10)
    table.iloc[crash + 10 :, 0] *= 0.9**9
    return table, [{"name": "AAA", "value": 1e6}, {"name": "BBB", "value": 1}]


def test_a_young_position_that_hides_a_worse_year_leaves_no_capital(prices, checked):
    table, rows = young_book(prices, 100)
    tests, figures, _ = checked(table, positions=rows, regime="basel", window=250)
    assert figures["capital"] is None and "BBB hides" in tests["figures"].error
    assert f"VaR of {third_worst(table):,.2f}" in tests["figures"].error


def test_a_young_position_that_hides_no_worse_year_is_only_named(prices, book, checked):
    table, rows = young_book(prices, 800)
    _, figures, document = checked(table, positions=rows, regime="basel", window=250)
    assert figures["stressed_var"] == approx(third_worst(table) * 10**0.5, rel=1e-4)
    assert any("earlier history of BBB" in each for each in document.warnings)
    whole = checked(prices, positions=book, regime="basel")[2]
    assert not any("stress period" in each for each in whole.warnings)
