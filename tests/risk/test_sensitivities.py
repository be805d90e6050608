"""Exposure, DV01, CS01, vega and theta, against QuantLib and closed forms."""

import numpy as np
import pytest
from products.generated_fund import (
    BUND,
    CURVES,
    FLAGS,
    FUND,
    MARKET,
    MONTHS,
    TODAY,
    bond,
    put,
    row,
    run,
)
from pytest import approx
from QuantLib import BlackCalculator, Option, PlainVanillaPayoff

NOW = MARKET.iloc[-1]
NAMES = ("exposure", "dv01", "cs01", "vega", "theta")
IN_EITHER = pytest.mark.parametrize(("currency", "rate"), [("USD", 1), ("EUR", 1 / NOW.EURUSD)])


def only(position, **options):
    return run([{"currency": "USD", **position}], **options).book.positions[0]


@IN_EITHER
def test_a_share_has_its_value_and_a_future_its_notional(currency, rate):
    share = only(row("asset", "AAA", -30), currency=currency)
    assert [getattr(share, e) for e in NAMES] == [approx(-3000 * rate), None, None, None, None]
    for changes in ("relative", "absolute"):
        future = only(row("future", "IDX", 2, multiplier=50, changes=changes), currency=currency)
        assert future.exposure == approx(4e5 * rate)


@IN_EITHER
def test_an_option_has_the_greeks_of_quantlib(currency, rate):
    def black(days):
        years, payoff = days / 365, PlainVanillaPayoff(Option.Put, 95)
        discount = np.exp(-0.03 * years)
        return BlackCalculator(payoff, 100 / discount, 0.25 * years**0.5, discount)

    found = only(put(-10, multiplier=100, volatility=25, rate=3), currency=currency)
    units = -1000 * rate
    assert found.exposure == approx(units * 100 * black(113).delta(100), rel=2e-3)
    assert found.vega == approx(units * black(113).vega(113 / 365) / 100, rel=1e-3)
    assert found.theta == approx(units * (black(112).value() - black(113).value()))
    assert (found.dv01, found.cs01) == (None, None)


def test_a_fridays_theta_is_that_of_three_days():
    thursday, friday = (
        only(put(volatility=25), data=MARKET.assign(AAA=MARKET.AAA.clip(99, 101)), as_of=day).theta
        for day in ("2024-02-22", "2024-02-23")
    )
    assert friday == approx(3 * thursday, rel=0.1)


@IN_EITHER
def test_one_payment_on_a_zero_curve_has_time_times_value(currency, rate):
    years = (np.datetime64("2029-02-28") - TODAY.to_datetime64()) / np.timedelta64(365, "D")
    worth = 1e6 * np.exp(-NOW[BUND[list(MONTHS).index(60)]] / 100 * years) * NOW.EURUSD * rate
    bill = bond(coupon=0, maturity="2029-02-28", currency="EUR", spread="IG")
    found = only(bill, currency=currency, curves=CURVES)
    assert (found.dv01, found.cs01) == approx((years * worth * 1e-4,) * 2, rel=1e-6)
    assert (found.exposure, found.vega, found.theta) == (None, None, None)


def test_a_bond_by_duration_has_duration_times_value():
    found = only({"type": "bond", "name": "IG", "value": 1e6, "duration": 7, "convexity": 60})
    assert found.dv01 == approx(700)


def test_totals_add_the_positions_up():
    book = run(FUND, **FLAGS, by="desk").book
    own = list(zip(FUND, book.positions, strict=True))
    members = {("book", None): book.positions}
    members |= {("currency", e): [p for _, p in own if p.currency == e] for e in ("USD", "EUR")}
    members |= {("label", e["desk"]): [p for r, p in own if r["desk"] == e["desk"]] for e in FUND}
    assert {(each.by, each.name) for each in book.sensitivities} == set(members)
    for total in book.sensitivities:
        for name in NAMES:
            known = [getattr(each, name) for each in members[total.by, total.name]]
            known = [each for each in known if each is not None]
            assert getattr(total, name) == (approx(sum(known)) if known else None)
