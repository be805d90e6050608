"""Suspended and unlisted holdings, against the series that they should come to."""

import numpy as np
import pytest
from products.generated_fund import (
    DAYS,
    MARKET,
    codes,
    put,
    repriced,
    row,
    run,
    var,
)
from pytest import approx


def stood_in(first, last, beta):
    """AAA without those rows, and with the index's returns in their place."""
    days, anchor = DAYS[first:last], MARKET.iloc[first - 1]
    without, filled = MARKET.copy(), MARKET.copy()
    without.loc[days, "AAA"] = np.nan
    filled.loc[days, "AAA"] = anchor.AAA * (MARKET.IDX[days] / anchor.IDX) ** beta
    return without, filled


@pytest.mark.parametrize("beta", [1, 1.5])
@pytest.mark.parametrize("last", [None, -5])
def test_a_proxy_stands_in_after_the_last_row_and_in_a_hole(last, beta):
    without, filled = stood_in(-30, last, beta)
    found = run([row("asset", "AAA", 100, proxy="IDX", beta=beta)], data=without)
    assert found.book.value == approx(100 * filled.AAA.iloc[-1])
    assert found.results[0].var == approx(repriced(lambda e: 100 * e.AAA, data=filled))
    assert ("omitted.specific" in codes(found)) == (last is None)


def test_an_option_on_a_suspended_share_follows_too():
    without, filled = stood_in(-30, None, 1)
    held = [put(volatility=25)]
    assert var(held, data=without, proxies="AAA=IDX") == approx(var(held, data=filled))


def test_a_holiday_is_no_suspension():
    without, _ = stood_in(-12, -10, 1)
    held = [row("asset", "AAA", 100), row("asset", "IDX", 1)]
    assert var(held, data=without, proxies="AAA=IDX") == var(held, data=without)


@pytest.mark.parametrize(
    "size", [{"price": 50}, {"value": 5e4}, {"quantity": None, "value": 5e4}], ids=str
)
def test_an_unlisted_holding_is_worth_what_its_row_states(size):
    held = [row("asset", "Private", 1000) | size, row("asset", "AAA", 1500)]
    found = run(held, proxies={"Private": "IDX"})
    assert found.results[0].var == approx(repriced(lambda e: 5e4 * e.IDX / 4000 + 1500 * e.AAA))
    (risk,) = found.book.omitted_risks
    assert (risk.risk, risk.share, risk.positions) == ("specific", approx(0.25), ("Private",))


def test_a_hole_that_the_proxy_has_too_is_named():
    found = run([row("asset", "AAA", 100, proxy="IDX")], data=MARKET.drop(DAYS[-35:-10]))
    assert any(str(DAYS[-36].date()) in each for each in found.warnings)
