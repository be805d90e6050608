"""Dates that count days: a spreadsheet's from 1900 or 1904, and R's from 1970."""

from datetime import date, timedelta

import numpy as np

from varbt.core.arrays import DateArray, FloatArray
from varbt.reading.cells.written_dates import MOMENT, NO_DATE, Dates

SERIAL = "spreadsheet serials"
SERIAL_1904 = "spreadsheet serials from 1904"
R_DAYS = "days since 1970"
COUNT_OF_1970 = {SERIAL: 25569, SERIAL_1904: 24107, R_DAYS: 0}
_OF_YEAR = {1900: SERIAL, 1904: SERIAL_1904, 1970: R_DAYS}


def from_counts(numbers: FloatArray, name: str = SERIAL) -> DateArray:
    """The dates of these counts, and NaT where one is too far out to be a date."""
    fits = (numbers > (-25_000 if name == R_DAYS else 3000)) & (numbers < 80_000)
    days = np.where(fits, numbers, 0) - COUNT_OF_1970[name]
    seconds = np.round(days * 86400).astype(np.int64)
    return np.where(fits, seconds.astype("datetime64[s]").astype(MOMENT), NO_DATE)


def day_counted(count: int, year: int) -> date:
    """The day of one count from the epoch of this year."""
    return date(1970, 1, 1) + timedelta(count - COUNT_OF_1970[_OF_YEAR[year]])


def read_counts(numbers: FloatArray, epoch: int, asked: int | None) -> Dates:
    """Count from the year that was asked for, or else from the file's epoch or from R's."""
    name = _OF_YEAR[asked or epoch]
    known = np.unique(numbers[~np.isnan(numbers)])
    if not asked and len(known) and not (known % 1).any():
        ours, theirs = from_counts(known, name), from_counts(known, R_DAYS)
        # Counts that R could have written are serials of a series that ended generations ago.
        is_past = theirs[-1] <= np.datetime64("today") + np.timedelta64(366, "D")
        if is_past and _oddness(theirs) <= _oddness(ours) + 0.05:
            name = R_DAYS
    return Dates(from_counts(numbers, name), name)


def _oddness(moments: DateArray) -> float:
    """The share of dates that are off the likeliest calendar: weekdays, month starts or ends."""
    days = moments[~np.isnat(moments)].astype("datetime64[D]")
    if not len(days):
        return 1.0
    starts = (
        each == each.astype("datetime64[M]") for each in (days, days + np.timedelta64(1, "D"))
    )
    return 1 - max(float(fits.mean()) for fits in (np.is_busday(days), *starts))
