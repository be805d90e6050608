"""Turning a table whose dates run across the columns, so that each row is a date."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import accumulate, pairwise

import numpy as np
import pandas as pd

from varbt.core.diagnostics import Diagnostic
from varbt.core.spreadsheet_formulas import restored
from varbt.reading.hints import Hints
from varbt.reading.messages import refusal
from varbt.reading.spelling import CellType, cell_types, date_rank
from varbt.reading.tables.column_grid import ColumnGrid
from varbt.reading.tables.first_and_last_row import is_like_figure, usual_type
from varbt.reading.tables.grid import Grid
from varbt.reading.tables.size_limits import check_width

_FEWEST_DATES = 3
_MOST_TITLES = 60
# Years, months and days in digits, bare or as exports mark them: X1960, 1960 [YR1960].
_IN_DIGITS = re.compile(
    r"(?:X|YR?|[FC]Y ?)?((?:1[89]|20)\d\d(?:(?:0[1-9]|1[012])(?:[0-3]\d)?)?)(?:\.0| \[YR\d{4}\])?",
    re.ASCII,
)
# Serials from 1982 to 2064, and Unix time from 2001 on.
_COUNT = re.compile(r"([345]\d{4}|1\d{9}(?:000)?)(?:\.0)?", re.ASCII)


def turn(grid: Grid, hints: Hints) -> ColumnGrid | None:
    """A column of dates and a column for each row. None if the dates do not run across."""
    top, dates = _row_of_dates(grid, hints)
    if not dates:
        return None
    if isinstance(grid, ColumnGrid) and CellType.DATE in map(
        grid.stored_type, range(len(grid.names))
    ):
        return None
    text = Grid(grid.file, grid.data, grid.delimiter, grid.separator, grid.renumbered)
    header = text.cells(top)
    below = (top + 1 + np.flatnonzero(~text.is_empty[top + 1 :])).tolist()
    sample = [text.cells(below[i], len(header)) for i in text.sample(len(below))]
    sample = [row for row in sample if CellType.NUMBER in cell_types([row[i] for i in dates])]
    labels = _label_columns(header, dates, sample, grid.in_memory) if sample else None
    if labels is None:
        return None

    check_width(len(below), grid.file)
    rows = [row for n in below if (row := _values(text, n, header, dates, grid.row_word, hints))]
    names = _names([[restored(row[i].strip()) for row in rows] for i in labels], len(rows))
    columns = [("date", list(dates.values()))]
    columns += [(name, [row[i] for i in dates]) for name, row in zip(names, rows, strict=True)]
    turned = ColumnGrid(
        grid.file,
        [(name, "", pd.Series(cells, dtype=object)) for name, cells in columns],
        "column",
        in_memory=grid.in_memory,
    )
    turned.separator, turned.renumbered = grid.separator, np.array([0, *(i + 1 for i in dates)])
    return turned


def _row_of_dates(grid: Grid, hints: Hints) -> tuple[int, dict[int, str]]:
    """The first row with several figures, and its dates by column if that is what they are."""
    for row in range(1 if isinstance(grid, ColumnGrid) else min(len(grid), _MOST_TITLES)):
        cells = grid.cells(row)
        if dates := _dates_in(cells, hints):
            return row, dates
        if cell_types(cells).count(CellType.NUMBER) >= _FEWEST_DATES:
            break
    return 0, {}


def _dates_in(cells: list[str], hints: Hints) -> dict[int, str]:
    """Distinct dates side by side, in a row with no other number."""
    # R puts an X before a name that starts with a digit.
    cells = [cell[1:] if cell[:1] == "X" and cell[5:6] == "." else cell for cell in cells]
    found = cell_types(cells, hints.date_format)
    dates = {i: cells[i] for i, cell_type in enumerate(found) if cell_type is CellType.DATE}
    if len(dates) < _FEWEST_DATES:
        dates = _matching(_IN_DIGITS, cells)
        if len(dates) < _FEWEST_DATES or not _keep_step(list(dates.values())):
            dates = _matching(_COUNT, cells)
            if not _count_days(list(dates.values())):
                return {}
    is_run = max(dates) - min(dates) + 1 == len(dates) == len(set(dates.values()))
    has_others = any(
        cell_type is CellType.NUMBER for i, cell_type in enumerate(found) if i not in dates
    )
    return dates if is_run and not has_others else {}


def _matching(pattern: re.Pattern[str], cells: list[str]) -> dict[int, str]:
    return {
        i: match[1] for i, cell in enumerate(cells) if (match := pattern.fullmatch(cell.strip()))
    }


def _count_days(digits: list[str]) -> bool:
    """Whether many numbers go one way, mostly by a day, a week or a month."""
    if len(digits) < 20:
        return False
    day = 1 if len(digits[0]) == 5 else 86400 * 10 ** (len(digits[0]) - 10)
    steps = np.diff(np.array(digits, np.int64)) / day
    is_usual = np.isin(np.abs(steps), (1, 7, 30, 31))
    return bool(((steps > 0).all() or (steps < 0).all()) and is_usual.mean() > 0.7)


def _keep_step(digits: list[str]) -> bool:
    """Whether numbers follow each other as dates do, and as prices near 2,000 do not."""
    steps = [int(later) - int(earlier) for earlier, later in pairwise(digits)]
    if len(set(map(len, digits))) > 1 or min(steps) <= 0 <= max(steps):
        return False
    step, count = Counter(map(abs, steps)).most_common(1)[0]
    return len(digits[0]) > 4 or (step in (1, 2, 5, 10) and 2 * count > len(steps))


def _label_columns(
    header: list[str], dates: dict[int, str], sample: list[list[str]], in_memory: bool
) -> list[int] | None:
    """The columns that name the rows, words first. None if one of them dates the rows.

    Then the header is of expiries, or of tickers that look like years.
    """
    words: list[int] = []
    codes: list[int] = []
    is_bare = next(iter(dates.values())).isdigit()
    for i in (i for i in range(len(header)) if i not in dates):
        cells = [row[i].strip() for row in sample]
        cell_type, is_varied = usual_type(cell_types(cells)), 2 * len(set(cells)) > len(cells)
        is_packed = all(len(cell) == 8 and _IN_DIGITS.fullmatch(cell) for cell in cells)
        is_named = date_rank(header[i]) is not None and is_like_figure(cells[0])
        if is_varied and (cell_type is CellType.DATE or is_packed or is_named) and not words:
            return None
        if cell_type is CellType.TEXT:
            words.append(i)
        elif cell_type is CellType.NUMBER and i < min(dates):
            codes.append(i)
    is_doubtful = in_memory or (is_bare and len(dates) < 8)
    return None if is_doubtful and not words else words + codes


def _values(
    grid: Grid, row: int, header: list[str], dates: dict[int, str], word: str, hints: Hints
) -> list[str]:
    """A row's cells. None at all for a note or a repeated header."""
    cells = grid.cells(row, len(header))
    if all(cells[i] == header[i] for i in dates):
        return []
    if not any(cells[i].strip() for i in dates):
        # An instrument without values is reported later. A note has only its first cell.
        has_labels = sum(bool(cell.strip()) for cell in cells) >= min(min(dates), 2)
        return cells if has_labels and grid.widths[row] > max(dates) else []
    if _dates_in(cells, hints):
        reason = Diagnostic("file.second-table")
        raise refusal(grid.file, grid.line(row), reason, word)
    named = max(i for i, name in enumerate(header) if name.strip()) + 1
    if CellType.NUMBER in cell_types(cells[named:]):
        reason = Diagnostic("file.more-values-than-dates")
        raise refusal(grid.file, grid.line(row), reason, word)
    return cells


def _names(labels: list[list[str]], count: int) -> list[str]:
    """The first column that tells all rows apart, or else as many as it takes."""
    for column in labels:
        if all(column) and len(set(column)) == count:
            return column
    names = [""] * count
    for column in labels:
        # A merged cell leaves its name in the first of its rows.
        filled: Iterable[str] = accumulate(column, lambda above, cell: cell or above)
        longer = [f"{name} {cell}".strip() for name, cell in zip(names, filled, strict=True)]
        if len(set(longer)) > len(set(names)):
            names = longer
    return names
