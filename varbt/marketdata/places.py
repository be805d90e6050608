"""Which rows a message names, and how."""

import numpy as np

from varbt.core.arrays import FloatArray, IntArray
from varbt.reading import Series, iso_day

SHOWN = 3


def place(series: Series, row: int) -> str:
    """A row's day, or else its line or number."""
    if series.dates is not None:
        return iso_day(series.dates[row])
    return f"row {row + 1}" if series.lines is None else f"{series.row_word} {series.lines[row]}"


def locate(series: Series, row: int) -> str:
    """Where a row stands: its file and line, or else its series and date."""
    if series.file is not None and series.lines is not None:
        return f"{series.file}, {series.row_word} {series.lines[row]}"
    number = row + 1 if series.lines is None else series.lines[row]
    when = f"row {number}" if series.dates is None else iso_day(series.dates[row])
    return f"{series.name}, {when}"


def largest(sizes: FloatArray | IntArray, among: IntArray) -> list[int]:
    """The positions of the few largest, in order of time."""
    return sorted(among[np.argsort(-sizes[among], kind="stable")[:SHOWN]].tolist())
