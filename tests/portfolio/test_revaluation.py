"""A book's figures against the manual's formulas."""

import numpy as np
import pytest
from pytest import approx

import varbt
from varbt.numerics import black


def stocks(sizes):
    currencies = {"AAA": "USD", "BBB": "EUR", "LON": "GBX"}
    pairs = zip(currencies.items(), sizes, strict=True)
    return [{"name": name, "quantity": size, "currency": code} for (name, code), size in pairs]


@pytest.mark.parametrize("currency", ["USD", "EUR", "GBP"])
def test_every_type_is_repriced_as_the_formulas_say(on_book, plain, mixed, currency):
    parts = plain.scenarios(mixed, currency)
    (row,) = on_book(mixed, currency=currency).results
    assert row.var == approx(plain.var(parts.sum(axis=1)))
    assert {k: v.alone for k, v in row.contributions.items()} == approx(
        dict(parts.apply(plain.var))
    )


def test_overlap_reprices_under_moves_over_the_horizon(on_book, plain, mixed):
    (row,) = on_book(mixed, horizon=5, scaling="overlap").results
    assert row.var == approx(plain.var(plain.scenarios(mixed, step=5).sum(axis=1)))


@pytest.mark.parametrize("horizon", [1, 3])
def test_a_backtest_scores_each_evenings_holdings(on_book, plain, mixed, horizon):
    daily = on_book(mixed, varbt.backtest, last=4, horizon=horizon).results[0].forecasts
    table = plain.levels(mixed)
    for day, var, loss in zip(daily.dates, daily.var, daily.losses, strict=True):
        eve, later = table[:day].iloc[-1 - horizon], table.loc[day]
        assert loss == approx(plain.losses(mixed, "USD", eve, eve, later).sum(axis=1)[0])
        assert var == on_book(mixed, as_of=eve.name, horizon=horizon).results[0].var


def test_the_value_and_its_shares(on_book, market):
    last = market.ffill().iloc[-1]
    found = on_book(stocks([10, -5, 100]))
    values = [10 * last.AAA, -5 * last.BBB * last.EURUSD, last.LON * last.GBPUSD]
    assert [each.value for each in found.book.positions] == approx(values)
    assert (found.book.value, found.book.gross) == approx((sum(values), np.abs(values).sum()))
    assert found.results[0].var_share == approx(found.results[0].var / sum(values))
    (row,) = on_book(stocks([10, -5, 100]), value=1e4).to_dict()["results"]
    assert row["var_share"] == approx(row["var"] / 1e4) and "var_value" not in row
    assert on_book(stocks([-10, -5, 1])).results[0].var_share is None


def test_option_prices_agree_with_quantlib():
    quantlib = pytest.importorskip("QuantLib")
    rng = np.random.default_rng(1)
    signs, strikes, spreads = (
        rng.choice([-1.0, 1], 200),
        rng.uniform(20, 300, 200),
        rng.uniform(0.001, 2, 200),
    )
    kinds = {1: quantlib.Option.Call, -1: quantlib.Option.Put}
    cases = zip(signs, strikes, spreads, strict=True)
    expected = [quantlib.blackFormula(kinds[sign], k, 100.0, s) for sign, k, s in cases]
    assert black(signs, np.full(200, 100.0), strikes, spreads) == approx(expected, abs=1e-10)


def test_every_method_runs_on_a_book(on_book, mixed):
    for command, options in [(varbt.backtest, {"last": 2}), (varbt.interval, {})]:
        rows = on_book(mixed, command, methods="all", **options).results
        assert {(row.series, row.error) for row in rows} == {("book", None)}


def test_desks_share_the_books_days(on_book, plain, mixed):
    parts = plain.scenarios(mixed)
    rows = {row.series: row for row in on_book(mixed, by="DESK").results}
    assert list(rows) == ["book", "Stocks", "Cash", "Hedges"]
    assert rows["Cash"].var == approx(plain.var(parts.GBP + parts.YLD))
    assert rows["book"].contributions["Cash"].alone == approx(rows["Cash"].var)
    assert [row.series for row in on_book(mixed, by="currency").results][1:3] == ["USD", "GBX"]
