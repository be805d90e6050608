"""--hedge, against Rockafellar and Uryasev's primal programme."""

import numpy as np
import pytest
from products.generated_fund import MARKET, codes, put, row, run
from pytest import approx
from scipy.optimize import linprog

import varbt
from varbt.risk.allocation import at_todays_volatility

DAYS, BOOK = 200, [row("asset", "AAA", 1000)]
LOSSES = -(MARKET.pct_change() * MARKET.iloc[-1])[-DAYS:]
"""Those of one unit of each series."""


def primal(losses, hedges, level=0.95):
    """The least of t + Σu/((1 − level)·n), with u ≥ losses + x·hedges − t and u ≥ 0."""
    count = hedges.shape[1]
    costs = [*[0] * count, 1, *[1 / ((1 - level) * DAYS)] * DAYS]
    rows = np.hstack([hedges, -np.ones((DAYS, 1)), -np.eye(DAYS)])
    bounds = [(None, None)] * (count + 1) + [(0, None)] * DAYS
    found = linprog(costs, rows, -losses, bounds=bounds)
    return found.fun, found.x[:count]


@pytest.mark.parametrize("names", [["IDX"], ["IDX", "NOTE", "VIX"]])
@pytest.mark.parametrize("by", [None, "type", "factor"])
def test_the_hedge_makes_the_es_least(names, by):
    es, units = primal(1000 * LOSSES.AAA, LOSSES[names])
    found = run(BOOK, hedges=names, window=DAYS, levels=[0.95, 0.9], by=by)
    assert found.results[0].es == approx(es) and "trade.hedge-in-sample" in codes(found)
    assert [each.quantity for each in found.trades] == approx(units)
    assert found.book.value == approx(1e5)


def test_it_comes_on_top_of_the_trades():
    _, units = primal(3000 * LOSSES.AAA, LOSSES[["IDX"]])
    found = run(BOOK, trades="AAA=2000", hedges="IDX", window=DAYS)
    assert [each.quantity for each in found.trades] == approx([2000, *units])


def test_a_method_that_follows_volatility_rescales_the_losses():
    own, index = at_todays_volatility(LOSSES[["AAA", "IDX"]].to_numpy().T)
    found = run(BOOK, hedges="IDX", window=DAYS, methods="ewma")
    assert found.trades[0].quantity == approx(primal(1000 * own, index[:, None])[1][0])


def test_an_unbounded_hedge_is_refused():
    # With no decay, an option that is hedged with its underlying gains on every day.
    data = MARKET.assign(AAA=100 * 1.02 ** (np.arange(len(MARKET)) % 2))
    with pytest.raises(varbt.InputError, match="without end"):
        run([*BOOK, put(volatility=20, id="Put")], data=data, hedges=["Put", "AAA"])


def test_an_idle_hedge_is_refused():
    with pytest.raises(varbt.InputError, match="never moves"):
        run([*BOOK, row("cash", "USD", 5, currency="USD")], hedges="USD")
