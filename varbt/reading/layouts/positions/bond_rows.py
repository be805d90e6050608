"""A bond's terms and its face, from its row's columns or description."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

from varbt.reading.holdings import BOND
from varbt.reading.layouts.positions.bond_descriptions import read_description
from varbt.reading.layouts.positions.contracts import is_described_as_bond
from varbt.reading.layouts.positions.end_days import EndDays
from varbt.reading.layouts.positions.money import Money
from varbt.reading.layouts.positions.row import Row, RowError
from varbt.reading.layouts.positions.row_words import FREQUENCIES
from varbt.reading.spelling import fold

_NOT_FIXED = re.compile(
    r"\b(?:FRNS?|FLOAT\w*|FLTG?|FLTR|VAR|VARIABLE|VRN|SOFR\w*|SONIA|\w*[LR]IBOR\w*|CCT(?:EU)?"
    r"|PERP|PERPETUAL)\b"
)
_FIXED_AT_FIRST = re.compile(r"\b(?:FXD?|FIX(?:ED)?)[-/ ](?:TO[- ])?(?:FRN|FL\w+)")
_CONVERTIBLE = re.compile(r"\b(?:CONVERTIBLES?|CVT|WANDEL\w+)\b")
_CODE = re.compile(r"[A-Z]{2}[A-Z\d]{9}\d|[A-Z\d]\d\d[A-Z\d]{5}\d")
"""An ISIN or a CUSIP."""
_DIGIT = re.compile(r"\d")
_IN_32NDS = re.compile(r"(\d{2,3})-([0-2]\d|3[01])([0-7+]?)")
_DURATIONS = ("effective duration", "duration", "modified duration")
_NEVER = 2200
"""A perpetual's maturity may be given as 2999 or 9999."""
_LEAST, _MOST = 0.85, 1.2
"""A value over the face at its clean price, with interest and a price of another day."""


def exported_bond(row: Row, money: Money, ends: EndDays) -> dict[str, Any] | None:
    """The fields of its holding. None if it has no fixed terms or duration, nor a name to go by."""
    if _CONVERTIBLE.search(words := _words(row)):
        return None
    duration = next((e for e in map(row.number_if_any, _DURATIONS) if e is not None), None)
    if duration:  # It will show whether a coupon that floats only later can pass for fixed.
        words = _FIXED_AT_FIRST.sub("", words)
    terms = {} if _NOT_FIXED.search(words) else _fixed_terms(row, ends)
    # Beside fixed terms, a duration of zero stands for none.
    if duration or (duration == 0 and not terms):
        terms["duration"] = duration
    # Named with a coupon and a year alone, it may have prices of its own.
    is_named = is_described_as_bond(row) and not any(read_description(e).day for e in row.texts)
    if not (terms or is_named) or (found := in_face(row, money)) is None:
        return None
    # A ticker without a digit is the issuer's, whose series is that of its shares.
    ticker = row.text("ticker")
    names = [e for e in row.texts if e != ticker or _DIGIT.search(e)] or [f"{ticker} bond"]
    return {
        "type": BOND,
        "name": names[0],
        "id": next(filter(_CODE.fullmatch, names), "") or _described(names[0], terms),
        "identifiers": tuple(names[1:]),
        "terms": terms,
        "quantity": found.quantity,
        "price": found.price,
        "multiplier": 1.0,
        "states_multiplier": False,
    }


def _words(row: Row) -> str:
    return " | ".join((*row.texts, *row.all_of("type"), row.text("coupon type")))[:600].upper()


def _described(name: str, terms: dict[str, Any]) -> str:
    if "maturity" not in terms or read_description(name).day:
        return name
    return f"{name} {terms['coupon']:g}% {terms['maturity']}"


def _fixed_terms(row: Row, ends: EndDays) -> dict[str, Any]:
    try:
        found: dict[str, Any] = {"coupon": row.number("coupon", in_percent=True)}
    except RowError:
        return {}
    role = "maturity" if row.text("maturity") else "expiry"
    if day := ends.in_column(row, role):
        found["maturity"] = ends.in_its_century(row, row.text(role), day)
    found = with_described_terms(row, found, ends)
    if None in found.values() or found["maturity"].year > _NEVER:
        return {}
    if row.text("coupon frequency"):
        with suppress(RowError):
            if frequency := payments_a_year(row, "coupon frequency"):
                found["frequency"] = frequency
    return found


def is_fixed(row: Row) -> bool:
    """Whether nothing in the row says that it floats, never matures or converts."""
    return not (_NOT_FIXED.search(words := _words(row)) or _CONVERTIBLE.search(words))


def with_described_terms(row: Row, terms: dict[str, Any], ends: EndDays) -> dict[str, Any]:
    """A coupon and a maturity that the columns lack, or None for each."""
    coupon, maturity = terms.get("coupon"), terms.get("maturity")
    for text in row.texts:
        if coupon is None:
            coupon = read_description(text).coupon
        maturity = maturity or ends.of_bond(row, text)
    return terms | {"coupon": coupon, "maturity": maturity}


def payments_a_year(row: Row, role: str) -> float | None:
    """A frequency, as a number or a word. A bill's may be zero, which is none."""
    word = fold(row.text(role))
    return FREQUENCIES[word] if word in FREQUENCIES else abs(row.number(role) or 0) or None


def in_face(row: Row, money: Money) -> Money | None:
    """With the face for its quantity and a price in percent of that. None if neither is plain."""
    if money.price is None:
        money = replace(money, price=_quoted_price(row))
    quantity, price, value = money.quantity, money.price, money.value
    if quantity and not value and abs(row.number_if_any("face") or quantity) != abs(quantity):
        raise RowError.of("positions.two-faces")
    if not (quantity and price and value):
        return replace(money, price=None) if price == 0 else money
    ratio = abs(100 * value / quantity / price)
    if money.is_converted:
        # A fund converts its prices too, and then only the value tells the bond's own.
        return replace(money, price=None) if _LEAST < ratio < _MOST else money
    unit = next((each for each in (100, 1000) if _LEAST < ratio / each < _MOST), None)
    if unit is None:
        return money
    if unit == 100:  # The price is that of one bond, whose face is the round amount near it.
        unit = next((each for each in (1, 100, 1000) if 0.4 < price / each < 1.6), None)
        if unit is None:
            return None
        price *= 100 / unit
    if unit > 1:
        row.table.sheet.remark(row.name, "positions.bonds-counted", face=unit)
    return replace(money, quantity=quantity * unit, price=price)


def _quoted_price(row: Row) -> float | None:
    """One with a percent sign, or in 32nds. A third digit counts eighths of one, and + is four."""
    if found := _IN_32NDS.fullmatch(row.text("price")):
        return int(found[1]) + (int(found[2]) + int(found[3].replace("+", "4") or 0) / 8) / 32
    try:
        return row.number("price", in_percent=True)
    except RowError:
        column = row.table.names[row.table.columns["price"]]
        row.table.sheet.remark(row.name, "positions.term-ignored", column=column)
        return None
