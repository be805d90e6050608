"""From a column of cells to dates or numbers, under one format for the whole column."""

from varbt.reading.cells.date_columns import (
    Calendar,
    date_warnings,
    is_compact_time,
    read_calendar,
    read_quickly,
    refuse_swapped,
)
from varbt.reading.cells.day_counts import SERIAL, day_counted
from varbt.reading.cells.number_columns import ValueReader
from varbt.reading.cells.numeric_dates import RIVALS, as_numbers, fitting_formats
from varbt.reading.cells.split_ratios import read_splits
from varbt.reading.cells.written_dates import Dates

__all__ = [
    "RIVALS",
    "SERIAL",
    "Calendar",
    "Dates",
    "ValueReader",
    "as_numbers",
    "date_warnings",
    "day_counted",
    "fitting_formats",
    "is_compact_time",
    "read_calendar",
    "read_quickly",
    "read_splits",
    "refuse_swapped",
]
