"""A row of varbt's own layout, in which every term is the user's and is checked."""

import re
from typing import Any

from varbt.core.currency_codes import USUALLY_IN_HUNDREDTHS
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import suggest
from varbt.reading.holdings import ASSET, BOND, CASH, FUTURE, Holding
from varbt.reading.layouts.positions.bond_rows import in_face, is_fixed, with_described_terms
from varbt.reading.layouts.positions.contracts import (
    is_described_as_bond,
    is_named_as_future,
    is_option_symbol,
    option_notional,
)
from varbt.reading.layouts.positions.currencies import currency_of, declared_currency
from varbt.reading.layouts.positions.days import Days
from varbt.reading.layouts.positions.end_days import EndDays
from varbt.reading.layouts.positions.exchanges import listing_currency
from varbt.reading.layouts.positions.money import Money
from varbt.reading.layouts.positions.multipliers import (
    PriceUnits,
    contract_size,
    is_listed_note,
    is_per_unit,
)
from varbt.reading.layouts.positions.option_rows import listed_option
from varbt.reading.layouts.positions.own_terms import own_terms, positive, refuse_others_terms
from varbt.reading.layouts.positions.row import Row, RowError
from varbt.reading.layouts.positions.row_kinds import (
    UNPRICEABLE,
    class_named,
    is_cash_name,
)
from varbt.reading.layouts.positions.row_words import CLASSES, PAYS_FIXED
from varbt.reading.spelling import MAJOR_CODES, fold, split_number

_HIGHEST_YIELD = 30
_BY_FACE = (BOND, "swap", "forward")
_TICKER = re.compile(r"[A-Z]{1,5}(?:[-./][A-Z]{1,3})?")


def own_holding(row: Row, days: Days, ends: EndDays, dated: str, units: PriceUnits) -> Holding:
    """Read a row, or say what is wrong with it. `dated` is the role of its date."""
    kind, is_listed_option = _type(row), _is_listed_option(row)
    if not is_listed_option:
        refuse_others_terms(row, kind)
    quantity, value = row.number("quantity"), row.number("value")
    if quantity is None and kind in _BY_FACE:
        quantity = row.number_if_any("face") if value is not None else row.number("face")
    if row.units.get("quantity") and kind not in (CASH, *_BY_FACE):
        raise RowError.of("positions.money-as-quantity", cell=row.cell("quantity"))
    if quantity is None and value is None:
        raise RowError.of("positions.no-size")
    if row.signed(quantity) != quantity or row.signed(value) != value:
        if not row.is_short:
            row.table.sheet.remark(row.name, "positions.short-by-side")
        quantity, value = row.signed(quantity), row.signed(value)
    if kind == "swap" and (quantity or 0) > 0 and _pays_fixed(row):
        row.table.sheet.remark(row.name, "positions.pays-fixed")
        quantity = -(quantity or 0)
    price = row.number_if_any("price")
    currency = row.currency("currency") or row.currency("local currency")
    value_currency = row.currency_beside("value")
    currency = currency or row.currency_beside("price") or value_currency
    fields: dict[str, Any] = {"name": row.name, "identifiers": row.identifiers[1:], "price": price}
    multiplier = positive(row, "multiplier")
    money = Money(quantity, price, value, currency, value_currency)
    option = listed_option(row, money, ends) if is_listed_option else None
    if kind == CASH:
        currency = _cash_currency(row, currency or currency_of(row.units.get("quantity", "")))
        fields = {"name": currency}
        if quantity is None and value_currency in ("", currency):
            quantity = value
    elif not row.name:
        raise RowError.of("positions.no-name")
    elif option:
        kind, multiplier = option["type"], option["multiplier"]
        fields = {name: option[name] for name in ("name", "price", "listed_in")}
    elif is_option_symbol(row.name) and (is_listed_option or kind in (ASSET, FUTURE)):
        kind = FUTURE if kind == FUTURE else ASSET
        fields |= {"unpriceable": Diagnostic(UNPRICEABLE["option"]), "is_derivative": True}
        fields["notional"] = option_notional(row, (quantity or 0) * (contract_size(row) or 0))
    elif kind == BOND and not multiplier:
        money = in_face(row, money) or money
        quantity, fields["price"] = money.quantity, None if _states_yield(row) else money.price
    elif kind not in _BY_FACE and value_currency in ("", currency):
        multiplier = _implied_multiplier(row, kind, currency, units) or multiplier
    terms = own_terms(row, kind, days, option["terms"] if option else {})
    if kind == BOND and not (row.text("type") and "duration" in terms):
        terms = _bond_terms(row, terms, ends)
    listed = listing_currency(row.name, is_ticker=row.name == row.text("ticker"))
    # The currency on a value says nothing of the market's, unless the price is in it too.
    is_open = not currency or not (price or row.currency("currency") or row.text("local currency"))
    if listed and is_open and kind != CASH and not option:
        fields["listed_in"], currency = listed, ""
    stated_id = row.cell("id") if row.cell("id") == row.name else row.text("id")
    if proxy := row.text("proxy"):
        fields |= {"proxy": proxy, "beta": _or(row.number("beta"), 1.0)}
    return Holding(
        place=row.table.sheet.place(row.line),
        id=stated_id or (option["id"] if option else ""),
        type=kind,
        terms=terms,
        quantity=quantity,
        value=value,
        currency=currency,
        value_currency="" if value is None or value_currency == currency else value_currency,
        sign=row.open_sign("value", "quantity", "price"),
        multiplier=multiplier or 1.0,
        states_multiplier=multiplier is not None,
        date=days.of(row, dated),
        labels=row.labels,
        **fields,
    )


def _implied_multiplier(row: Row, kind: str, currency: str, units: PriceUnits) -> float | None:
    if kind == ASSET:
        may_be_pence = currency in ("", *USUALLY_IN_HUNDREDTHS)
        return units.multiplier(row, may_be_per_100=not may_be_pence)
    if row.text("multiplier") or row.table.sheet.layouts[kind].needs_value:
        return None
    if size := contract_size(row):
        row.table.sheet.remark(row.name, "positions.multiplier-implied", units=int(size))
    return size


def _is_listed_option(row: Row) -> bool:
    """Whether its name is an option's symbol, which has terms that no column gives."""
    written = fold(row.text("type")).removesuffix("s")
    is_open = written in ("call", "put") and not row.text("strike")
    return (is_open or written in ("", "option")) and is_option_symbol(row.name)


def _is_bond(row: Row) -> bool:
    """Whether it has a coupon and a maturity, and nothing says that it is priced by the unit."""
    has_columns = split_number(row.text("coupon")) and (row.text("maturity") or row.text("expiry"))
    if row.text("multiplier") or not (has_columns or is_described_as_bond(row)):
        return False
    if is_listed_note(row) if _TICKER.fullmatch(row.name) else is_per_unit(row):
        return False
    quantity, value, face = map(row.number_if_any, ("quantity", "value", "face"))
    if (quantity and value) or (face and not quantity):
        return True
    if _TICKER.fullmatch(row.name) and not is_described_as_bond(row):
        # A preferred share, or a fund that matures, has such columns too.
        if quantity:
            row.table.sheet.remark(row.name, "positions.coupon-on-asset")
        return False
    if quantity:
        row.table.sheet.remark(row.name, "positions.read-as-bond")
        return True
    # A value is the same exposure either way, and in a snapshot it buys units of an asset.
    is_dated = row.text("date") or row.text("as of")
    return not row.text("proxy") and bool(row.text("duration") or not is_dated)


def _states_yield(row: Row) -> bool:
    """Whether a bond by duration has the level of its yield for a price: its value denies it."""
    quantity, price, value = (
        abs(row.number_if_any(e) or 0) for e in ("quantity", "price", "value")
    )
    is_by_duration = bool(row.text("duration")) and not row.text("coupon")
    return is_by_duration and price < _HIGHEST_YIELD and value > 2 * quantity * price / 100 > 0


def _pays_fixed(row: Row) -> bool:
    """Whether a label says so, under whatever name."""
    return any(fold(cell) in PAYS_FIXED for cell in row.cells if cell not in row.identifiers)


def _bond_terms(row: Row, terms: dict[str, Any], ends: EndDays) -> dict[str, Any]:
    """With those of its description. A floater's are no fixed ones, unless the user says bond."""
    if is_fixed(row):
        terms = with_described_terms(row, terms, ends)
    elif not row.text("type"):
        terms = terms | {"coupon": None}
    return {name: each for name, each in terms.items() if each is not None}


def _or(number: float | None, default: float) -> float:
    return default if number is None else number


def _type(row: Row) -> str:
    sheet = row.table.sheet
    if _is_listed_option(row):
        return ASSET  # Until its symbol has been read.
    if written := row.text("type"):
        named = (each for each in sheet.layouts if fold(written) in (fold(each), f"{fold(each)}s"))
        if kind := next(named, ASSET if fold(written) in CLASSES["asset"] else ""):
            return kind
        raise RowError.of(
            "positions.unknown-type", written=written, hint=suggest(written, sheet.layouts)
        )
    if row.name in MAJOR_CODES or is_cash_name(row.name):
        if row.name.isupper() and " " not in row.name:
            sheet.remark(row.name, "positions.read-as-cash")
        return CASH
    if _is_bond(row):
        return BOND
    for name, term in sheet.terms.items():
        if term.if_untyped and row.text(name) and not row.text("quantity"):
            raise RowError.of(term.if_untyped)
    # A value with no multiplier is the exposure, which an asset has too.
    is_counted = row.text("quantity") and (not row.text("value") or contract_size(row))
    if is_counted and is_named_as_future(row):
        sheet.remark(row.name, "positions.read-as-future")
        return FUTURE
    if class_named(row.text("type label")) in ("option", "future", "forward", "swap"):
        sheet.remark(row.name, "positions.read-as-asset")
    return ASSET


def _cash_currency(row: Row, stated: str) -> str:
    named = declared_currency(row.name)
    if named and stated and named != stated:
        raise RowError.of("positions.cash-currency-differs", named=named, stated=stated)
    if not (named or stated) and row.name and not is_cash_name(row.name):
        raise RowError.of("positions.cash-currency-unknown")
    return named or stated or next(filter(None, map(currency_of, row.name.split())), "")
