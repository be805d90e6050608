"""Which days count, and which holdings are in force on them."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import varbt
from varbt import InputError

SNAPSHOTS = [
    {"date": "2020-01-15", "name": "AAA", "quantity": 10},
    {"date": "2020-03-07", "name": "LON", "quantity": -20},
    {"date": "2020-05-04", "name": "LON", "quantity": 5},
    {"date": "2020-05-04", "name": "BBB", "quantity": 30},
]


@pytest.mark.parametrize("window", [200, "all"])
def test_each_snapshot_is_forecast_as_on_its_own_evening(on_book, market, window):
    daily = on_book(SNAPSHOTS, varbt.backtest, window=window).results[0].forecasts
    var, profit = (pd.Series(each, daily.dates) for each in (daily.var, daily.returns))
    assert str(daily.dates[0]) == "2020-01-16"
    for day in ("2020-01-16", "2020-03-06", "2020-03-10", "2020-05-04", "2020-05-05"):
        eve = pd.Timestamp(day) - pd.Timedelta(days=1)
        assert var[day] == on_book(SNAPSHOTS, as_of=eve, window=window).results[0].var
    moves = market.ffill().diff()
    assert profit["2020-05-04"] == approx(-20 * moves.LON["2020-05-04"])
    assert profit["2020-05-05"] == approx(moves.loc["2020-05-05", ["LON", "BBB"]] @ [5, 30])


def test_a_snapshots_value_becomes_a_quantity(on_book, market):
    rows = [
        {"date": day, "name": "BBB", "quantity": 1, "value": 900}
        for day in ("2020-01-15", "2020-02-03")
    ]
    assert on_book(rows).book.positions[0].quantity == approx(900 / market.BBB["2020-02-03"])
    with pytest.raises(InputError, match="before the first snapshot"):
        on_book(rows, as_of="2020-01-14")


def test_a_young_purchase_is_refused_only_where_it_is_held(on_book, market):
    young = market.assign(BBB=market.BBB["2020-02":])
    assert on_book(SNAPSHOTS, varbt.backtest, data=young, as_of="2020-05-01").results[0].verdict
    with pytest.raises(InputError, match=r"BBB.*proxy"):
        on_book(SNAPSHOTS, varbt.backtest, data=young)


def test_a_proxy_stands_in_before_the_first_row(on_book, market, plain):
    young = market.assign(NEW=market.BBB["2020-04":], OLD=market.VOL)
    returns = np.log(young).diff()
    joined = returns.NEW.fillna(0.5 * returns.OLD)[-200:]
    found = on_book([{"name": "NEW", "value": 100, "proxy": "OLD", "beta": 0.5}], data=young)
    assert found.results[0].var == approx(plain.var(-100 * np.expm1(joined)))
    assert any("OLD for NEW" in each for each in found.warnings)


def test_weekends_count_only_if_every_position_trades(on_book, market):
    days = pd.date_range("2019-01-01", market.index[-1])
    coin = pd.Series(np.exp(np.random.default_rng(2).normal(0, 0.02, len(days)).cumsum()), days)
    data = market.reindex(days).assign(COIN=coin)
    for book, weekends in [({"COIN": 1}, True), ({"COIN": 1, "BBB": 1}, False)]:
        dates = on_book(book, varbt.backtest, data=data, last=10).results[0].forecasts.dates
        assert (not np.is_busday(dates).all()) == weekends


def test_an_option_is_left_out_from_its_expiry(on_book):
    stock = {"name": "LON", "quantity": 10}
    put = {
        "name": "BBB",
        "type": "put",
        "quantity": -50,
        "strike": 60,
        "expiry": "2020-06-20",
        "volatility": 30,
    }
    both, alone = (
        on_book(each, varbt.backtest).results[0].forecasts for each in ([stock, put], [stock])
    )
    both, alone = (pd.Series(each.var, each.dates) for each in (both, alone))
    assert both["2020-06-22"] == on_book([stock, put], as_of="2020-06-19").results[0].var
    assert both["2020-06-22"] != alone["2020-06-22"]
    assert both["2020-06-23":].tolist() == alone["2020-06-23":].tolist()
    assert any("expired" in each for each in on_book([stock, put]).warnings)


@pytest.mark.parametrize("name", ["BBB", "EURUSD"])
def test_a_stale_level_is_refused_only_where_it_is_used(on_book, market, name):
    book = [{"name": "LON", "quantity": 1}, {"name": "BBB", "quantity": 1, "currency": "EUR"}]
    holed = market.copy()
    holed.loc["2019-03-01":"2019-03-25", name] = np.nan
    assert on_book(book, data=holed).results[0].var > 0
    with pytest.raises(InputError, match=f"{name} is stale"):
        on_book(book, data=holed, window="all")
    holed.loc[holed.index[-3:], name] = np.nan
    assert any("end before" in each and name in each for each in on_book(book, data=holed).warnings)
    with pytest.raises(InputError, match="--max-age"):
        on_book(book, data=holed, max_age=2, as_of=market.index[-1])


def test_a_price_below_zero_needs_absolute_changes(on_book, market):
    assert market.OIL[-200:].min() < 0
    with pytest.raises(InputError, match="absolute"):
        on_book([{"name": "OIL", "type": "future", "quantity": 1}])


def test_cash_alone(on_book, market, plain):
    rate = market.EURUSD.dropna()
    euros = on_book([{"name": "EUR", "type": "cash", "quantity": 100}]).results[0]
    assert euros.var == approx(plain.var(-100 * rate.iloc[-1] * rate.pct_change()[-200:]))
    assert on_book([{"name": "USD", "type": "cash", "quantity": 100}]).results[0].var == 0


def test_markets_that_close_apart_are_sent_to_overlap(on_book, market):
    data, book = (
        market.assign(LATE=market.BBB.shift()),
        [{"name": n, "value": 1} for n in ("BBB", "LATE")],
    )

    def warned(**options):
        return any(
            "--scaling overlap" in each for each in on_book(book, data=data, **options).warnings
        )

    assert warned(horizon=10) and not warned() and not warned(horizon=10, scaling="overlap")


def test_a_desk_is_tested_only_while_it_holds_something(on_book):
    found = on_book(SNAPSHOTS, varbt.backtest, by="name")
    assert {row.series: (row.first_date, row.last_date) for row in found.results} == {
        "book": ("2020-01-16", "2020-08-10"),
        "AAA": ("2020-01-16", "2020-03-06"),
        "LON": ("2020-03-10", "2020-08-10"),  # Its market was closed on the 9th.
        "BBB": ("2020-05-05", "2020-08-10"),
    }
    lately = on_book(SNAPSHOTS, varbt.backtest, by="name", last=20)
    assert [row.series for row in lately.results] == ["book", "LON", "BBB"]
    assert "AAA has nothing at risk from" in str(lately.warnings)
    again = [*SNAPSHOTS, {"date": "2020-05-04", "name": "AAA", "quantity": 1}]
    assert "AAA has nothing at risk on " in str(on_book(again, varbt.backtest, by="name").warnings)
    with pytest.raises(InputError, match="Earlier days lack holdings"):
        on_book(SNAPSHOTS, varbt.backtest, start="2020-01-02")


def test_cash_at_home_is_neither_rejected_nor_a_day_without_a_breach(on_book):
    cash = [{"date": day, "name": "USD", "quantity": 1} for day in ("2019-12-02", "2020-05-04")]
    found = on_book([*cash, *SNAPSHOTS], varbt.backtest, by="type")
    firsts = [(row.series, row.first_date) for row in found.results]
    assert firsts == [("book", "2020-01-16"), ("asset", "2020-01-16")]


def test_intraday_rows_give_a_daily_figure_and_say_so(on_book, market):
    closes = market[["BBB"]].shift(16, freq="h")
    both = pd.concat([closes, closes.shift(-1, freq="h") * 1.01]).sort_index()
    found = on_book({"BBB": 1}, data=both)
    assert found.results[0].var == on_book({"BBB": 1}).results[0].var
    assert len(found.warnings) == 1 and "the last of each" in found.warnings[0]


@pytest.mark.parametrize("terms", [{"name": "BBB"}, {"name": "YLD", "type": "bond", "duration": 5}])
def test_a_value_in_another_currency_stays_that_value(on_book, market, terms):
    rows = [terms | {"value": 1000, "currency": "USD", "value_currency": "GBP"}]
    daily = on_book(rows, varbt.backtest, last=30).results[0].forecasts
    then = on_book(rows, as_of=str(daily.dates[0]))
    assert then.results[0].var == daily.var[1]
    assert then.book.value == approx(1000 * market.GBPUSD[str(daily.dates[0])])


def test_what_was_sold_before_the_start_needs_no_prices(on_book):
    rows = [{"date": "2015-01-02", "name": "GONE", "quantity": 1}, *SNAPSHOTS]
    found, expected = (on_book(e, varbt.backtest, start="2020-01-16") for e in (rows, SNAPSHOTS))
    assert found.results[0].forecasts.var.tolist() == expected.results[0].forecasts.var.tolist()
    with pytest.raises(InputError, match="GONE"):
        on_book(rows, varbt.backtest, start="2020-01-15")


@pytest.mark.parametrize("method", ["historical", "ewma"])
def test_what_was_sold_before_the_last_days_needs_no_prices(on_book, method):
    def forecasts(rows, **options):
        found = on_book(rows, varbt.backtest, methods=method, **options)
        return found.results[0].forecasts.var.tolist()

    rows = [{"date": "2015-01-02", "name": "GONE", "quantity": 1}, *SNAPSHOTS]
    every = forecasts(SNAPSHOTS)
    for last in (3, len(every) - 2):
        assert forecasts(rows, last=last) == every[-last:]
    with pytest.raises(InputError, match="GONE"):
        forecasts(rows, last=len(every) + 1)
    assert forecasts(SNAPSHOTS, horizon=5, last=3) == forecasts(SNAPSHOTS, horizon=5)[-3:]


def test_a_check_needs_prices_for_its_last_year_only(market):
    def check(sold):
        rows = [
            {"date": "2015-01-02", "name": "GONE", "quantity": 1},
            {"date": sold, "name": "BBB", "quantity": 1},
        ]
        return varbt.check(market, positions=rows, limits=100, methods="historical", jobs=1)

    assert check("2019-06-03").results[0].passed
    with pytest.raises(InputError, match="GONE"):
        check("2020-01-02")


def test_one_weekly_series_does_not_make_the_figure_weekly(on_book, market):
    said = str(on_book({"BBB": 1, "VOL": 1}, data=market.assign(VOL=market.VOL[::5])).warnings)
    assert "no row for VOL" in said and "for that period" not in said


@pytest.mark.parametrize(
    ("others", "words"),
    [([], "before the start of the market data"), ([{"name": "AAA", "quantity": 1}], "AAA starts")],
)
def test_cash_is_not_valued_before_the_market_data(on_book, others, words):
    with pytest.raises(InputError, match=words):
        on_book([{"name": "USD", "type": "cash", "quantity": 5}, *others], as_of="2018-01-01")
