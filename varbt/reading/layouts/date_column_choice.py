"""Which columns date the rows."""

import re

import numpy as np

from varbt.reading.cells import (
    RIVALS,
    SERIAL,
    Calendar,
    as_numbers,
    fitting_formats,
    is_compact_time,
)
from varbt.reading.hints import DAY_COUNTS
from varbt.reading.layouts.column_meanings import meaning
from varbt.reading.layouts.column_words import COUNTERS, KEYS
from varbt.reading.spelling import (
    DATES,
    DAYS_OF_MONTH,
    MONTHS_OF_YEAR,
    TIMES,
    YEARS,
    CellType,
    date_rank,
    fits_format,
    fold,
    is_gap,
)
from varbt.reading.tables import IN_A_ROW, Column, Table

_PACKED_TIME = re.compile(r" *[0-9]{1,6} *")
_UNSURE_NAMES = DATES.index("timestamp")


def find_calendars(table: Table, date_format: str | None) -> list[Calendar]:
    """Every way to date the rows, the likeliest first."""
    found = [column for column in table.columns if _holds_dates(table, column, date_format)]
    # A frame's index dates all its columns.
    found = [column for column in found if column.is_index and column.has_dates] or found

    def merit(column: Column) -> tuple[bool, bool, int, bool]:
        rank = date_rank(column.name) if column.name else len(DATES)
        is_constant = len(set(column.sample)) == 1
        is_coarse = fold(column.name) in YEARS | MONTHS_OF_YEAR
        rank = len(DATES) + 1 if rank is None else rank
        return is_constant, is_coarse, rank, column.has_numbers

    days: list[tuple[Column, ...]] = [(column,) for column in sorted(found, key=merit)]
    parts = [
        next(
            (c for c in table.columns if fold(c.name) in words and not c.has_dates),
            None,
        )
        for words in (YEARS, MONTHS_OF_YEAR, DAYS_OF_MONTH)
    ]
    if parts[0] and parts[1] and all(day[0] in parts for day in days):
        days = [tuple(filter(None, parts))]
    return [Calendar(day, _time_column(table, day)) for day in days]


def is_counter(column: Column) -> bool:
    """Whether a column numbers the rows."""
    numbers = as_numbers(column.sample[:IN_A_ROW])
    if not column.has_numbers or not (numbers == np.floor(numbers)).all():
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
    if column.has_dates:
        return True
    if column.has_text:
        # Dates in an unknown form are refused, since without them the order is unknown.
        return rank is not None and rank <= _UNSURE_NAMES
    if not column.has_numbers or len(table.columns) == 1 or fold(column.name) in KEYS:
        return False
    if rank is None and 10 < column.index < len(table.columns) - 1:
        return False
    has_written = any(other.has_dates for other in table.columns)
    if rank is None and (has_written or meaning(column.name).field is not None):
        return False
    filled = [cell.strip() for cell in column.sample if not is_gap(cell)]
    if date_format in DAY_COUNTS and rank is not None:
        return True
    if date_format and all(fits_format(cell, date_format) for cell in filled[:20]):
        return rank is not None or column.index == 0
    return is_compact_time(filled) or _numbers_are_dates(filled, rank, has_written)


def _numbers_are_dates(cells: list[str], rank: int | None, has_written: bool) -> bool:
    """The less a column's name says, the more its numbers must behave as dates do."""
    numbers = as_numbers(cells)
    formats = fitting_formats(numbers)
    if not formats or min(len(cells[0]), len(cells[-1])) < 4:
        return False
    steps = np.diff(numbers[:IN_A_ROW])
    is_ordered = bool((steps >= 0).all() or (steps <= 0).all())
    is_whole = bool((numbers == np.floor(numbers)).all())
    if rank is not None:
        return is_ordered or (not has_written and (is_whole or rank <= _UNSURE_NAMES))
    if not is_whole or formats[0] in ("%Y", *RIVALS):
        return False
    if formats[0] == "%Y%m%d":
        return True
    if not is_ordered or len(set(numbers[:IN_A_ROW])) < 3:
        return False
    if formats[0] == "%Y%m":
        return len(numbers) > 12
    return formats[0] != SERIAL or bool(np.median(np.abs(steps)) <= (31 if len(steps) > 10 else 1))


def _time_column(table: Table, day: tuple[Column, ...]) -> Column | None:
    if any(":" in cell for cell in day[0].sample):
        return None
    for column in table.columns:
        is_named = fold(column.name) in TIMES
        if column.cell_type is CellType.TIME and (is_named or column.index == day[-1].index + 1):
            return column
        if day[0].is_index and not column.is_index:
            continue
        if is_named and column not in day and all(map(_PACKED_TIME.fullmatch, column.sample)):
            return column
    return None
