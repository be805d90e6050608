"""When a series has its rows, worked out once for each distinct calendar."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property, lru_cache

import numpy as np

from varbt.core.arrays import DateArray, FloatArray, IntArray
from varbt.reading import Series

LONGEST_CLOSURE = np.timedelta64(14, "D")
"""A market may be closed for this long. An older level is stale."""
HOUR = 3_600_000_000
DAY = 24 * HOUR
"""In microseconds, as all stamps here are."""
MONDAY, FRIDAY, SATURDAY, SUNDAY = 0, 4, 5, 6
_RECENT_ROWS = 60


class Period(IntEnum):
    """The calendar period that a row stands for. The value is the longest step, in hours."""

    INSTANT = 19
    DAY = 4 * 24
    WEEK = 10 * 24
    MONTH = 45 * 24
    QUARTER = 135 * 24
    YEAR = 500 * 24

    def of(self, stamps: IntArray) -> IntArray:
        """The number of the period that each stamp lies in. A week runs from Monday."""
        if self is Period.INSTANT:
            return stamps
        days = stamps // DAY
        if self <= Period.WEEK:
            return days if self is Period.DAY else (days + 3) // 7
        months = days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
        return months // {Period.MONTH: 1, Period.QUARTER: 3, Period.YEAR: 12}[self]


def middle(values: FloatArray | IntArray) -> float:
    """The lower median, which is always one of the values; 0 of none."""
    half = (len(values) - 1) // 2
    if not len(values):
        return 0.0
    return float(np.partition(values, half)[half])


@dataclass(frozen=True, eq=False)
class Calendar:
    """The times of a series' rows. Series that have the same share one, and all its findings."""

    dates: DateArray
    utc_offsets: IntArray | None = None

    @staticmethod
    def of(dates: DateArray, utc_offsets: IntArray | None = None) -> "Calendar":
        # Of copies, since a caller may write to its own arrays.
        return _shared(Calendar(dates.copy(), None if utc_offsets is None else utc_offsets.copy()))

    def __hash__(self) -> int:
        return hash((len(self.dates), self.dates[:1].tobytes(), self.dates[-1:].tobytes()))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Calendar)
            and self.dates.dtype == other.dates.dtype
            and np.array_equal(self.dates.view(np.int64), other.dates.view(np.int64))
            and np.array_equal(self.utc_offsets, other.utc_offsets)  # type: ignore[arg-type]
        )

    @cached_property
    def stamps(self) -> IntArray:
        """Microseconds since 1970 by the series' own clock."""
        return self.dates.astype("datetime64[us]", copy=False).view(np.int64)

    @cached_property
    def instants(self) -> IntArray:
        """The same in UTC, if there are offsets."""
        return self.stamps if self.utc_offsets is None else self.stamps - self.utc_offsets

    @cached_property
    def days(self) -> DateArray:
        return self.dates.astype("datetime64[D]")

    @cached_property
    def times_of_day(self) -> IntArray:
        return self.stamps - DAY * self.days.view(np.int64)

    @cached_property
    def weekdays(self) -> IntArray:
        """0 for Monday."""
        return (self.days.view(np.int64) + 3) % 7

    @cached_property
    def closes(self) -> IntArray:
        """The last row of each day."""
        return np.flatnonzero(np.append(self.days[1:] != self.days[:-1], True))

    @cached_property
    def period(self) -> Period:
        """That of the typical step. Too few rows to tell count as days."""
        return _period_of(self.stamps)

    @cached_property
    def period_of_days(self) -> Period:
        """The same, with the times of day left out."""
        return _period_of(DAY * self.days.view(np.int64))

    @cached_property
    def repeats(self) -> IntArray:
        """The rows that repeat the time of the row before or, unless rows are intraday, its day."""
        steps = np.diff(self.instants)
        repeats = steps == 0
        if self.period > Period.INSTANT:
            # A job that runs around midnight stamps two different days with one date.
            repeats |= (self.days[1:] == self.days[:-1]) & (steps <= Period.INSTANT * HOUR)
        return np.flatnonzero(repeats) + 1


@lru_cache(maxsize=8)
def _shared(calendar: Calendar) -> Calendar:
    return calendar


def calendar_of(series: Series) -> Calendar:
    """That of a series that has dates."""
    assert series.dates is not None
    return Calendar.of(series.dates, series.utc_offsets)


def _period_of(stamps: IntArray) -> Period:
    steps = np.diff(stamps)
    hours = middle(steps[steps > 0]) / HOUR
    return next((each for each in Period if 0 < hours <= each), Period.DAY)


def is_stale(dates: DateArray, day: np.datetime64) -> bool:
    """Whether more than one step and the longest closure lie between the last row and `day`."""
    days = dates[-_RECENT_ROWS:].astype("datetime64[D]")
    return bool((day - days[-1]).astype(int) > longest_step(middle(np.diff(days).astype(int))))


def longest_step(typical: float) -> float:
    """The most calendar days between two rows that are typically so many apart."""
    return max(typical - 1, 0) + int(LONGEST_CLOSURE.astype(int))
