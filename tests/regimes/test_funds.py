"""The two rules for funds: ucits and 18f-4."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import norm

import varbt
from varbt import InputError

AT_THE_LIMIT = {"ucits": -np.log(0.8) / np.sqrt(20), "18f-4": -np.log1p(-0.2 / np.sqrt(20))}
both = pytest.mark.parametrize("regime", ["ucits", "18f-4"])


@both
@pytest.mark.parametrize(("excess", "passed"), [(0, True), (1e-9, False)])
def test_the_absolute_limit_is_a_fifth(seesaw, checked, regime, excess, passed):
    tests, *_ = checked(seesaw(AT_THE_LIMIT[regime] + excess), regime=regime)
    assert (tests["absolute_var"].value, tests["absolute_var"].passed) == (approx(0.2), passed)


@both
@pytest.mark.parametrize(("borrowed", "passed"), [(1e6, True), (1e6 + 1, False)])
def test_the_relative_limit_is_twice(prices, checked, regime, borrowed, passed):
    rows = [
        {"name": "AAA", "value": 1e6 + borrowed},
        {"name": "USD", "type": "cash", "quantity": -borrowed},
    ]
    tests, figures, _ = checked(prices, positions=rows, regime=regime, benchmark="aaa")
    assert (tests["relative_var"].value, tests["relative_var"].passed) == (approx(2), passed)
    assert "absolute_var" not in tests
    assert figures.get("days_in_breach", 0) == (0 if passed or regime == "ucits" else 101)  # All.


@pytest.mark.parametrize(("count", "passed"), [(4, True), (5, False)])
def test_four_overshootings_pass_and_five_do_not(seesaw, checked, count, passed):
    returns = seesaw(exceptions=count)
    returns.iloc[-251] = -0.03  # The day before the year.
    row = checked(returns, regime="ucits", levels=95, horizon=5)[0]["overshootings"]
    assert (row.value, row.passed, row.level, len(row.breach_days)) == (count, passed, 0.99, count)
    last = row.breach_days[-1]
    assert last.date == "2022-12-30" and (last.loss, last.var) == approx(-np.expm1([-0.03, -0.01]))


def test_ucits_rescales_its_limit(seesaw, checked):
    tests, *_ = checked(seesaw(), regime="ucits", levels=95, horizon=1)
    assert tests["absolute_var"].limit == approx(0.2 * norm.ppf(0.95) / norm.ppf(0.99) / 20**0.5)


@pytest.mark.parametrize(
    ("regime", "options"),
    [
        ("ucits", {"levels": 94.9}),
        ("ucits", {"levels": 99.1}),
        ("ucits", {"horizon": 21}),
        ("ucits", {"window": 249}),
        ("18f-4", {"levels": 95}),
        ("18f-4", {"horizon": 1}),
        ("18f-4", {"window": 749}),
        ("basel", {"levels": 97.5}),
        ("basel", {"horizon": 5}),
        ("basel", {"window": 249}),
    ],
)
def test_what_a_regime_forbids_is_refused(seesaw, checked, regime, options):
    with pytest.raises(InputError, match=f"--regime {regime} (allows|needs) a --"):
        checked(seesaw(), regime=regime, **options)


def test_a_methods_own_window_is_no_way_round_the_least_history(seesaw, checked):
    with pytest.raises(InputError, match="only its last 255"):
        checked(seesaw(), regime="18f-4", methods="monte-carlo")
    tests, *_ = checked(seesaw(), regime="18f-4", methods="monte-carlo:window=750")
    assert tests["absolute_var"].passed


@pytest.mark.parametrize(
    ("regime", "days", "outcomes"),
    [
        ("ucits", 249, [None, None]),
        ("ucits", 250, [True, None]),
        ("ucits", 499, [True, None]),
        ("ucits", 500, [True, True]),
        ("18f-4", 749, [None]),
        ("18f-4", 750, [True, None]),
        ("18f-4", 770, [True, None]),
        ("18f-4", 771, [True]),
    ],
)
def test_each_test_needs_its_own_history(seesaw, checked, regime, days, outcomes):
    results = checked(seesaw(days=days), regime=regime)[2].results
    assert [row.passed for row in results] == outcomes
    assert all(bool(row.error) == (row.passed is None) for row in results)


def test_the_years_figures_follow_each_evenings_holdings(prices, book, checked):
    table = prices.to_numpy()[:, :2]
    moves, shares = table[1:] / table[:-1] - 1, []
    for day in range(len(table) - 250, len(table)):
        held = table[day] * [300, -100]
        var = np.sort(-moves[day - 300 : day] @ held)[296]
        shares.append(20**0.5 * var / (held.sum() + 20000))
    tests, figures, _ = checked(prices, positions=book, regime="ucits", window=300)
    assert list(figures.values()) == approx([min(shares), max(shares), np.mean(shares)])
    assert tests["absolute_var"].value == approx(shares[-1])


@pytest.mark.parametrize("window", [300, "all"])
def test_overshootings_are_a_backtests_breaches(prices, book, checked, window):
    options = {"positions": book, "methods": "ewma", "window": window}
    (tested,) = varbt.backtest(prices, last=250, levels=99, **options).results
    row = checked(prices, regime="ucits", **options)[0]["overshootings"]
    days = tested.forecasts.dates[tested.forecasts.breaches]
    assert [each.date for each in row.breach_days] == list(map(str, days)) != []


@pytest.mark.parametrize("days", [5, 6, 30])
def test_18f4_warns_after_five_days_in_breach(prices, checked, days):
    rows = [
        {"name": name, "value": value, "date": str(date.date()), "type": kind}
        for date, leverage in ((prices.index[0], 1), (prices.index[-days], 3))
        for name, value, kind in (("AAA", leverage, "asset"), ("USD", 1 - leverage, "cash"))
    ]
    _, figures, document = checked(prices, positions=rows, regime="18f-4", benchmark="AAA")
    assert figures["days_in_breach"] == days
    assert any("report to the board" in each for each in document.warnings) == (days > 5)
    assert (figures["median_ratio"] > 2) == (days > 10)


def test_18f4_counts_a_months_exceptions_without_failing(seesaw, checked):
    tests, figures, _ = checked(seesaw(exceptions=9), regime="18f-4")
    assert figures["exceptions"] == len(tests["absolute_var"].breach_days) == 2
    assert figures["median_var"] == approx(-np.expm1(-0.01) * 20**0.5)
    assert [row.passed for row in tests.values()] == [True]


@pytest.mark.parametrize("choice", [{}, {"columns": "fund"}, {"weights": "equal"}])
def test_a_benchmark_among_series_is_long_and_is_not_tested(seesaw, checked, choice):
    table = seesaw(0.02).join(seesaw(name="index"))
    *_, document = checked(table, regime="18f-4", benchmark="index", side="short", **choice)
    (row,) = document.results
    assert row.value == approx(np.expm1(0.02) / -np.expm1(-0.01))
    assert {each.series for each in document.inputs} == {"fund", "index"}


def test_a_benchmark_may_be_a_member(prices, checked):
    options = {"kind": "prices", "regime": "18f-4", "benchmark": "AAA"}
    assert checked(prices, weights="AAA=1", **options)[0]["relative_var"].value == approx(1)


def test_a_benchmark_keeps_the_currency_that_the_book_gives_it(prices, checked):
    rows = [{"name": "AAA", "quantity": 5, "currency": "USD"}]
    tests, *_ = checked(prices, positions=rows, currency="EUR", regime="18f-4", benchmark="AAA")
    assert tests["relative_var"].value == approx(1)
    assert "priced in USD" in tests["relative_var"].notes[0]


def test_a_benchmarks_later_rows_change_nothing(prices, checked):
    table = prices.assign(AAA=prices.AAA[:-40])
    for held in (
        {"positions": [{"name": "AAA", "value": 1}]},
        {"kind": "prices", "columns": "AAA"},
    ):
        options = {"regime": "18f-4", "benchmark": "BBB", **held}
        assert checked(table, **options)[1] == checked(prices[:-40], **options)[1]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda index: index[:-30], "index is stale"),
        (lambda index: index[-500:], "index has 500 returns"),
        (lambda index: index[::5], "index has 250 returns"),
        (lambda index: index.abs(), "not above zero"),
    ],
)
def test_a_benchmark_that_will_not_do(seesaw, checked, change, message):
    table = seesaw().join(change(seesaw(name="index")))
    row = checked(table, regime="18f-4", benchmark="index")[0]["relative_var"]
    assert row.passed is None and message in row.error


def test_a_missing_benchmark_is_refused(prices, book, checked):
    for held in ({"positions": book}, {"kind": "prices"}, {"kind": "prices", "columns": "AAA"}):
        with pytest.raises(InputError, match="--benchmark: there is no series 'SPX'"):
            checked(prices, regime="ucits", benchmark="SPX", **held)


@pytest.mark.parametrize(
    ("dates", "message"),
    [
        (lambda _: pd.date_range(end="2022-12-30", periods=1400, freq="W-FRI"), "are weekly"),
        (lambda _: pd.date_range(end="2022-12-30", periods=1400, freq="6h"), "several rows for"),
        (lambda days: days.delete(slice(-100, -89)), "no row between"),
        (lambda days: days[:-60].append(days[-60::5]), "Add those that are missing"),
    ],
)
@pytest.mark.parametrize("regime", ["ucits", "basel"])
def test_a_daily_rule_needs_every_day(seesaw, checked, regime, dates, message):
    days = dates(seesaw(days=1400).index).rename("Date")
    *_, document = checked(seesaw(days=len(days)).set_axis(days), regime=regime)
    assert all(message in row.error for row in document.results)


@pytest.mark.parametrize("name", ["sp500", "wti", "stocks"])
def test_real_holidays_are_not_missing_rows(sample_data, checked, name):
    options = {"kind": "prices", "window": 4500, "regime": "18f-4", "methods": "normal"}
    assert not any(row.error for row in checked(sample_data / f"{name}.csv", **options)[2].results)


def test_snapshots_must_cover_the_year_and_be_priced(prices, checked):
    def overshootings(first, unpriced):
        rows = [{"name": "AAA", "value": 99, "date": prices.index[day]} for day in (first, -100)]
        rows.append({"name": "ZZZ", "value": unpriced, "date": prices.index[first]})
        tests, *_ = checked(prices, positions=rows, regime="ucits", skip_unpriced=True)
        assert tests["absolute_var"].error is None
        return tests["overshootings"]

    assert overshootings(-251, 0.99).error is None
    assert "known for 249 days" in overshootings(-250, 0.99).error
    assert "leaves out 1.00% of the gross" in overshootings(-251, 1).error
