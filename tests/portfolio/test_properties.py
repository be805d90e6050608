"""What must hold for any book. Each is drawn from positions of every type, in three currencies."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import varbt

SIZES = st.integers(-9, 9).filter(bool)
BOOKS = st.dictionaries(st.integers(0, 7), SIZES, min_size=2)
"""How many times each of the positions in `mixed` is held."""
METHODS = st.sampled_from(["historical", "normal", "ewma"])
few = settings(max_examples=8)


def times(row, size):
    amount = "value" if "value" in row else "quantity"
    return row | {amount: size * row[amount]}


def held(mixed, book):
    return [times(mixed[which], size) for which, size in book.items()]


@few
@given(st.integers(40, 250), st.integers(5, 90))
def test_a_call_less_a_put_has_the_risk_of_the_stock(on_book, strike, volatility):
    terms = {"name": "AAA", "strike": strike, "expiry": "2021-06-18", "volatility": volatility}
    pair = [terms | {"type": "call", "quantity": 7}, terms | {"type": "put", "quantity": -7}]
    assert on_book(pair).results[0].var == approx(on_book({"AAA": 7}).results[0].var)


@few
@given(BOOKS, METHODS)
def test_doubling_every_position_doubles_the_var(on_book, mixed, book, method):
    rows = held(mixed, book)
    (once,), (twice,) = (
        on_book([times(row, k) for row in rows], methods=method).results for k in (1, 2)
    )
    assert (twice.var, twice.es) == approx((2 * once.var, 2 * once.es), rel=1e-12)


@few
@given(BOOKS, METHODS, SIZES, st.data())
def test_lots_order_and_unused_series_change_nothing(
    on_book, market, mixed, book, method, lot, data
):
    first, *rest = rows = held(mixed, book)
    split = data.draw(st.permutations([times(first, lot), times(first, 1 - lot), *rest]))
    wider = market.reindex(pd.date_range("2018-06-01", "2021-01-01"))
    found = on_book(split, data=wider.assign(UNUSED=-1.0, UNUSED_TOO=np.nan), methods=method)
    assert found.results[0].var == on_book(rows, methods=method).results[0].var
    assert not any("UNUSED" in each for each in found.warnings)


@few
@given(BOOKS, METHODS)
def test_a_position_and_its_opposite_cancel(on_book, mixed, book, method):
    first, *rest = rows = held(mixed, book)
    # A position of next to nothing keeps its series' days in the book.
    without = on_book([times(first, 1e-12), *rest], methods=method).results[0]
    apart = on_book([*rows, times(first, -1) | {"id": "opposite"}], methods=method).results[0]
    assert apart.var == approx(without.var)
    opposites = [times(row, -1) | {"id": f"opposite {i}"} for i, row in enumerate(rows)]
    assert on_book(rows + opposites).results[0].var == approx(0, abs=1e-8)


@few
@given(BOOKS, BOOKS, METHODS, st.integers(300, 400))
def test_later_rows_change_no_earlier_forecast(on_book, market, mixed, book, later, method, days):
    def forecasts(snapshots, data):
        rows = [r | {"date": market.index[day]} for day, b in snapshots for r in held(mixed, b)]
        found = on_book(rows, varbt.backtest, data=data, methods=method)
        return found.results[0].forecasts.var.tolist()

    known = [(260, later), (280, book)]
    earlier = forecasts(known, market[:days])
    assert forecasts([*known, (days + 5, later)], market)[: len(earlier)] == earlier


@pytest.fixture(scope="module")
def scheduler():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, processes=False, host="127.0.0.1", protocol="tcp", dashboard_address=None
    ) as cluster:
        yield cluster.scheduler_address


@settings(max_examples=2)
@given(BOOKS, METHODS, st.integers(2, 8))
def test_any_workers_give_the_same_bytes(on_book, mixed, scheduler, book, method, jobs):
    def run(**where):
        options = {"methods": method, "window": 100, "by": "desk", **where}
        commands = varbt.estimate, varbt.backtest
        return json.dumps([on_book(held(mixed, book), c, **options).to_dict() for c in commands])

    assert run(jobs=1) == run(jobs=jobs) == run(scheduler=scheduler)
