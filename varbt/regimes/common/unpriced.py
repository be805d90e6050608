"""How much of a book --skip-unpriced may leave out of a check."""

import datetime as dt
import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from varbt.core.command_options import CheckOptions
from varbt.core.errors import InputError
from varbt.core.results import Book
from varbt.core.text import some
from varbt.core.vocabulary import percent
from varbt.portfolio.book import PricedBook
from varbt.portfolio.lots import stated_worth
from varbt.portfolio.positions import stated_id
from varbt.reading import Holding
from varbt.regimes.common.regime import above

TOO_MUCH = 0.01
"""Of the gross value."""


def require_priced(book: Book) -> None:
    """Refuse a book that leaves out too much today."""
    if fault := _fault(book.unpriced, book.unpriced_share):
        raise InputError(f"--skip-unpriced leaves out {fault}")


def incomplete_snapshots(options: CheckOptions, book: PricedBook) -> list[tuple[int, str]]:
    """The earlier snapshots that leave out too much: the end at which each stops, and why."""
    whole, unpriced, found = book.series[0], set(book.summary.unpriced), []
    if not unpriced or not whole.earliest:
        return []
    days = np.asarray(whole.dates)
    for file in book.files:
        skipped: dict[dt.date, list[Holding]] = {}
        for row in (e for e in file.rows if e.date and e.date <= (options.as_of or dt.date.max)):
            rows = skipped.setdefault(row.date or dt.date.min, [])
            rows += [row] if stated_id(row) in unpriced and (row.quantity or row.value) else []
        for day, until in pairwise(sorted(skipped)):
            start, stop = days.searchsorted(np.array([day, until], days.dtype), side="right")
            share = _share(book, skipped[day], int(start)) if skipped[day] else 0
            if fault := _fault(list(map(stated_id, skipped[day])), share):
                found.append((int(stop), f"the holdings of {day} leave out {fault}"))
    return found


def _share(book: PricedBook, rows: Sequence[Holding], end: int) -> float | None:
    past = book.series[0].past
    held = past.held[past.holdings[end]]
    market = past.eves(held, [end])
    worths = [stated_worth(each, book.data, market.day[0]) for each in rows]
    missing = math.fsum(abs(each) for each in worths if each)
    gross = np.abs(held.values(market[0])).sum()
    return None if None in worths else float(missing / (gross + missing))


def _fault(names: Sequence[str], share: float | None) -> str | None:
    if share is not None and above(TOO_MUCH, share):
        return None
    size = "whose worth is not known" if share is None else f"{share:.2%} of the gross value"
    return (
        f"{some(names, 20)}, {size}. A check may leave out only what is known to be under "
        f"{percent(TOO_MUCH)}: add their prices."
    )
