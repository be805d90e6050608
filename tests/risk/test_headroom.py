"""The headroom of a check, against checks of the trades at that size."""

import pytest
from products.generated_fund import put, row, run, var
from pytest import approx

import varbt

BOOK = [
    row("asset", "AAA", 1000, desk="One"),
    row("asset", "IDX", 10, desk="Two"),
    put(-300, volatility="VIX", desk="Two", id="Put"),
]


def check(limits, trades, **options):
    return run(BOOK, varbt.check, limits=limits, trades=trades, **options)


@pytest.mark.parametrize(
    ("limits", "name", "size", "options"),
    [
        (8000, "AAA", 100, {}),
        (8000, "AAA", 9000, {}),
        (8000, "IDX", -5, {}),
        ("6%", "AAA", 100, {}),
        ("6%", "AAA", 100, {"value": 2e5}),
        ([1e5, "Two=2%"], "IDX", 1, {"by": "desk"}),
        (30000, "Put", -1000, {"horizon": 5}),
        (30000, "Put", -1000, {"horizon": 5, "scaling": "overlap", "theta": True}),
        (8000, "AAA", 100, {"methods": "blend", "window": 300}),
    ],
    ids=str,
)
def test_the_limits_are_kept_at_the_headroom_and_broken_beyond(limits, name, size, options):
    most = size * check(limits, {name: size}, **options).headroom
    assert check(limits, {name: most}, **options).passed
    assert not check(limits, {name: 1.01 * most}, **options).passed


def test_a_broken_limit_leaves_none_though_the_trade_mends_it():
    found = check(0.9 * var(BOOK), "AAA=-900")
    assert found.passed and found.headroom == 0
    assert found.results[0].before == approx(var(BOOK))


def test_it_is_null_if_a_thousand_times_the_trades_fit():
    assert check(1e6, "AAA=1").to_dict()["headroom"] is None
    assert "headroom" not in check(1e6, ()).to_dict()


def test_only_a_check_passes():
    assert check(1e6, ()).passed and not check([1e6, "One=1"], (), by="desk").passed
    assert not hasattr(run(BOOK), "passed")
