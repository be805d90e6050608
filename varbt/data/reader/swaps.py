"""Dates that a spreadsheet has scrambled.

Opened under another country's settings, 03/04 becomes the wrong day while 13/04 stays text. Saved
again, every cell is a valid date, and sorting by them would shuffle the prices.
"""

import numpy as np

from varbt.arrays import DateArray
from varbt.data.reader.dates import Dates, assemble
from varbt.data.reader.messages import iso
from varbt.data.reader.table import Table

_ROWS_JUDGED = 50_000


def refuse_swapped(table: Table, dates: Dates) -> None:
    """Refuse rows that are out of sequence until the days up to the 12th swap with the month."""
    if dates.is_ascending:
        return
    positions = np.flatnonzero(~np.isnat(dates.local[:_ROWS_JUDGED]))
    days = dates.local[positions].astype("datetime64[D]")
    turns = _turns(days)
    if turns < 3:
        return
    months = days.astype("datetime64[M]")
    year, month = np.divmod(months.astype(np.int64), 12)
    day = (days - months).astype(np.int64) + 1
    swapped = np.where(day <= 12, assemble(year + 1970, day, month + 1), days)
    if (day > 12).any() and 4 * _turns(swapped) < turns:
        first = int(np.argmax(swapped != days))
        raise table.refuse(
            positions[first],
            f"the date reads as {iso(days[first])}, but the order of the rows shows that it is "
            f"{iso(swapped[first])}. Day and month are swapped wherever both are 12 or less, as "
            "by a spreadsheet set to another country. Use the file as it was first exported.",
        )


def _turns(days: DateArray) -> int:
    """How many steps go against the usual direction."""
    steps = np.diff(days).astype(np.int64)
    return int(min((steps > 0).sum(), (steps < 0).sum()))
