import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import norm

import varbt
from varbt.risk.allocation import within_alone

VALUES = {"A": 500.0, "B": 300.0, "C": -200.0}
BOOK = [{"name": name, "value": value} for name, value in VALUES.items()]


@pytest.fixture(scope="module")
def prices():
    rng = np.random.default_rng(3)
    moves = 0.01 * (rng.standard_t(5, (401, 3)) + rng.standard_normal((401, 1)))
    moves[-15:, 1] *= 4
    return pd.DataFrame(
        np.exp(moves.cumsum(0)), pd.bdate_range("2020-01-01", periods=401), list(VALUES)
    )


@pytest.fixture(scope="module")
def parts(prices):
    return -prices.pct_change()[1:] * VALUES


def run(prices, methods, **options):
    return varbt.estimate(prices, methods=methods, levels=0.95, window=400, **options).results


def field(row, name):
    return [getattr(each, name) for each in row.contributions.values()]


def shares(parts):
    """The parts' proportions in the fewest worst days whose mean loss is at most the VaR."""
    worst = parts.sum(axis=1).sort_values(ascending=False)
    enough = parts.loc[worst.index[: np.argmax(worst.expanding().mean() <= worst.iloc[20]) + 1]]
    return enough.sum() / enough.sum().sum()


def test_scenarios_split_the_historical_figures(prices, parts):
    (row,) = run(prices, "historical", positions=BOOK)
    assert field(row, "var") == approx(list(row.var * shares(parts)))
    assert field(row, "es") == approx(list(parts.loc[parts.sum(axis=1).nlargest(20).index].mean()))


def test_a_method_that_follows_volatility_rescales_each_part(prices, parts):
    squares = pd.concat([(parts**2).mean().to_frame().T, parts**2])
    sigma = np.sqrt(squares.ewm(alpha=0.06, adjust=False).mean().to_numpy())
    (row,) = run(prices, "ewma", positions=BOOK)
    assert field(row, "var") == approx(list(row.var * shares(parts * sigma[-1] / sigma[:-1])))


@pytest.mark.parametrize("drift", ["sample", "zero"])
def test_normal_has_eulers_closed_form(prices, parts, drift):
    covariances = parts.cov().sum()
    spread = 2 * norm.ppf(0.95) * covariances / np.sqrt(covariances.sum())
    (row,) = run(prices, "normal", positions=BOOK, horizon=4, drift=drift)
    assert field(row, "var") == approx(list(spread + 4 * parts.mean() * (drift == "sample")))


@pytest.mark.parametrize("options", [{}, {"horizon": 3, "scaling": "overlap", "drift": "zero"}])
@pytest.mark.parametrize("holding", ["positions", "weights"])
def test_alone_and_without_are_runs_of_their_own(prices, holding, options):
    def on(names):
        held = {
            "positions": [e for e in BOOK if e["name"] in names],
            "weights": {n: VALUES[n] / 600 for n in names},
        }
        methods = "all" if not options else ["historical", "student-t", "garch-normal", "blend"]
        return run(prices, methods, **{holding: held[holding]}, **options)

    for row, alone, without in zip(on("ABC"), on("C"), on("AB"), strict=True):
        part = row.contributions["C"]
        assert (part.alone, part.without) == approx((alone.var, without.var), rel=1e-4), row.method
        assert (sum(field(row, "var")), sum(field(row, "es"))) == approx((row.var, row.es))


def test_weights_in_money_sum_to_the_whole(prices):
    (row,) = run(prices, "pot", weights="equal", value=1e6, side="short")
    assert (sum(field(row, "var_value")), sum(field(row, "es_value"))) == approx(
        (row.var_value, row.es_value)
    )


def test_a_perfect_hedge_has_none(prices):
    (row,) = run(
        prices, "historical", positions=[{"name": "A", "value": v, "id": str(v)} for v in (5, -5)]
    )
    assert row.contributions is None and "nearly nothing" in row.notes[0]


def test_a_part_that_a_method_fails_on_costs_only_its_own_figure(prices):
    data = prices.assign(C=np.where(np.arange(401) < 200, 1.0, 1.1))
    (row,) = run(data, "pot", positions=[*BOOK, {"name": "USD", "type": "cash", "quantity": 9}])
    alone = field(row, "alone")
    assert alone[0] > 0 and alone[1] > 0 and alone[2:] == [None, 0]
    assert any("no figure for some parts" in each for each in row.notes)


@given(st.lists(st.tuples(st.integers(-99, 99), st.integers(-9, 99)), min_size=1, max_size=6))
def test_contributions_are_held_to_their_figures_alone(pairs):
    before, alone = np.array(pairs).T / 7
    after = within_alone(before, alone)
    assert after.sum() == approx(before.sum(), abs=1e-9)
    if (before <= alone).all() or alone.sum() < before.sum() - 1e-9:
        assert (after == before).all()
    else:
        assert (after <= alone).all()


def test_a_figure_alone_may_be_infinite_or_unknown():
    alone = np.array([4, np.inf, np.nan, 3])
    assert list(within_alone(np.array([5.0, 1, 1, 1]), alone)) == [4, 2, 1, 1]


@settings(max_examples=10)
@given(st.integers(0, 999))
def test_no_part_contributes_more_than_it_risks_alone(prices, seed):
    rng = np.random.default_rng(seed)
    table = np.exp(0.01 * rng.standard_t(3, prices.shape).cumsum(axis=0)) * prices
    values = dict(zip("ABC", rng.normal(size=3) * [10, 1, 1], strict=True))
    book = [{"name": name, "value": value} for name, value in values.items()]
    methods = ["historical", "student-t", "ewma", "blend"]
    own = [run(table, methods, positions=[each]) for each in book]
    for row, *alone in zip(run(table, methods, positions=book), *own, strict=True):
        for name in ("var", "es"):
            whole, most = getattr(row, name), np.array([getattr(each, name) for each in alone])
            assert sum(field(row, name)) == approx(whole)
            assert most.sum() < whole or (field(row, name) <= most + 1e-6 * whole).all()
