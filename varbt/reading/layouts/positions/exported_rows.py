"""A row of a broker's or a fund's export, which states what is held but not how to price it."""

import re
from dataclasses import replace
from functools import cached_property
from typing import Any

from varbt.core.diagnostics import Diagnostic
from varbt.reading.holdings import ASSET, CASH, FUTURE, Holding
from varbt.reading.layouts.positions.bond_rows import exported_bond
from varbt.reading.layouts.positions.contracts import is_contract_symbol, option_notional
from varbt.reading.layouts.positions.currencies import currency_of, split_currency
from varbt.reading.layouts.positions.end_days import EndDays
from varbt.reading.layouts.positions.money import Currencies, Money
from varbt.reading.layouts.positions.multipliers import contract_size
from varbt.reading.layouts.positions.option_rows import listed_option
from varbt.reading.layouts.positions.row import Row, RowError
from varbt.reading.layouts.positions.row_kinds import (
    DERIVATIVES,
    UNPRICEABLE,
    class_named,
    kind_of,
)
from varbt.reading.layouts.positions.row_words import ACCOUNT_TYPES, CLASS_WORDS
from varbt.reading.layouts.positions.table import Table
from varbt.reading.spelling import fold

_IN_BRACKETS = re.compile(r"\((?:\w+:|(?=[A-Z]{4}X\)))([\w.]+)\)$")
_WITH_VENUE = re.compile(r"([\w.]+):x[a-z]{3}|[A-Z]{3,8}:([\w.]+)")


class Export:
    """Reads the rows of one exported table."""

    def __init__(self, table: Table, rows: list[Row], base_currency: str, ends: EndDays) -> None:
        self._ends = ends
        self.table, self.currencies = table, Currencies(table, rows, base_currency)

    @cached_property
    def _class_columns(self) -> list[int]:
        """A `Type` of Cash or Margin is the account's."""
        return [
            i
            for i in self.table.header.candidates.get("type", ())
            if i != self.table.columns.get("ticker")
            and not set(map(fold, set(self.table.part.column(i)))) <= ACCOUNT_TYPES
        ]

    def _stated_kind(self, row: Row) -> str:
        """By the row's classes, else by the heading above it."""
        kinds = {class_named(row.cells[i]) for i in self._class_columns if i < len(row.cells)}
        if not any(kinds) and fold(row.heading) in CLASS_WORDS - ACCOUNT_TYPES:
            return class_named(row.heading)
        if kinds >= {"asset", "bond"}:
            return "asset"
        return max(kinds - {"asset"}, default="") or max(kinds, default="")

    def holding(self, row: Row) -> Holding:
        """Read a row, or say what is wrong with it."""
        money = self.currencies.stated(row)
        classed = self._stated_kind(row)
        kind = kind_of(row, classed, money)
        if not row.name and kind != "cash":
            raise RowError.of("positions.no-ticker")
        if money.quantity is None and kind in ("bond", "swap", "forward"):
            money = replace(money, quantity=row.signed(row.number_if_any("face")))
        multiplier = abs(row.number("multiplier") or 1.0)
        instrument, names = ASSET, _identifiers(row)
        read = {"option": listed_option, "bond": exported_bond}.get(kind)
        if read and (fields := read(row, money, self._ends)):
            return self._holding(row, money, **fields)
        if kind == "cash":
            texts = (row.text("ticker"), row.text("name"))
            named = (currency_of(text) or split_currency(text)[0] for text in texts)
            if any(map(currency_of, texts)) and money.is_at_a_rate:
                money = replace(money, value=None)
            money = self.currencies.of_cash(money, next(filter(None, named), ""))
            instrument, names, multiplier = CASH, [money.currency], 1.0
        elif kind == "asset":
            money = self.currencies.of_asset(row, money, multiplier, is_classed=classed == "asset")
        elif kind == "future" and row.text("multiplier") and is_contract_symbol(row.name):
            instrument, names, money = FUTURE, names[:1], replace(money, value=None)
        else:
            money = replace(money, unpriceable=Diagnostic(UNPRICEABLE[kind]))
        is_derivative = money.unpriceable is not None and (
            kind in DERIVATIVES or money.unpriceable.code == "positions.option-by-value"
        )
        if money.unpriceable:
            names = [_contract_name(row, names[0], kind)]
        return self._holding(
            row,
            money,
            name=names[0],
            identifiers=tuple(names[1:]),
            type=instrument,
            listed_in="" if money.currency or kind == "cash" else self.currencies.listed_in(row),
            multiplier=money.multiplier or multiplier,
            states_multiplier=bool(money.multiplier or row.number("multiplier")),
            is_derivative=is_derivative,
            notional=_notional(row, kind, money.without_unnamed()) if is_derivative else None,
        )

    def _holding(self, row: Row, money: Money, **fields: Any) -> Holding:
        money = money.without_unnamed()
        is_apart = money.value is not None and money.value_currency != money.currency
        return Holding(
            place=self.table.sheet.place(row.line),
            value=money.value,
            currency=money.currency,
            value_currency=money.value_currency if is_apart else "",
            # A broker may put its own sign on every amount, whatever a column says.
            sign="" if money.currency else row.open_sign("price", "value", "quantity"),
            labels=row.labels,
            unpriceable=money.unpriceable,
            **{"quantity": money.quantity, "price": money.price, **fields},
        )


def _notional(row: Row, kind: str, money: Money) -> float | None:
    """A derivative's exposure in the row's currency, if the row tells it."""
    size = contract_size(row) or (1.0 if kind == "CFD" else 0.0)
    units = (money.quantity or 0) * size
    if kind in ("option", "asset"):
        return option_notional(row, units)
    if money.is_converted and "notional" in row.table.columns:
        return None  # A fund may have converted its notional and its price.
    at_price = units * (money.price or 0) if kind in ("future", "CFD") else 0
    return abs(row.number_if_any("notional") or at_price) or None


def _identifiers(row: Row) -> list[str]:
    """The ticker, else the ISIN, and then the rest. `Apple (NASDAQ:AAPL)` holds a ticker."""
    names = [name.rstrip("* ") or name for name in row.identifiers]
    if not row.text("ticker") and (inner := _IN_BRACKETS.search(row.text("name"))):
        return [inner[1], *names]
    if venue := _WITH_VENUE.fullmatch(row.name):
        return [venue[1] or venue[2], *names]
    return names


def _contract_name(row: Row, name: str, kind: str) -> str:
    """A name that is not the underlying's, so that the two are never added up."""
    for text in (name, row.text("name")):
        if len(text) > 3 and re.search(r"\d", text) and not text.partition(".")[0].isdigit():
            return text
    terms = [row.text(role) for role in ("strike", "expiry", "maturity")]
    label = row.text("right") or ("contract" if kind == "asset" else kind)
    return " ".join(filter(None, [name, label, *terms]))
