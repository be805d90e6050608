import numpy as np
import pandas as pd
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from pytest import approx

import varbt
from varbt import InputError


def shocked(on_book, rows, shocks, **options):
    return on_book(rows, varbt.stress, shocks=shocks, **options).results[0].contributions


def test_a_period_is_replayed_on_todays_holdings(on_book, plain, mixed):
    table = plain.levels(mixed)
    ends = table.loc["2019-03-01"], table.loc["2019-06-14"]
    expected = plain.losses(mixed, "EUR", table.iloc[-1], *ends).iloc[0]
    (row,) = on_book(mixed, varbt.stress, currency="EUR", periods="2019-03-03:2019-06-15").results
    assert (row.start, row.end, row.loss) == ("2019-03-01", "2019-06-14", approx(expected.sum()))
    assert row.contributions == approx(dict(expected))


def test_the_worst_runs_do_not_overlap(on_book, plain, mixed):
    rows = [r for r in on_book(mixed, varbt.stress, horizon=10).results if r.kind == "worst"]
    losses = [row.loss for row in rows]
    assert losses[0] == approx(plain.scenarios(mixed, step=10, window=999).sum(axis=1).max())
    assert len(rows) == 5 and losses == sorted(losses, reverse=True)
    days = np.ravel(sorted((row.start, row.end) for row in rows)).tolist()
    assert days == sorted(days)


def test_the_stressed_year(on_book, plain, mixed):
    losses = plain.scenarios(mixed, window=999).sum(axis=1)
    years = np.sort(sliding_window_view(losses, 250))
    best = np.lexsort((-years[:, 238:].sum(axis=1).round(6), -years[:, 237].round(6)))[0]
    (year,) = on_book(mixed, varbt.stress).stressed
    assert year.var == approx(years[best, 237])
    assert year.start == f"{plain.levels(mixed).index[best + 1]:%F}"


def test_a_crisis_before_a_listing_names_it(on_book, market):
    data = market.assign(NEW=market.BBB["2020-03":])
    rows = {r.scenario: r for r in on_book({"AAA": 1, "NEW": 1}, varbt.stress, data=data).results}
    assert rows["Covid 2020"].loss is None and "NEW" in rows["Covid 2020"].error
    assert "ends on" in rows["Rate rises 2022"].error


def test_shocks_by_type(on_book, mixed, market):
    found = shocked(on_book, mixed, {"YLD": "+100bp", "OIL": -5, "bbb": "-10%"})
    last = market.iloc[-1]
    assert found["YLD"] == approx(5e4 * (0.07 - 60e-4 / 2)) and found["OIL"] == approx(1500)
    assert found["BBB"] == approx(-10 * last.BBB * last.EURUSD) and found["put"] == 0
    assert shocked(on_book, mixed, "VOL=+50%")["put"] > 0


@pytest.mark.parametrize(
    ("shocks", "euro", "pound"),
    [
        (["EURUSD=+5%"], 0.05, 0.05),
        (["USDEUR=+25%"], -0.2, 0),
        (["EURUSD=+5%", "GBPUSD=-2%"], 0.05, -0.02),
    ],
)
def test_a_shock_moves_the_second_currency_against_all(on_book, market, shocks, euro, pound):
    cash = [{"name": code, "type": "cash", "quantity": 1} for code in ("EUR", "GBP")]
    last = market.iloc[-1]
    assert shocked(on_book, cash, shocks) == approx(
        {"EUR": -euro * last.EURUSD, "GBP": -pound * last.GBPUSD}
    )


def test_others_follow_by_regression(on_book, market):
    changes = np.log(market[["BBB", "VOL", "GBPUSD"]]).diff()[-200:].to_numpy()
    slopes = np.linalg.lstsq(np.c_[changes[:, 1:], np.ones(200)], changes[:, 0])[0][:2]
    found = shocked(on_book, [{"name": "BBB", "value": 1}], ["VOL=-30%", "GBPUSD=2%"], follow=True)
    assert found["BBB"] == approx(-np.expm1(slopes @ np.log([0.7, 1.02])))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"shocks": "NOPE=-1%"}, "no series NOPE"),
        ({"shocks": "AAA=-101%"}, "below zero"),
        ({"shocks": "AAA=-20"}, "percentage"),
        ({"shocks": "YLD=1%"}, "basis points"),
        ({"shocks": "AAA"}, "NAME=-20%"),
        ({"shocks": ["AAA=1%", "aaa=2%"]}, "twice"),
        ({"shocks": ["EURUSD=1%", "USDEUR=2%"]}, "follows from the others"),
        ({"follow": True}, "--shock"),
        ({"periods": "2018-01-01:2019-06-01"}, "starts on 2019-01-01"),
        ({"periods": "2020-06-01:2021-06-01"}, "ends on"),
        ({"periods": ("2020-02-01", "2020-01-01")}, "end after"),
    ],
)
def test_refusals(on_book, mixed, options, words):
    with pytest.raises(InputError, match=words):
        on_book(mixed, varbt.stress, **options)


def test_series_and_weights_are_books_worth_the_value(market):
    prices, period = market[["BBB", "VOL"]], "2019-02-01:2019-08-01"
    moves = prices.loc["2019-08-01"] / prices.loc["2019-02-01"] - 1

    def losses(data, **options):
        return [row.loss for row in varbt.stress(data, periods=period, **options).results]

    assert losses(prices) == approx(list(-moves))
    assert losses(prices.pct_change(), kind="simple-returns", side="short") == approx(list(moves))
    assert losses(prices, weights={"BBB": 0.7, "VOL": 0.3}, value=50) == approx(
        [-50 * moves @ [0.7, 0.3]]
    )
    assert losses(market[["OIL"]], kind="levels") == approx(
        [market.OIL["2019-02-01"] - market.OIL["2019-08-01"]]
    )
    with pytest.raises(InputError, match="needs dates"):
        varbt.stress(pd.Series(prices.BBB.to_numpy()))


@pytest.mark.parametrize("name", ["SPX", "AMD", "NASDAQ", "BTC-USD", "SOL-USD", "XAUUSD"])
def test_a_price_that_is_spelt_like_a_rate_moves_alone(on_book, market, name):
    data = market.rename(columns={"BBB": name, "EURUSD": "USD"})
    rows = [{"name": each, "value": 100, "currency": "USD"} for each in (name, "VOL")]
    euros, options = 100 / market.EURUSD.iloc[-1], {"currency": "EUR", "fx_per": "EUR"}
    found = shocked(on_book, rows, f"{name}=-20%", data=data, **options)
    assert found == approx({name: 0.2 * euros, "VOL": 0})
    found = shocked(on_book, rows, "EURUSD=+25%", data=data, **options)
    assert found == approx({name: 0.2 * euros, "VOL": 0.2 * euros})


def test_a_rate_is_shocked_under_its_own_name_as_under_its_alias(on_book, market):
    data, cash = market.rename(columns={"EURUSD": "DEXUSEU"}), [{"name": "USD", "value": 100}]
    found = shocked(
        on_book, cash, "DEXUSEU=+25%", data=data, currency="EUR", aliases="EURUSD=DEXUSEU"
    )
    assert found["USD"] == approx(20 / market.EURUSD.iloc[-1])


def test_warnings_that_do_not_apply(on_book, market):
    data = market[["BBB", "VOL"]].assign(VOL=market.VOL[:-1])
    assert "a quarter" not in str(on_book({"BBB": 1, "VOL": 1}, varbt.stress, data=data).warnings)
    assert not varbt.stress(market.BBB.rename("BP.L")).warnings


@pytest.mark.parametrize("shock", ["EURUSD=-10%", "fx=-10%"])
def test_a_future_on_a_rate_moves_with_it_under_any_name(on_book, market, tmp_path, shock):
    market.EURUSD.to_csv(path := tmp_path / "fx.csv")
    rows = [{"name": "EUR", "quantity": 9}, {"name": "EURUSD", "type": "future", "quantity": -9}]
    loss = 0.9 * market.EURUSD.iloc[-1]
    assert shocked(on_book, rows, shock, data=path) == approx({"EUR": loss, "EURUSD": -loss})


def test_notes_say_which_currency_moves_and_which_shock_is_idle(on_book):
    (row,) = on_book({"BBB": 1}, varbt.stress, shocks=["EURUSD=+25%", "BBB=1%", "VOL=1%"]).results
    assert row.notes[0].startswith("USD moves -20.00%") and row.notes[1].startswith(
        "VOL=1% moves no"
    )


def test_a_period_that_a_rate_does_not_reach_names_the_rate(on_book, market):
    rows, data = [{"name": "BBB", "value": 1, "currency": "GBP"}], market[["BBB", "GBPUSD"]].copy()
    data.iloc[:100, 1] = np.nan
    with pytest.raises(InputError, match="with the rate GBPUSD"):
        on_book(rows, varbt.stress, data=data, periods="2019-02-01:2019-08-01")


def test_a_rate_that_is_held_as_an_asset_is_shocked_as_a_price(on_book, market):
    data, aliases = market.rename(columns={"EURUSD": "Euro"}), {"EURUSD": "Euro"}
    rows = [{"name": "EUR", "type": "cash", "quantity": 500}, {"name": "Euro", "quantity": 1000}]
    rows.append({"name": "GBP", "type": "cash", "quantity": 900})
    (row,) = on_book(rows, varbt.stress, data, aliases=aliases, shocks="Euro=-10%").results
    assert row.contributions["GBP"] == 0
    assert row.contributions["Euro"] == approx(100 * data.Euro.iloc[-1])
