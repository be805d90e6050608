"""Whether rows are as recent and as regular as a rule takes them to be."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from varbt.core.arrays import DateArray
from varbt.core.command_options import CheckOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.run import Run
from varbt.marketdata.calendar import LONGEST_CLOSURE, Period, is_stale
from varbt.marketdata.spacing import FREQUENCIES, regular_period
from varbt.reading import Holdings

_CALENDAR_YEAR = 365
_FIVE_DAY_WEEK = 0.75
"""A market that is open five days a week has rows on no greater share of all days."""


def rows_a_year(dates: DateArray | None, usual: int) -> int:
    """The `usual` count of a rule, or what a calendar year holds if weeks have over five rows."""
    if dates is None or len(dates) < 2:
        return usual
    days = dates[-_CALENDAR_YEAR:].astype("datetime64[D]")
    span = int((days[-1] - days[0]).astype(int))
    filled = (len(days) - 1) / max(span, len(days) - 1)
    is_long_week = span > 60 and filled > _FIVE_DAY_WEEK
    return round(filled * _CALENDAR_YEAR) if is_long_week else usual


def require_daily(name: str, dates: DateArray | None) -> None:
    """Refuse rows that are not a market's trading days."""
    if (spacing := regular_period(name, dates)) is not Period.DAY:
        raise InputError.of("check.not-daily", series=name, frequency=FREQUENCIES[spacing])


def day_of_check(run: Run[CheckOptions], every: Iterable[DateArray | None]) -> np.datetime64 | None:
    """--as-of, or else the last day that any of the series has. Warns if nothing vouches for it."""
    options, series = run.options, list(every)
    if any(dates is None for dates in series):
        run.warn(Diagnostic("check.undated"))
    if options.as_of is not None:
        return np.datetime64(options.as_of)
    dated = [dates for dates in series if dates is not None and len(dates)]
    if not dated:
        return None
    latest = max(dated, key=lambda dates: dates[-1])
    last: np.datetime64 = latest[-1].astype("datetime64[D]")
    if options.max_age is None and is_stale(latest, np.datetime64(dt.date.today())):
        run.warn(Diagnostic("check.old-data", last=last))
    return last


def require_recent(name: str, dates: DateArray | None, day: np.datetime64 | None) -> None:
    """Refuse rows that end longer before `day` than a market is ever closed."""
    if dates is not None and len(dates) and day is not None and is_stale(dates, day):
        last = dates[-1].astype("datetime64[D]")
        raise InputError.of("check.stale", series=name, last=last, age=day - last, day=day)


def old_holdings(
    files: Sequence[Holdings], as_of: str, max_age: int | None
) -> Iterator[Diagnostic]:
    """A warning for each file whose latest holdings are dated well before the prices."""
    today = dt.date.fromisoformat(as_of)
    oldest = int(LONGEST_CLOSURE.astype(int)) if max_age is None else max_age
    for file in files:
        dated = max((row.date for row in file.rows if row.date and row.date <= today), default=None)
        if dated is not None and (age := (today - dated).days) > oldest:
            yield Diagnostic(
                "check.old-holdings", file=file.file or "the positions", dated=dated, age=age
            )
