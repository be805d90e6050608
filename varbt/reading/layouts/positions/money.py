"""The currencies of an export's prices and values.

A value may be in the account's currency and a price in pence, with no word of either. Quantity
times price, set against the value, shows which.
"""

import math
import re
from dataclasses import dataclass, replace
from functools import cached_property

from varbt.core.currency_codes import HUNDREDTH_OF, THOUSANDTHS, USUALLY_IN_HUNDREDTHS
from varbt.core.diagnostics import Diagnostic
from varbt.core.vocabulary import HUNDREDTHS
from varbt.reading.layouts.positions.currencies import (
    currency_in,
    currency_of,
)
from varbt.reading.layouts.positions.exchanges import exchange_currency, listing_currency
from varbt.reading.layouts.positions.multipliers import PriceUnits
from varbt.reading.layouts.positions.row import Row, RowError
from varbt.reading.layouts.positions.table import Table

_UNNAMED = "?"
"""A currency that is not the position's, and that the file does not name."""


def near(one: float, other: float, tolerance: float = 0.02) -> bool:
    """Whether two amounts agree, but for rounding and a price of another moment."""
    return math.isclose(one, other, rel_tol=tolerance, abs_tol=0.011)


@dataclass(frozen=True)
class Money:
    """A row's figures. A currency is empty where the file is silent."""

    quantity: float | None
    price: float | None
    value: float | None
    currency: str
    value_currency: str
    unpriceable: Diagnostic | None = None
    multiplier: float | None = None
    """The one that the figures imply."""

    @property
    def is_converted(self) -> bool:
        """Whether the value is in another currency than the position."""
        return bool(self.currency) and self.value_currency not in ("", self.currency)

    @property
    def is_at_a_rate(self) -> bool:
        """For a line of cash, whether its price has turned it into another currency."""
        if not (self.quantity and self.price and self.value) or self.price == 1:
            return False
        return near(self.quantity * self.price, self.value)

    def without_unnamed(self) -> "Money":
        """A value in an unnamed currency says nothing, so the quantity must serve."""
        if self.value_currency != _UNNAMED:
            return self
        if self.quantity is None:
            raise RowError.of("positions.value-in-unnamed-currency")
        return replace(self, value=None, value_currency="")


def take_headings_currencies(rows: list[Row]) -> None:
    """A statement may have a section for each currency, and name it only above the rows."""
    codes = {text: currency_in(text) for text in {row.heading for row in rows}}
    if len(set(codes.values()) - {""}) < 2:
        return
    for row in rows:
        if codes[row.heading] and not row.table.has_currencies:
            row.heading_currency = codes[row.heading]
            row.table.sheet.remark(row.heading, "positions.currency-from-headings")


class Currencies:
    """Settles the currencies in one exported table."""

    def __init__(self, table: Table, rows: list[Row], base: str) -> None:
        self.table, self.rows, self._units = table, rows, PriceUnits(rows)
        titled = {title.currency for title in table.header.titles} - {"", *HUNDREDTHS}
        self.account = base or (titled.pop() if len(titled) == 1 else "")

    @cached_property
    def _fund(self) -> str:
        """The currency of the values, beside a column of local currencies.

        Where no line names it, it is that of the cash whose value equals its amount.
        """
        if self.account or self.table.is_in_dollars:
            return self.account or "USD"
        at_par = {
            currency_of(row.text("local currency"))
            for row in self.rows
            if (quantity := row.number_if_any("quantity"))
            and near(quantity, row.number_if_any("value") or 0, 0.001)
        }
        if len(at_par) == 1:
            return at_par.pop()
        return _UNNAMED if len({row.text("local currency") for row in self.rows}) > 1 else ""

    @cached_property
    def _goes_by_listing(self) -> bool:
        """With no column of currencies, tickers of several countries would pass for one."""
        if self.table.has_currencies or any(row.heading_currency for row in self.rows):
            return False
        if len({exchange_currency(row.text("exchange")) for row in self.rows} - {""}) > 1:
            return True
        if any(listing_currency(row.text("ticker")) not in ("", "USD") for row in self.rows):
            return True
        for role in ("exchange", "country"):
            places = {row.text(role) for row in self.rows} - {""}
            if len({exchange_currency(each) or each for each in places}) > 1:
                self.table.sheet.remark(
                    self.table.names[self.table.columns[role]],
                    "positions.one-currency-assumed",
                )
        return False

    def stated(self, row: Row) -> Money:
        """The figures and currencies as the row gives them."""
        quantity, value = row.signed(row.quantity), row.signed(row.number("value"))
        price = row.number_if_any("price")
        if (
            quantity
            and price
            and value
            and re.fullmatch(r"-?\d{1,3}[.,]\d{3}", row.cell("quantity"))
        ):
            # Whether 1,100 has a thousands mark, the value says better than other cells do.
            readings = (quantity, round(quantity * 1000), quantity / 1000)
            quantity = float(
                next((q for q in readings if near(abs(q * price), abs(value))), quantity)
            )
        if quantity and value and quantity * value < 0 < (price or 1):
            # Some brokers mark a short position on one of the two.
            quantity, value = -abs(quantity), -abs(value)
        local, general = row.currency("local currency"), row.currency("currency")
        of_price, of_value = row.currency_beside("price"), row.currency_beside("value")
        if row.units.get("price") == "$" and not general and self.account in ("GBP", "EUR"):
            of_price = "USD"
        if local:
            of_value = local if self.table.is_local("value") else of_value
            of_value = of_value or general or (self._fund if value is not None else "")
            return Money(quantity, price, value, local, of_value)
        if general and not of_value and quantity and "price" not in self.table.columns:
            of_value = self.account
        is_local = self.table.has_paired_currency("value")
        currency = of_price or general or (of_value if is_local else "")
        return Money(quantity, price, value, currency, of_value or general)

    def of_asset(self, row: Row, money: Money, multiplier: float, *, is_classed: bool) -> Money:
        """Read the currencies from the ratio of quantity times price to value.

        `is_classed` is whether the file calls it a share or a fund, so that it is no bond.
        """
        if self._goes_by_listing:
            money = self._by_listing(row, money)
        quantity, price, value = money.quantity, money.price, money.value
        named = money.value_currency.strip(_UNNAMED)
        if not (quantity and price and value):
            return replace(money, currency=money.currency or named)
        worth = quantity * price * multiplier
        if near(worth, value):
            if money.is_converted and (named or self.table.header.has("notional")):
                return replace(money, price=None)  # A fund converts its prices too.
            return replace(money, currency=money.currency or named, value_currency="")
        whole = named or money.currency
        is_pence = whole in USUALLY_IN_HUNDREDTHS or not (
            whole or self.table.is_in_dollars or re.search(r"\d", row.name)
        )
        if near(worth / 100, value) and is_pence and money.currency in ("", whole):
            if not whole:
                self.table.sheet.remark(row.name, "positions.pence-implied")
            whole = whole or "GBP"
            return replace(money, currency=HUNDREDTH_OF[whole], value_currency=whole)
        if money.is_converted:
            return money
        if (not money.currency or self.account in ("", money.currency)) and (
            unit := self._units.multiplier(row, may_be_per_100=is_classed)
        ):
            return replace(money, currency=whole, value_currency="", multiplier=unit)
        if near(worth / 100, value, 0.001):
            return replace(money, unpriceable=Diagnostic("positions.quoted-per-100"))
        if near(worth * 100, value):
            return replace(money, unpriceable=Diagnostic("positions.option-by-value"))
        if money.currency:
            other = self.account if self.account not in ("", money.currency) else _UNNAMED
            return replace(money, value_currency=other)
        self.table.sheet.remark(
            row.name,
            "positions.value-not-product",
        )
        return money

    def listed_in(self, row: Row) -> str:
        """The currency of the exchange that the row names, in its ticker or in a column."""
        suffixed = listing_currency(row.name, is_ticker=bool(row.text("ticker")))
        if suffixed or not row.text("exchange") or not self._goes_by_listing:
            return suffixed
        return exchange_currency(row.text("exchange"))

    def _by_listing(self, row: Row, money: Money) -> Money:
        stated = money.currency or money.value_currency
        if money.quantity is None and not stated:
            return money  # A value alone is in the book's currency, wherever the share is listed.
        usual = listing_currency(row.text("ticker")) or exchange_currency(row.text("exchange"))
        listed = usual or stated or ("USD" if row.text("ticker") else "")
        if stated and HUNDREDTHS.get(listed) == stated:
            return money
        if listed in THOUSANDTHS:
            if stated == THOUSANDTHS[listed]:
                return money
            raise RowError.of("positions.thousandths", unit=listed, whole=THOUSANDTHS[listed])
        if usual not in ("", stated) or (row.text("exchange") and not stated):
            self.table.sheet.remark(
                f"{row.name} in {listed}",
                "positions.currency-from-exchange",
            )
        of_value = money.value_currency or ("USD" if self.table.is_in_dollars else "")
        return replace(money, currency=listed, value_currency=of_value)

    def of_cash(self, money: Money, named: str) -> Money:
        """Put the amount of cash in `quantity`. `named` is the currency in the line's name."""
        quantity, price, value = money.quantity, money.price, money.value
        of_value = money.value_currency or money.currency
        currency = named or money.currency or of_value.strip(_UNNAMED)
        # The price of a line of foreign cash is a rate; that of a money fund is its own.
        units = quantity if named or price in (None, 100) else quantity and quantity * (price or 1)
        if value is None:
            amount = units
        elif of_value in (currency, HUNDREDTHS.get(currency)) or not currency:
            amount, currency = value, currency and of_value
        elif of_value:
            is_at_par = named or price is None or near(price, 1, 0.5) or price == 100
            amount = quantity if is_at_par and quantity else None
        else:
            amount = quantity if quantity and not near(quantity, value, 0.001) else value
        if amount is None:
            return Money(None, None, value, currency, of_value)
        return Money(amount, None, None, currency, "")
