"""Which columns date the rows, and what they say."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from varbt.data.reader.cells import Look, fits_format
from varbt.data.reader.date_cells import read_clock
from varbt.data.reader.dates import Dates, order_of, read_dates
from varbt.data.reader.fetch import Cells
from varbt.data.reader.iso_dates import read_plain_iso
from varbt.data.reader.messages import iso, quoted
from varbt.data.reader.names import date_rank, meaning
from varbt.data.reader.numbers import is_gap, plain
from varbt.data.reader.numeric_dates import FORMATS, RIVALS, SERIAL, as_numbers, fitting_formats
from varbt.data.reader.table import Column, Table
from varbt.data.reader.words import (
    COUNTERS,
    DATES,
    DAYS_OF_MONTH,
    KEYS,
    MONTHS_OF_YEAR,
    TIMES,
    YEARS,
    fold,
)

_PACKED_TIME = re.compile(r" *[0-9]{1,6} *")
_UNSURE_NAMES = DATES.index("timestamp")


@dataclass(frozen=True)
class Calendar:
    """A column of dates, or three of year, month and day; perhaps one more for the time."""

    day: tuple[Column, ...]
    time: Column | None = None

    @property
    def columns(self) -> tuple[Column, ...]:
        """All that it reads."""
        return (*self.day, self.time) if self.time else self.day


def find_calendars(table: Table, date_format: str | None) -> list[Calendar]:
    """Every way to date the rows, the likeliest first."""
    found = [column for column in table.columns if _holds_dates(table, column, date_format)]

    def merit(column: Column) -> tuple[bool, bool, int, bool]:
        rank = date_rank(column.name) if column.name else len(DATES)
        is_constant = len(set(column.sample)) == 1
        is_coarse = fold(column.name) in YEARS | MONTHS_OF_YEAR
        rank = len(DATES) + 1 if rank is None else rank
        return is_constant, is_coarse, rank, column.look is Look.NUMBER

    days: list[tuple[Column, ...]] = [(column,) for column in sorted(found, key=merit)]
    parts = [
        next((c for c in table.columns if fold(c.name) in words and c.look is not Look.DATE), None)
        for words in (YEARS, MONTHS_OF_YEAR, DAYS_OF_MONTH)
    ]
    if parts[0] and parts[1] and all(day[0] in parts for day in days):
        days = [tuple(filter(None, parts))]
    return [Calendar(day, _time_column(table, day)) for day in days]


def date_warnings(file: str, calendar: Calendar, dates: Dates, hint: str | None) -> list[str]:
    """Say where a hint did not serve, and where days or years count from another start."""
    if not hint and not dates.era and dates.format != SERIAL:
        return []
    days, label = dates.local[~np.isnat(dates.local)], calendar.day[0].label
    if not len(days):
        return []
    reading = (
        f"{file}: {label} was read as {dates.format}, from {iso(days.min())} to {iso(days.max())}"
    )
    if dates.era:
        return [f"{reading}, with the years taken to be of the {dates.era} era."]
    if hint and order_of(hint) != order_of(dates.format):
        return [f"{reading}, since it does not fit --date-format {hint}."]
    is_doubtful = date_rank(label) is None or days.min() < np.datetime64("1970")
    return [f"{reading}."] if dates.format == SERIAL and is_doubtful else []


def is_counter(column: Column) -> bool:
    """Whether a column numbers the rows."""
    numbers = as_numbers(column.sample[:40])
    if column.look is not Look.NUMBER or not (numbers == np.floor(numbers)).all():
        return False
    steps = np.diff(numbers)
    if column.name and (fold(column.name) in COUNTERS or date_rank(column.name) is not None):
        return bool(len(steps) == 0 or np.median(np.abs(steps)) == 1)
    if meaning(column.name).field is not None:
        return False
    if not column.name and column.index == 0:
        # A data frame's index keeps its numbers when rows are filtered or sorted.
        return bool(len(steps) == 0 or np.median(np.abs(steps)) == 1)
    return len(steps) > 1 and set(steps.tolist()) in ({1.0}, {-1.0})


def _holds_dates(table: Table, column: Column, date_format: str | None) -> bool:
    rank = date_rank(column.name)
    if column.look is Look.DATE:
        return True
    if column.look is Look.TEXT:
        # Dates in an unknown form are refused, since without them the order is unknown.
        return rank is not None and rank <= _UNSURE_NAMES
    if column.look is not Look.NUMBER or len(table.columns) == 1 or fold(column.name) in KEYS:
        return False
    if rank is None and 10 < column.index < len(table.columns) - 1:
        return False
    has_written = any(other.look is Look.DATE for other in table.columns)
    if rank is None and (has_written or meaning(column.name).field is not None):
        return False
    filled = [cell.strip() for cell in column.sample if not is_gap(cell)]
    if date_format and all(fits_format(cell, date_format) for cell in filled[:20]):
        return rank is not None or column.index == 0
    return _is_compact_time(filled) or _numbers_are_dates(filled, rank, has_written)


def _numbers_are_dates(cells: list[str], rank: int | None, has_written: bool) -> bool:
    """The less a column's name says, the more its numbers must behave as dates do."""
    numbers = as_numbers(cells)
    formats = fitting_formats(numbers)
    if not formats or min(len(cells[0]), len(cells[-1])) < 4:
        return False
    steps = np.diff(numbers[:40])
    is_ordered = bool((steps >= 0).all() or (steps <= 0).all())
    is_whole = bool((numbers == np.floor(numbers)).all())
    if rank is not None:
        return is_ordered or (not has_written and (is_whole or rank <= _UNSURE_NAMES))
    if not is_whole or formats[0] in ("%Y", *RIVALS):
        return False
    if formats[0] == "%Y%m%d":
        return True
    if not is_ordered or len(set(numbers[:40])) < 3:
        return False
    if formats[0] == "%Y%m":
        return len(numbers) > 12
    return formats[0] != SERIAL or bool(np.median(np.abs(steps)) <= (31 if len(steps) > 10 else 1))


def _is_compact_time(cells: list[str]) -> bool:
    pattern = r"(19|20)\d\d(0\d|1[012])[0-3]\d[0-2]\d[0-5]\d([0-5]\d)?"
    return all(re.fullmatch(pattern, plain(cell)) for cell in cells)


def _time_column(table: Table, day: tuple[Column, ...]) -> Column | None:
    if any(":" in cell for cell in day[0].sample):
        return None
    for column in table.columns:
        is_named = fold(column.name) in TIMES
        if column.look is Look.TIME and (is_named or column.index == day[-1].index + 1):
            return column
        if is_named and column not in day and all(map(_PACKED_TIME.fullmatch, column.sample)):
            return column
    return None


def read_quickly(table: Table, calendar: Calendar, date_format: str | None) -> Dates | None:
    """Read the dates without fetching their cells, if they are plain enough."""
    if len(calendar.columns) > 1 or date_format:
        return None
    return read_plain_iso(table, calendar.day[0])


def read_calendar(
    table: Table, calendar: Calendar, cells: dict[Column, Cells], date_format: str | None
) -> Dates:
    """Read the date of every row."""
    first = calendar.day[0]
    if len(calendar.day) > 1:
        parts = [cells[column] for column in calendar.day]
        joined = [
            "-".join(part.strip().zfill(2) for part in row) for row in zip(*parts, strict=True)
        ]
        dates = read_dates(table, np.array(joined, object), None)
    elif first.look is Look.NUMBER and not _is_compact_time([c for c in first.sample if c.strip()]):
        dates = _read_numeric(table, cells[first], first, date_format)
    else:
        dates = read_dates(table, cells[first], date_format)
    if calendar.time is None:
        return dates
    return _add_times(table, dates, cells[calendar.time], calendar.time)


def _read_numeric(table: Table, cells: Cells, column: Column, hint: str | None) -> Dates:
    if hint and hint not in FORMATS and fits_format(column.sample[0], hint):
        return read_dates(table, cells, hint)
    numbers = as_numbers(cells)
    formats = fitting_formats(as_numbers(column.sample))
    if hint in FORMATS and (not formats or hint in formats or formats[0] in RIVALS):
        formats = [hint]
    if not formats:
        return read_dates(table, cells, hint)
    readings = {
        name: FORMATS[name](numbers) for name in formats[: None if formats[0] in RIVALS else 1]
    }
    if len(readings) > 1:
        steps = {
            name: np.diff(days[~np.isnat(days)]).astype(np.int64) for name, days in readings.items()
        }
        formats = [name for name in formats if len(set(np.sign(steps[name]).tolist()) - {0}) < 2]
        if len(formats) != 1:
            raise table.refuse(
                0,
                f"the date {quoted(cells[0])} has several readings, as all the others do. "
                f"Pass --date-format with one of {', '.join(readings)}.",
            )
    local = readings[formats[0]]
    for position in np.flatnonzero(np.isnat(local)).tolist():
        if not is_gap(cells[position]):
            raise table.refuse(
                position,
                f"{quoted(cells[position])} is not a date like the others ({formats[0]}). "
                "Correct it, or give the column's format with --date-format.",
            )
    return Dates(local, formats[0])


def _add_times(table: Table, dates: Dates, cells: Cells, column: Column) -> Dates:
    codes, texts = pd.factorize(cells)
    texts = [plain(text) for text in texts]
    if column.look is Look.NUMBER:
        width = 6 if max(map(len, texts)) > 4 else 4
        texts = [":".join(re.findall("..", text.zfill(width))) for text in texts]
    clocks = [read_clock("" if is_gap(text) else text) for text in texts]
    if None in clocks:
        position = int(np.argmax(codes == clocks.index(None)))
        raise table.refuse(position, f"{quoted(cells[position])} is not a time of day.")
    times, offsets = np.array(clocks, np.int64)[codes].T
    local = dates.local + times.astype("timedelta64[us]")
    return Dates(
        local, f"{dates.format} with a time", offsets if offsets.any() else None, dates.era
    )
