"""One fund as prices and as a book, and the limits of a closed-end fund."""

import numpy as np
import pytest
from pytest import approx

from varbt import InputError


def leveraged(prices, times):
    """The options for a fund of `times` AAA: as its own prices, and as a book."""
    nav = (1 + times * prices.AAA.pct_change().fillna(0)).cumprod()
    rows = [{"name": "AAA", "value": times}, {"name": "USD", "type": "cash", "quantity": 1 - times}]
    return (
        {"data": prices.assign(fund=nav), "kind": "prices", "columns": "fund"},
        {"data": prices, "positions": rows},
    )


@pytest.mark.parametrize("regime", ["ucits", "18f-4"])
@pytest.mark.parametrize("method", ["historical", "normal", "ewma"])
def test_the_ratio_is_the_leverage(prices, checked, regime, method):
    for given in leveraged(prices, 2.1):
        tests, figures, _ = checked(**given, regime=regime, methods=method, benchmark="AAA")
        assert (tests["relative_var"].value, tests["relative_var"].passed) == (approx(2.1), False)
        assert figures.get("median_ratio", figures.get("highest_ratio")) == approx(2.1)


@pytest.mark.parametrize("options", [{}, {"methods": "blend"}, {"window": "all"}])
def test_18f4s_absolute_var_is_the_books(prices, checked, options):
    series, book = (checked(**e, regime="18f-4", **options) for e in leveraged(prices, 2.1))
    assert series[0]["absolute_var"].value == approx(book[0]["absolute_var"].value, rel=1e-3)
    assert series[1]["median_var"] == approx(book[1]["median_var"], rel=1e-3)


def test_overlapping_losses_compound_as_a_books_do(prices, checked):
    found = [checked(**e, regime="18f-4", scaling="overlap")[1] for e in leveraged(prices, 1)]
    assert found[0] == approx(found[1])


@pytest.mark.parametrize(("in_money", "warned"), [(0.21, True), (0.19, False)])
def test_ucits_warns_where_only_logs_keep_the_absolute_limit(seesaw, checked, in_money, warned):
    tests, _, document = checked(seesaw(-np.log1p(-in_money / 20**0.5)), regime="ucits")
    assert tests["absolute_var"].passed
    assert any("Scaled in money" in each for each in document.warnings) == warned


@pytest.mark.parametrize(("times", "passed"), [(2.5, True), (2.501, False)])
def test_a_closed_end_fund_has_higher_limits(prices, checked, times, passed):
    options = leveraged(prices, times)[1] | {"regime": "18f-4", "closed_end": True}
    tests, figures, _ = checked(**options, benchmark="AAA")
    assert (tests["relative_var"].passed, figures["days_in_breach"] == 0) == (passed, passed)
    assert checked(**options)[0]["absolute_var"].limit == 0.25


def test_only_18f4_knows_closed_end_funds(seesaw, checked):
    with pytest.raises(InputError, match="--closed-end needs --regime 18f-4"):
        checked(seesaw(), regime="ucits", closed_end=True)
