"""The currency of a book, and of the rows that do not state theirs."""

from collections.abc import Sequence
from dataclasses import replace

from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.marketdata.exchange_rates import whole_unit
from varbt.reading import DOLLARS, Holding, Holdings, Warn


def stated_currency(holding: Holding) -> str:
    """The currency that a row names; empty if it is the book's."""
    return holding.currency or holding.value_currency


def with_currencies(
    files: Sequence[Holdings], given: str | None, warn: Warn
) -> tuple[str, list[Holdings]]:
    """The book's currency, and the files with every currency that follows from what they say."""
    currency = book_currency([row for each in files for row in each.rows], given)
    return currency, [with_dollars(each, currency, warn) for each in files]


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
