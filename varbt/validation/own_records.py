"""The days on which a column of own forecasts is judged, and what is said of its gaps."""

from collections.abc import Iterator

import numpy as np

from varbt.core.arrays import BoolArray, IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.portfolio.profits import Profits
from varbt.validation.record import Record

_BOOKING_DAYS = 4
"""How many days after its period an outcome may still be on its way."""


def days_due(column: Record) -> IntArray:
    """The rows that a forecast was due for, from the first that has an outcome and a VaR.

    A row with neither is no day. Nor are the last rows if they are forecasts whose outcomes are
    still to come: one for each day of the horizon, and a few that are not booked yet.
    """
    if column.missing.all():
        return np.arange(0)
    outcome, var = ~np.isnan(column.losses), ~np.isnan(column.var)
    days = np.flatnonzero(outcome | var)
    days = days[days >= np.argmin(column.missing)]
    awaited = int(np.argmax(outcome[days][::-1]))
    return days[: len(days) - awaited] if awaited <= column.horizon + _BOOKING_DAYS else days


def gap_warnings(
    column: Record, due: IntArray, tested: IntArray, since: int, outcomes: Profits
) -> Iterator[Diagnostic]:
    """What is lacking on the days `tested`, and which rows from `since` on were not `due`."""

    def these(rows: IntArray, which: BoolArray, lack: str) -> str:
        first = outcomes.when(int(rows[np.argmax(which)]))
        return Diagnostic(
            "phrase.days-lacking", count=np.count_nonzero(which), lack=lack, first=first
        )

    record = column[tested]
    for lack, values in (("forecast", record.var), ("outcome", record.losses)):
        if (blank := np.isnan(values)).any():
            yield Diagnostic("forecasts.gaps", these=these(tested, blank, lack))
    if record.es is not None and (blank := np.isnan(record.es) & ~record.missing).any():
        hidden = np.count_nonzero(record.breaches[blank])
        though = Diagnostic("phrase.though-breached", hidden=hidden) if hidden else "."
        yield Diagnostic("forecasts.es-gaps", these=these(tested, blank, "ES"), though=though)
    before, after = np.arange(since, due[0]), np.arange(due[-1] + 1, len(column))
    if (blank := np.isnan(column.var[before]) != np.isnan(column.losses[before])).any():
        yield Diagnostic(
            "forecasts.late-start",
            day=outcomes.when(int(due[0])),
            count=np.count_nonzero(blank),
        )
    if (blank := ~np.isnan(column.var[after])).any():
        yield Diagnostic("forecasts.outcomes-awaited", these=these(after, blank, "outcome yet"))
