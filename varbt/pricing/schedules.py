"""The dates of tenors and coupons, in days from the valuation day. None moves for a holiday."""

from typing import NamedTuple

import numpy as np

from varbt.core.arrays import DateArray, FloatArray, IntArray

DAYS_A_YEAR = 365
FREQUENCIES = (1, 2, 3, 4, 6, 12)
_MONTH_END = 30
"""Days after the first that reach the end of any month."""


def add_months(day: np.datetime64 | DateArray, months: IntArray | int) -> DateArray:
    """The same day of a later month, or its last day if it is shorter."""
    month = np.asarray(day).astype("datetime64[M]")
    first = (month + months).astype("datetime64[D]")
    last = (month + months + 1).astype("datetime64[D]") - 1
    return np.minimum(first + (day - month.astype("datetime64[D]")), last)


def tenor_days(day: np.datetime64, months: FloatArray) -> IntArray:
    """Whole months go by the calendar. Any other tenor, such as a week, is days at 365 a year."""
    whole = np.rint(months).astype(np.int64)
    by_calendar = (add_months(day, whole) - day).astype(np.int64)
    by_days = np.rint(months * DAYS_A_YEAR / 12).astype(np.int64)
    return np.maximum(np.where(months == whole, by_calendar, by_days), 1)


class Schedule(NamedTuple):
    """The coupon dates still to come: bond after bond, and each bond's in their order."""

    counts: IntArray
    """How many each bond has."""
    bonds: IntArray
    days: IntArray
    """For each date, its bond and the days to it."""
    elapsed: FloatArray
    """The share of each bond's current period that has passed, by Actual/Actual (ICMA)."""


def coupon_schedule(maturity: DateArray, frequency: IntArray, day: np.datetime64) -> Schedule:
    """The dates after `day`, counted back from maturity, and on month ends if that is one."""
    assert set(frequency.tolist()) <= set(FREQUENCIES) and not np.isnat(maturity).any()
    maturity, step = np.maximum(maturity, day), 12 // frequency.astype(np.int64)
    # Months are counted from a year ago, before which no current period starts.
    origin = day.astype("datetime64[M]") - 12
    last = (maturity.astype("datetime64[M]") - origin).astype(np.int64)
    calendar = origin + np.arange(last.max(initial=0) + 2)
    firsts = (calendar.astype("datetime64[D]") - day).astype(np.int64)
    ends, due = firsts[1:] - 1, (maturity - day).astype(np.int64)
    into = np.where(due == ends[last], _MONTH_END, due - firsts[last])

    def dated(months: IntArray, into: IntArray) -> IntArray:
        return np.minimum(firsts[months] + into, ends[months])

    counts = (last - 12) // step
    counts += dated(last - counts * step, into) > 0
    current = last - counts * step
    start, end = dated(current, into), dated(np.minimum(current + step, last), into)
    bonds = np.repeat(np.arange(len(counts)), counts)
    months = np.arange(len(bonds)) * step[bonds]
    months += (last - (counts.cumsum() - 1) * step)[bonds]
    return Schedule(counts, bonds, dated(months, into[bonds]), -start / np.maximum(end - start, 1))
