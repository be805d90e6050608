"""Maturities and expiries, whose reading never changes that of a file's other dates."""

import datetime as dt
import re
from collections.abc import Iterable
from functools import cached_property

from varbt.reading.layouts.positions.bond_descriptions import read_description
from varbt.reading.layouts.positions.days import Days, in_its_century
from varbt.reading.layouts.positions.option_symbols import read_option_symbol
from varbt.reading.layouts.positions.row import Row

_DAY_FIRST = re.compile(
    r"EUR|GB[PXp]?|CHF?|NOK?|DKK?|AUD?|NZD?|INR?|PLN?|CZK?|DE|FR|IT|ES|NL|BE|AT|PT|IE|FI|GR"
)
"""Currencies, and the countries of ISINs."""
_ISSUERS = {
    "mdy": re.compile(r"(?:U\.? ?S\.?|UNITED STATES) TREAS|UST\b|(?:T|B|TII) \d[^%]*$"),
    "dmy": re.compile(r"(?:BTP|BOT|OAT|BUND|BONOS?)\b"),
}
_ROLES = ("maturity", "expiry")


class EndDays:
    """Settles day and month by the other rows, or else by the custom of the row's market."""

    def __init__(self, days: Days, rows: list[Row]) -> None:
        self._days, self._rows = days, rows

    @cached_property
    def _customs(self) -> set[str]:
        """One column has one order, whatever the markets of its rows."""
        dated = (row for row in self._rows if any(map(row.text, _ROLES)))
        return set[str]().union(*map(_custom, dated))

    @cached_property
    def _in_texts(self) -> dict[bool, set[str]]:
        """The orders that descriptions show, with a percent sign and without."""
        found: dict[bool, list[str]] = {True: [], False: []}
        for text in {text for row in self._rows for text in row.texts}:
            terms = read_option_symbol(text) or read_description(text)
            found["%" in text].append(terms.day)
        return {form: self._days.orders_shown(cells) for form, cells in found.items()}

    def in_column(self, row: Row, role: str) -> dt.date | None:
        """None for an empty or unreadable cell too."""
        found = self._days.ends(row.text(role))
        if len(set(found.values())) < 2:
            return next(iter(found.values()), None)
        if shown := self._days.end_orders:
            return _only(found, shown)
        return _by_custom(row, found, self._customs)

    def of_bond(self, row: Row, text: str) -> dt.date | None:
        """The maturity in a description."""
        terms = read_description(text)
        custom = _custom(row) - (set() if terms.has_percent else {"dmy"})
        day = self._in_text(row, text, terms.day, custom)
        return day and self.in_its_century(row, terms.day, day)

    def of_option(self, row: Row, text: str, day: str, *, is_month_first: bool) -> dt.date | None:
        """The expiry in a symbol. The forms with a date in numbers are American brokers'."""
        if is_month_first or not _custom(row) - {"mdy"}:
            found = self._days.ends(day, by_format=False)
            if "mdy" in found and (is_month_first or "dmy" not in self._in_texts[False]):
                return found["mdy"]
        return self._in_text(row, text, day, set())

    def in_its_century(self, row: Row, cell: str, day: dt.date) -> dt.date:
        """A maturity whose year has two digits."""
        return in_its_century(day, cell, self._days.stated(row))

    def _in_text(self, row: Row, text: str, cell: str, custom: set[str]) -> dt.date | None:
        found = self._days.ends(cell)
        if len(set(found.values())) < 2:
            return next(iter(found.values()), None)
        if shown := self._in_texts["%" in text]:
            return _only(found, shown)
        return _by_custom(row, found, custom)


def _only(found: dict[str, dt.date], orders: Iterable[str]) -> dt.date | None:
    days = {found[order] for order in orders if order in found}
    return days.pop() if len(days) == 1 else None


def _by_custom(row: Row, found: dict[str, dt.date], orders: set[str]) -> dt.date | None:
    if day := _only(found, orders):
        row.table.sheet.remark(f"{row.name} ({day})", "positions.order-by-custom")
    return day


def _custom(row: Row) -> set[str]:
    """The orders that its issuer points to, or else its currency and its ISIN."""
    texts = [text.upper() for text in row.texts]
    if named := {order for order, issuer in _ISSUERS.items() if any(map(issuer.match, texts))}:
        return named | ({"dmy"} if row.table.sheet.separator == ";" else set())
    isins = (text[:2] for text in texts if re.fullmatch(r"[A-Z]{2}[A-Z\d]{9}\d", text))
    codes = {row.text("local currency") or row.text("currency"), *isins}
    is_american = bool(codes & {"USD", "US"}) or row.table.is_in_dollars
    is_day_first = any(map(_DAY_FIRST.fullmatch, codes)) or row.table.sheet.separator == ";"
    return {order for order, holds in (("mdy", is_american), ("dmy", is_day_first)) if holds}
