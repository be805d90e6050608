"""From a DataFrame, or anything that makes one, to a grid: its index becomes columns."""

from typing import Any

import pandas as pd
from pandas.api.types import is_numeric_dtype, is_scalar

from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.text import decoded
from varbt.reading.spelling import CellType, cell_types, date_rank, fold
from varbt.reading.tables.column_grid import ColumnGrid
from varbt.reading.tables.known_names import KnownNames

_PACKED_DAYS = (18000101, 22001231)


def as_frame(data: Any) -> pd.DataFrame:
    """A frame of a Series, an array, a dict or a list. A lone unnamed column is `series`."""
    if isinstance(data, dict) and data and all(map(is_scalar, data.values())):
        data = pd.Series(data)
    if isinstance(data, pd.Series) and isinstance(data.name, tuple):
        data = data.rename(str(data.name))
    try:
        frame = pd.DataFrame(data)
    except (ValueError, TypeError) as error:
        raise InputError.of("file.not-numbers", type=type(data).__name__, reason=error) from None
    if not isinstance(data, pd.DataFrame | dict) and list(frame.columns) == [0]:
        return frame.set_axis(["series"], axis=1)
    return frame


def frame_grid(
    frame: pd.DataFrame, file: str, known: KnownNames, *, in_memory: bool = False
) -> ColumnGrid:
    """The levels of the index that say something, then the columns."""
    if frame.empty:
        raise InputError(
            Diagnostic("file.empty-data")
            if in_memory
            else Diagnostic("file.empty-table", file=file)
        )
    names = _names(frame.columns, known)
    columns = [(*name, cells) for name, (_, cells) in zip(names, frame.items(), strict=True)]
    if not in_memory:
        # A flag in a file is no series.
        columns = [(*name, c.astype(str) if c.dtype.kind == "b" else c) for *name, c in columns]  # type: ignore[misc]
    is_dated = any(
        cells.dtype.kind == "M" or (date_rank(name) is not None and cells.dtype.kind != "f")
        for name, _, cells in columns
    )
    # Under dates that run across, the index names the series.
    is_dated = is_dated or cell_types([name for name, _ in names]).count(CellType.DATE) >= 3
    labels = []
    for level in map(frame.index.get_level_values, range(frame.index.nlevels)):
        name = _label(level, known, is_dated or frame.index.nlevels > 1)
        if name is not None:
            labels.append((name, "", pd.Series(level)))
        elif not is_dated and len(level) > 1 and frame.index.is_monotonic_decreasing:
            raise InputError.of("file.index-counts-down", file=file)
    return ColumnGrid(file, labels + columns, in_memory=in_memory, levels=len(labels))


def _label(level: pd.Index, known: KnownNames, has_rival: bool) -> str | None:
    """The name of the column that a level of the index becomes. None if it only counts rows."""
    name = "" if level.name is None else decoded(str(level.name))
    if date_rank(name) is not None:
        return name
    if isinstance(level, pd.DatetimeIndex | pd.PeriodIndex):
        return "date"
    if is_numeric_dtype(level) or level.inferred_type == "integer":
        if fold(name) in known.keys or (name and has_rival and not level.is_unique):
            return name
        first = level.min()
        is_days = pd.notna(first) and _PACKED_DAYS[0] <= first <= _PACKED_DAYS[1]
        return "date" if is_days else None
    # Labels that may be dates in an unknown form must be refused: their order is unknown.
    return name if has_rival or not level.is_unique else "date"


def _names(header: pd.Index, known: KnownNames) -> list[tuple[str, str]]:
    """Each column's name and instrument. Of several levels, one holds the fields."""
    if not isinstance(header, pd.MultiIndex):
        return [(decoded(str(name)), "") for name in header]
    rows = [[decoded(str(part)) for part in parts] for parts in header]
    counts = [sum(fold(row[i]) in known.values for row in rows) for i in range(header.nlevels)]
    level = counts.index(max(counts))
    names = []
    for label, row in zip(header, rows, strict=True):
        filled = [part for part in row if part and not part.startswith("Unnamed: ")]
        if len(filled) < 2:
            names.append(("".join(filled), ""))
        elif not max(counts):
            names.append((decoded(str(label)), ""))
        else:
            names.append((row[level], " ".join(row[:level] + row[level + 1 :]).strip()))
    return names
