"""The currency of a book, and of the rows that do not state theirs."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from varbt.core.currency_codes import THOUSANDTHS
from varbt.core.diagnostics import Diagnostic, at, in_file
from varbt.core.errors import InputError
from varbt.marketdata.exchange_rates import whole_unit
from varbt.products import Sizing, product_of
from varbt.reading import DOLLARS, Holding, Holdings, Warn

_US_TICKER = re.compile(r"[A-Z]{1,5}(?:[-./ ][A-C])?")


def stated_currency(holding: Holding) -> str:
    """The currency that a row names; empty if it is the book's."""
    return holding.currency or holding.value_currency


def with_currencies(
    files: Sequence[Holdings], given: str | None, warn: Warn, *, pence: bool = False
) -> tuple[str, list[Holdings]]:
    """The book's currency, and the files with every currency that follows from what they say.

    Under `pence`, the unit of a London share in a book of pounds is left to its series.
    """
    rows = [row for each in files for row in each.rows]
    currency = book_currency(rows, given) or _only_listing(rows)
    listed = (with_listings(each, currency, warn, pence=pence) for each in files)
    return currency, [with_dollars(each, currency, warn) for each in listed]


def _is_listed(row: Holding) -> bool:
    return bool(row.listed_in) and not (row.currency or row.unpriceable)


def _only_listing(rows: list[Holding]) -> str:
    """The currency of a book that names none, if its quantities are of one market's tickers."""
    priced = (row for row in rows if row.quantity and not row.unpriceable)
    counted = {
        whole_unit(row.listed_in) or "USD": row.name
        for row in priced
        if row.listed_in or _US_TICKER.fullmatch(row.name)
        if product_of(row).sizing is not Sizing.MONEY
    }
    if len(counted) > 1:
        names = [f"{name} in {code}" for code, name in counted.items()]
        raise InputError.of("positions.listings-without-currency", names=names)
    return "".join(counted) if any(row.quantity and _is_listed(row) for row in rows) else ""


def with_listings(file: Holdings, currency: str, warn: Warn, *, pence: bool) -> Holdings:
    """A ticker with no currency is priced in its exchange's. Its value stays in the book's."""
    if not currency or not any(map(_is_listed, file.rows)):
        return file
    of_values = "USD" if file.in_dollars and currency not in DOLLARS else currency
    rows = []
    moved: dict[str, None] = {}
    for row in file.rows:
        home = row.value_currency or of_values
        is_at_home = whole_unit(row.listed_in) == whole_unit(home)
        # At home only the unit is open, and a value settles that against the market's price.
        is_settled = (row.value is not None and row.price is None) or (pence and currency == "GBP")
        if not _is_listed(row) or row.listed_in == home or (is_at_home and is_settled):
            rows.append(row)
            continue
        rows.append(_as_listed(row, home))
        moved[f"{row.name} in {rows[-1].currency}"] = None
    title = file.file or "positions"
    if moved:
        warn(in_file(title, Diagnostic("positions.currency-from-suffix", names=[*moved])))
    return replace(file, rows=rows)


def _as_listed(row: Holding, of_value: str) -> Holding:
    listed = row.listed_in
    if whole := THOUSANDTHS.get(listed):
        if row.quantity is not None:
            cause = Diagnostic("positions.thousandths", unit=listed, whole=whole)
            raise InputError(at(row.place, Diagnostic("frame.row", position=row.name, cause=cause)))
        listed = whole
    worth = (row.quantity or 0) * (row.price or 0) * row.multiplier
    is_local = row.value is None or math.isclose(worth, row.value, rel_tol=0.02)
    return replace(row, currency=listed, value_currency="" if is_local else of_value)


def book_currency(holdings: list[Holding], given: str | None) -> str:
    """--currency, or else the only one that the positions name. Empty if they name none."""
    named = sorted({whole_unit(stated_currency(each)) for each in holdings} - {""})
    if given is None and len(named) > 1:
        raise InputError.of("book.no-base-currency", currencies=named, example=named[0])
    return given or "".join(named)


def with_dollars(file: Holdings, currency: str, warn: Warn) -> Holdings:
    """A file that writes a bare $ is in US dollars, unless the book is in some other dollar."""
    if not file.in_dollars or currency in ("", "USD") or all(map(stated_currency, file.rows)):
        return file
    meant = currency if currency in DOLLARS else "USD"
    warn(Diagnostic("book.dollar-assumed", file=file.file or "positions", meant=meant))
    rows = [each if stated_currency(each) else replace(each, currency=meant) for each in file.rows]
    return replace(file, rows=rows)
