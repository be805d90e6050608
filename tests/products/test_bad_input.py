"""What is wrong with a row or a curve is said, with the row or the flag."""

import pytest
from products.generated_fund import (
    CURVES,
    FLAGS,
    FUND,
    MARKET,
    UST,
    bond,
    forward,
    put,
    row,
    run,
)

import varbt


def scaled(factor):
    return MARKET.assign(**{name: factor * MARKET[name] for name in UST})


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        ([bond()], {"curves": "USD=NOTE"}, "--curve NOTE .* no tenor"),
        ([bond()], {"curves": "USD=UTS"}, "--curve UTS is not"),
        ([bond()], {"curves": "USD=UST:spot"}, ":zero"),
        ([bond()], {"curves": ()}, r"B \(.*--curve USD=NAME"),
        ([bond(currency="EUR")], {"curves": "USD=UST"}, r"B \(.*--curve EUR=NAME"),
        ([bond() | {"type": "swap"}], {"curves": ()}, r"B \(.*--curve USD=NAME"),
        ([bond()], {"data": MARKET.assign(**{"UST 360M": 25.0})}, "cannot be built.*30Y.*--curve"),
        ([bond()], {"data": scaled(100)}, "percent.*--curve"),
        ([bond(price=0.985)], {}, r"B \(.*98\.5"),
        ([bond(price=0.985) | {"coupon": 12}], {}, r"B \(.*0\.985%"),
        ([bond(frequency=5)], {}, r"B \(.*frequency"),
        ([bond(spread="OAS")], {}, r"B \(.*OAS"),
        ([bond()], {"spreads": "OAS"}, "--spread OAS"),
        ([forward("AAA")], {}, r"AAA \(.*pair"),
        ([put()], {}, "volatility"),
        ([row("asset", "Private", 10, proxy="IDX")], {}, r"Private \(.*price or value"),
    ],
)
def test_it_is_refused(rows, options, words):
    with pytest.raises(varbt.InputError, match=words):
        run(rows, **{"curves": CURVES} | options)


@pytest.mark.parametrize(
    ("held", "options", "code", "named"),
    [
        (bond(), {"data": scaled(0.01)}, "fractions", "--curve UST"),
        (bond(), {"data": scaled(100), "curves": "USD=UST:zero"}, "basis points", "--curve UST"),
        (bond("Odd", coupon=0.0425), {}, "write 4.25", "Odd"),
        (bond("Odd", coupon=0.0425, price=98), {}, "write 4.25", "Odd"),
        (bond("Odd", coupon=425) | {"type": "swap"}, {}, "write 4.25", "Odd"),
        (bond("Odd", price=9.85), {}, "implies a spread", "Odd"),
        (bond("Odd", price=198), {}, "implies a spread", "Odd"),
        (forward(strike=1 / 1.22), {}, "inverse", "EURUSD"),
        (forward("USDEUR"), {}, "inverse", "USDEUR"),
        (bond(), {"data": MARKET.assign(IG=100 * MARKET.IG), "spreads": "IG"}, "percent", "IG"),
        (bond(), {"spreads": "BBB=IG"}, "no position takes", "--spread BBB=IG"),
        (bond("Old", maturity="2024-02-29"), {}, "left out", "Old"),
    ],
)
def test_it_is_warned_of(held, options, code, named):
    found = run([held, row("asset", "AAA", 1)], **{"curves": CURVES} | options)
    assert any(code in each and named in each for each in found.warnings), found.warnings


def test_sound_rows_get_no_warning():
    sound = [each | {"multiplier": 1} for each in FUND if each["name"] not in ("Pool", "Private")]
    assert not run(sound, **FLAGS | {"proxies": ()}).warnings
