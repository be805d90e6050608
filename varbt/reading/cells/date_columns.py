"""The date of every row, from the column or columns that hold it."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from varbt.core.arrays import DateArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.reading.cells.day_counts import COUNT_OF_1970, R_DAYS, SERIAL, read_counts
from varbt.reading.cells.iso_dates import read_plain_iso
from varbt.reading.cells.mixed_dates import read_mixed
from varbt.reading.cells.numeric_dates import FORMATS, RIVALS, as_numbers, fitting_formats
from varbt.reading.cells.written_dates import Dates, assemble, order_of, read_dates, spread_clocks
from varbt.reading.hints import DAY_COUNTS
from varbt.reading.messages import iso
from varbt.reading.spelling import date_rank, fits_format, is_gap, plain, read_clock
from varbt.reading.tables import Cells, Column, Table

_ROWS_JUDGED = 50_000


@dataclass(frozen=True)
class Calendar:
    """A column of dates, or three of year, month and day; perhaps one more for the time."""

    day: tuple[Column, ...]
    time: Column | None = None

    @property
    def columns(self) -> tuple[Column, ...]:
        """All that it reads."""
        return (*self.day, self.time) if self.time else self.day


def date_warnings(
    file: str, calendar: Calendar, dates: Dates, hint: str | None
) -> list[Diagnostic]:
    """Say where a hint did not serve, and where days or years count from another start."""
    is_count = dates.format.removesuffix(" with a time") in COUNT_OF_1970
    if not hint and not dates.era and not is_count:
        return []
    days, label = dates.local[~np.isnat(dates.local)], calendar.day[0].label
    if not len(days):
        return []
    reading = Diagnostic(
        "phrase.read-as",
        file=file,
        column=label,
        format=dates.format,
        first=iso(days.min()),
        last=iso(days.max()),
    )
    if dates.era:
        return [Diagnostic("dates.other-era", reading=reading, era=dates.era)]
    if hint and order_of(hint) != order_of(dates.format) and not dates.is_mixed:
        return [Diagnostic("dates.format-not-used", reading=reading, hint=hint)]
    if not is_count or hint:
        return []
    if dates.format.startswith(R_DAYS):
        return [Diagnostic("dates.counted-from-1970", reading=reading)]
    if days.min() < np.datetime64("1970"):
        return [Diagnostic("dates.counted-as-serials", reading=reading)]
    return [Diagnostic("dates.unnamed-column", reading=reading)] if date_rank(label) is None else []


def is_compact_time(cells: list[str]) -> bool:
    pattern = r"(19|20)\d\d(0\d|1[012])[0-3]\d[0-2]\d[0-5]\d([0-5]\d)?"
    return all(re.fullmatch(pattern, plain(cell)) for cell in cells)


def read_quickly(table: Table, calendar: Calendar, date_format: str | None) -> Dates | None:
    """Read the dates without fetching their cells, if they are plain enough."""
    if len(calendar.columns) == 1 and (stored := table.moments(calendar.day[0])):
        return Dates(stored[0], "stored dates", stored[1])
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
    else:
        dates = _read_column(table, cells[first], first, date_format)
    if calendar.time is None:
        return dates
    return _add_times(table, dates, cells[calendar.time], calendar.time)


def _read_column(table: Table, cells: Cells, column: Column, hint: str | None) -> Dates:
    filled = [cell for cell in column.sample if cell.strip()]
    try:
        if column.has_numbers and not is_compact_time(filled):
            return _read_numeric(table, cells, column, hint)
        return read_dates(table, cells, hint)
    except InputError as error:
        unlike = error
    if mixed := read_mixed(table, cells, hint):
        return mixed
    raise unlike


def _read_numeric(table: Table, cells: Cells, column: Column, hint: str | None) -> Dates:
    if hint and hint not in FORMATS and fits_format(column.sample[0], hint):
        return read_dates(table, cells, hint)
    numbers = as_numbers(cells)
    formats = fitting_formats(as_numbers(column.sample))
    if hint in FORMATS and (not formats or hint in formats or formats[0] in RIVALS):
        formats = [hint]
    if hint in DAY_COUNTS and (not formats or SERIAL in formats or formats[0] == "%Y"):
        formats = [SERIAL]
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
                Diagnostic("dates.ambiguous-digits", cell=cells[0], readings=readings),
            )
    is_utc = formats[0].startswith("Unix")
    dates = Dates(
        readings[formats[0]], formats[0], np.zeros(len(cells), np.int64) if is_utc else None
    )
    if formats[0] == SERIAL:
        dates = read_counts(numbers, table.epoch, DAY_COUNTS.get(hint or ""))
    for position in np.flatnonzero(np.isnat(dates.local)).tolist():
        if not is_gap(cells[position]):
            raise table.refuse(
                position,
                Diagnostic("dates.unlike-others", cell=cells[position], format=dates.format),
            )
    return dates


def _add_times(table: Table, dates: Dates, cells: Cells, column: Column) -> Dates:
    codes, texts = pd.factorize(cells)
    texts = [plain(text) for text in texts]
    if column.has_numbers:
        width = 6 if max(map(len, texts)) > 4 else 4
        texts = [":".join(re.findall("..", text.zfill(width))) for text in texts]
    clocks = [read_clock("" if is_gap(text) else text) for text in texts]
    if None in clocks:
        position = int(np.argmax(codes == clocks.index(None)))
        raise table.refuse(position, Diagnostic("dates.bad-time", cell=cells[position]))
    times, offsets = spread_clocks(clocks, codes)
    return replace(
        dates, local=dates.local + times, format=f"{dates.format} with a time", offsets=offsets
    )


def refuse_swapped(table: Table, dates: Dates) -> None:
    """Refuse rows that are out of sequence until the days up to the 12th swap with the month.

    In a spreadsheet set to another country, 03/04 becomes the wrong day while 13/04 stays text.
    Saved again, every cell is a valid date, and sorting by them would shuffle the prices.
    """
    if dates.is_ascending and not dates.is_mixed:
        return
    positions = np.flatnonzero(~np.isnat(dates.local[:_ROWS_JUDGED]))
    days = dates.local[positions].astype("datetime64[D]")
    turns = _turns(days)
    if turns < 3 and not dates.is_mixed:
        return
    months = days.astype("datetime64[M]")
    year, month = np.divmod(months.astype(np.int64), 12)
    day = (days - months).astype(np.int64) + 1
    swapped = np.where(day <= 12, assemble(year + 1970, day, month + 1), days)
    # Within one month the swapped days may still be in sequence, but scatter over the year.
    is_scattered = not _turns(swapped) and 3 * np.ptp(swapped) < np.ptp(days)
    if (day > 12).any() and (4 * _turns(swapped) < turns or is_scattered):
        first = int(np.argmax(swapped != days))
        raise table.refuse(
            positions[first],
            Diagnostic("dates.day-month-swapped", day=iso(days[first]), meant=iso(swapped[first])),
        )


def _turns(days: DateArray) -> int:
    """How many steps go against the usual direction."""
    steps = np.diff(days).astype(np.int64)
    return int(min((steps > 0).sum(), (steps < 0).sum()))
