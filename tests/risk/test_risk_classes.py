"""The split by class and by factor, against a plain repricing."""

import pytest
from products.generated_fund import (
    FLAGS,
    FUND,
    MARKET,
    black_put,
    put,
    quantile,
    row,
    run,
    scenarios,
)
from pytest import approx

from varbt.core.method_specs import ESTIMATORS

NOW = MARKET.iloc[-1]
ABROAD = [put(volatility="VIX", currency="USD"), row("asset", "IDX", 5, currency="USD")]
MOVING = {"price": ["AAA", "IDX"], "fx": ["EURUSD"], "volatility": ["VIX"]}


def alone(names, step=1):
    """The VaR of ABROAD in euros, if only these series move."""

    def worth(at):
        return (5 * at.IDX - 1000 * black_put(at.AAA, at.VIX / 100, 113)) / at.EURUSD

    moved = (NOW.where(~NOW.index.isin(names), each) for each in scenarios(step))
    return quantile([worth(NOW) - worth(each) for each in moved])


def assert_sums(result):
    for parts in (result.risk_classes, result.contributions):
        assert sum(each.var for each in parts.values()) == approx(result.var)
        assert result.es is None or sum(each.es for each in parts.values()) == approx(result.es)


def test_classes_sum_to_the_whole_for_every_method():
    methods = list(ESTIMATORS.in_order())
    results = run(ABROAD, currency="EUR", methods=methods, window=500, jobs=1).results
    assert len(results) == len(methods)
    for each in results:
        assert_sums(each)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"horizon": 5},
        {"horizon": 5, "scaling": "overlap", "theta": True},
        {"theta": True, "by": "desk"},
        {"by": "factor", "horizon": 3},
    ],
    ids=str,
)
def test_classes_sum_to_the_whole_of_a_fund(options):
    results = run(FUND, **FLAGS, methods=["historical", "normal"], **options).results
    assert list(results[0].risk_classes) == ["price", "rate", "spread", "fx", "volatility", "cross"]
    for each in results:
        assert_sums(each)


@pytest.mark.parametrize("step", [1, 4])
def test_a_class_alone_is_the_book_when_only_that_kind_moves(step):
    (found,) = run(ABROAD, currency="EUR", horizon=step, scaling="overlap").results
    for kind, names in MOVING.items():
        assert found.risk_classes[kind].alone == approx(alone(names, step))


def test_the_time_that_passes_is_in_cross():
    (found,) = run(ABROAD, currency="EUR", theta=True).results
    assert found.risk_classes["price"].alone == approx(alone(MOVING["price"]))


def test_by_factor_moves_one_series_at_a_time():
    (found,) = run(ABROAD, currency="EUR", by="factor").results
    for name in ("AAA", "IDX", "VIX"):
        assert found.contributions[name].alone == approx(alone([name]))


def test_by_factor_names_the_tenors():
    (found,) = run(FUND[:1], curves=FLAGS["curves"], by="factor").results
    assert found.contributions["UST 120M"].alone > 0 == found.contributions["UST 360M"].alone


def test_a_label_named_factor_comes_first():
    rows = [row("asset", "AAA", 1, factor="Value"), row("asset", "IDX", 1, factor="Growth")]
    assert list(run(rows, by="factor").results[0].contributions) == ["Value", "Growth"]
