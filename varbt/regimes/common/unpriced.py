"""How much of a book --skip-unpriced may leave out of a check."""

import datetime as dt
import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from varbt.core.command_options import CheckOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.results import Book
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
        raise InputError.of("check.too-much-unpriced", fault=fault)


def incomplete_snapshots(options: CheckOptions, book: PricedBook) -> list[tuple[int, Diagnostic]]:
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
                found.append(
                    (
                        int(stop),
                        Diagnostic("check.snapshot-too-much-unpriced", day=day, fault=fault),
                    )
                )
    return found


def _share(book: PricedBook, rows: Sequence[Holding], end: int) -> float | None:
    past = book.series[0].past
    held = past.held[past.holdings[end]]
    market = past.eves(held, [end])
    worths = [stated_worth(each, book.data, market.day[0]) for each in rows]
    missing = math.fsum(abs(each) for each in worths if each)
    gross = np.abs(held.values(market[0])).sum()
    return None if None in worths else float(missing / (gross + missing))


def _fault(names: Sequence[str], share: float | None) -> Diagnostic | None:
    if share is not None and above(TOO_MUCH, share):
        return None
    size = (
        Diagnostic("phrase.whose-worth-unknown")
        if share is None
        else Diagnostic("phrase.share-of-gross", share=share)
    )
    return Diagnostic("phrase.left-out", names=names, size=size, too_much=TOO_MUCH)
