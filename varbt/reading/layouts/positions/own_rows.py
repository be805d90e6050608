"""A row of varbt's own layout, in which every term is the user's and is checked."""

from typing import Any

from varbt.core.currency_codes import USUALLY_IN_HUNDREDTHS
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import suggest
from varbt.reading.holdings import ASSET, CASH, FUTURE, Holding
from varbt.reading.layouts.positions.contracts import (
    is_described_as_bond,
    is_future_symbol,
    is_option_symbol,
    option_notional,
)
from varbt.reading.layouts.positions.currencies import currency_of, declared_currency
from varbt.reading.layouts.positions.days import Days
from varbt.reading.layouts.positions.exchanges import listing_currency
from varbt.reading.layouts.positions.money import near
from varbt.reading.layouts.positions.multipliers import PriceUnits, contract_size
from varbt.reading.layouts.positions.row import Row, RowError
from varbt.reading.layouts.positions.row_kinds import (
    UNPRICEABLE,
    class_named,
    is_cash_name,
)
from varbt.reading.layouts.positions.row_words import CLASSES
from varbt.reading.spelling import MAJOR_CODES, fold, split_number
from varbt.reading.terms import Form, Layout, Term


def own_holding(row: Row, days: Days, dated: str, units: PriceUnits) -> Holding:
    """Read a row, or say what is wrong with it. `dated` is the role of its date."""
    kind = _type(row)
    layout = row.table.sheet.layouts[kind]
    _refuse_others_terms(row, kind)
    quantity, value = row.number("quantity"), row.number("value")
    if row.units.get("quantity") and kind != CASH:
        raise RowError.of("positions.money-as-quantity", cell=row.cell("quantity"))
    if quantity is None and value is None:
        raise RowError.of("positions.no-size")
    if row.signed(quantity) != quantity or row.signed(value) != value:
        if not row.is_short:
            row.table.sheet.remark(row.name, "positions.short-by-side")
        quantity, value = row.signed(quantity), row.signed(value)
    price = row.number_if_any("price")
    currency = row.currency("currency") or row.currency("local currency")
    value_currency = row.currency_beside("value")
    currency = currency or row.currency_beside("price") or value_currency
    fields: dict[str, Any] = {"name": row.name, "identifiers": row.identifiers[1:], "price": price}
    multiplier = _positive(row, "multiplier")
    if kind == CASH:
        currency = _cash_currency(row, currency or currency_of(row.units.get("quantity", "")))
        fields = {"name": currency}
        if quantity is None and value_currency in ("", currency):
            quantity = value
    elif not row.name:
        raise RowError.of("positions.no-name")
    elif is_option_symbol(row.name) and not any(each.is_required for each in layout.terms):
        fields |= {"unpriceable": Diagnostic(UNPRICEABLE["option"]), "is_derivative": True}
        fields["notional"] = option_notional(row, (quantity or 0) * (contract_size(row) or 0))
    elif kind == ASSET and _is_face_value(row):
        fields["unpriceable"] = Diagnostic(UNPRICEABLE["bond"])
    elif value_currency in ("", currency):
        multiplier = _implied_multiplier(row, kind, currency, units) or multiplier
    listed = listing_currency(row.name, is_ticker=row.name == row.text("ticker"))
    # The currency on a value says nothing of the market's, unless the price is in it too.
    is_open = not currency or not (price or row.currency("currency") or row.text("local currency"))
    if listed and is_open and kind != CASH:
        fields["listed_in"], currency = listed, ""
    if proxy := row.text("proxy"):
        fields |= {"proxy": proxy, "beta": _or(row.number("beta"), 1.0)}
    return Holding(
        place=row.table.sheet.place(row.line),
        id=row.cell("id") if row.cell("id") == row.name else row.text("id"),
        type=kind,
        terms=_terms(row, layout, days),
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


def _is_face_value(row: Row) -> bool:
    """Whether the quantity is that of a bond, and nothing says what one unit of it is worth."""
    if not is_described_as_bond(row) or row.text("multiplier"):
        return False
    quantity, price, value = map(row.number_if_any, ("quantity", "price", "value"))
    if quantity and price and value and near(abs(quantity * price), abs(value)):
        return False
    return bool(quantity) and not row.text("type")


def _or(number: float | None, default: float) -> float:
    return default if number is None else number


def _positive(row: Row, role: str, *, in_percent: bool = False) -> float | None:
    number = row.number(role, in_percent=in_percent)
    if number is not None and number <= 0:
        raise RowError.of("positions.not-positive", role=role, cell=row.cell(role))
    return number


def _type(row: Row) -> str:
    sheet = row.table.sheet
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
    for name, term in sheet.terms.items():
        if term.if_untyped and row.text(name) and not row.text("quantity"):
            raise RowError.of(term.if_untyped)
    # A value with no multiplier is the exposure, which an asset has too.
    is_counted = row.text("quantity") and (not row.text("value") or contract_size(row))
    if is_counted and is_future_symbol(row.name):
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


def _terms(row: Row, layout: Layout, days: Days) -> dict[str, Any]:
    """The product's own columns, but for those that have their defaults."""
    found = {term: _term(row, term, days) for term in layout.terms}
    lacking = ["value"] * (layout.needs_value and row.number("value") is None)
    lacking += [term.column for term, given in found.items() if given is None and term.is_required]
    if lacking:
        columns = "that column" if len(lacking) == 1 else "those columns"
        raise RowError.of(
            "positions.terms-missing", noun=layout.noun, lacking=lacking, columns=columns
        )
    return {term.field: given for term, given in found.items() if given not in (None, term.default)}


def _term(row: Row, term: Term, days: Days) -> Any:
    match term.form:
        case Form.POSITIVE:
            return _positive(row, term.column)
        case Form.VOLATILITY:
            return _volatility(row, term.column)
        case Form.SERIES:
            return row.text(term.column) or None
        case Form.DAY:
            return days.of(row, term.column)
        case Form.WORD:
            return _word(row, term)
    return row.number(term.column, in_percent=term.form is Form.PERCENT)


def _word(row: Row, term: Term) -> Any:
    word = row.text(term.column).lower()
    if word and word not in term.words:
        raise RowError.of(
            "positions.unknown-word", word=word, column=term.column, hint=suggest(word, term.words)
        )
    return term.words.get(word)


def _volatility(row: Row, role: str) -> float | str | None:
    if not split_number(row.text(role)):
        return row.text(role) or None
    number = _positive(row, role, in_percent=True)
    if number is not None and number < 1 and row.units.get(role) != "%":
        row.table.sheet.remark(row.name, "positions.low-volatility")
    return number


def _refuse_others_terms(row: Row, kind: str) -> None:
    """A strike on an asset is an option whose type was left out, and would be priced as shares."""
    sheet = row.table.sheet
    for name, term in sheet.terms.items():
        if term.if_other_type and row.text(name):
            is_own = any(each.column == name for each in sheet.layouts[kind].terms)
            is_word = term.form is Form.WORD
            if is_own or (kind == CASH and not is_word and not row.text("type")):
                continue  # cash that is known by its name is no option
            if _word(row, term) if is_word else row.number_if_any(name):
                raise RowError.of(term.if_other_type, type=kind)
