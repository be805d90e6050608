"""A grid that comes as named columns, which may hold real numbers and dates in place of text."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.types import infer_dtype

from varbt.core.arrays import DateArray, FloatArray, IntArray
from varbt.reading.spelling import CellType
from varbt.reading.tables.grid import CELL_END, Grid, spell

Moments = tuple[DateArray, IntArray | None]
"""Local times, and the microseconds by which each is ahead of UTC if that is known."""

_NUMBERS = ("floating", "integer", "mixed-integer-float", "decimal", "empty")


class ColumnGrid(Grid):
    """Row 0 holds the names. Cells are spelled only when asked for, so numbers stay exact."""

    def __init__(
        self,
        file: str,
        columns: Sequence[tuple[str, str, pd.Series]],
        row_word: str = "row",
        *,
        in_memory: bool = False,
        levels: int = 0,
    ) -> None:
        """Each column is its name, its instrument if the header has two levels, and its cells.

        The first `levels` columns were a frame's index.
        """
        self.levels = levels
        self.file, self.row_word, self.in_memory = file, row_word, in_memory
        self.delimiter, self.separator = CELL_END, None
        self.names = [name for name, _, _ in columns]
        self.instruments = [instrument for _, instrument, _ in columns]
        self._columns = [_with_best_type(cells) for _, _, cells in columns]
        self.renumbered = np.arange(len(self))

    def __len__(self) -> int:
        return len(self._columns[0]) + 1

    @cached_property
    def data(self) -> bytes:  # type: ignore[override]
        """Every cell as text, for those who search a grid line by line."""
        rows = zip(*map(self.texts, range(len(self.names))), strict=True)
        return Grid.from_rows(self.file, enumerate([self.cells(0), *rows]), None).data

    @cached_property
    def widths(self) -> IntArray:
        """The number of cells in each row."""
        return np.full(len(self), len(self.names))

    def cells(self, row: int, width: int = 0) -> list[str]:
        """The cells of one row, padded with empty ones to at least `width`."""
        if row == 0:
            pairs = zip(self.instruments, self.names, strict=True)
            cells = [f"{instrument} {name}".strip() for instrument, name in pairs]
        else:
            cells = [self.texts(index, [row - 1])[0] for index in range(len(self.names))]
        return cells + [""] * (width - len(cells))

    def fixed_cells(self, rows: IntArray, index: int, length: int) -> NDArray[np.uint8] | None:
        """A column as rows of `length` bytes. None unless all its cells are that long."""
        text = "\n".join([*self.texts(index, rows - 1), ""]).encode()
        if len(text) != len(rows) * (length + 1):
            return None
        cells = np.frombuffer(text, np.uint8).reshape(len(rows), -1)
        return cells[:, :-1] if (cells[:, -1] == ord("\n")).all() else None

    def fingerprints(self, rows: IntArray, index: int) -> list[NDArray[Any]] | None:
        """A number for each distinct cell. None among objects, where 1 and True would be one."""
        cells = self._columns[index]
        if cells.dtype == object and infer_dtype(cells) != "string":
            return None
        try:
            return [pd.factorize(cells)[0][rows - 1]]
        except (TypeError, NotImplementedError):
            return None

    def stored_type(self, index: int) -> CellType | None:
        """What a column holds by its type. None if only its text can say."""
        kind = self._columns[index].dtype.kind
        return CellType.DATE if kind == "M" else CellType.NUMBER if kind in "fiub" else None

    def numbers(self, index: int) -> FloatArray:
        """A column of stored numbers, with NaN in its gaps."""
        return self._columns[index].to_numpy(np.float64, na_value=np.nan, copy=True)

    def moments(self, index: int) -> Moments:
        """A column of stored dates, with NaT in its gaps."""
        times = pd.DatetimeIndex(self._columns[index])
        if times.unit != "ns" or not (times.dropna().asi8 % 1000).any():
            times = times.as_unit("us")
        local = times.tz_localize(None).to_numpy(copy=True)
        if times.tz is None:
            return local, None
        ahead = (local - times.tz_convert(None).to_numpy()).astype("timedelta64[us]")
        return local, np.where(np.isnat(ahead), 0, ahead.view(np.int64))

    def texts(self, index: int, positions: Any = slice(None)) -> NDArray[Any]:
        """Some or all cells of a column, as a file would spell them."""
        cells = self._columns[index].array[positions]
        if cells.dtype.kind == "M":
            codes, distinct = pd.factorize(cells)
            return np.array([*distinct.astype(str), ""], object)[codes]
        if cells.dtype.kind == "b":
            cells = cells.astype("Int8")
        values = np.array(cells.astype(object), object)
        values[pd.isna(values)] = ""
        return np.array([spell(value) for value in values], object)


def _with_best_type(cells: pd.Series) -> pd.Series:
    """Numbers and dates that are held as objects, categories or periods get their own type."""
    if isinstance(cells.dtype, pd.CategoricalDtype):
        cells = cells.astype(object)
    if isinstance(cells.dtype, pd.PeriodDtype):
        # A period's value is known at its end.
        return cells.dt.to_timestamp(how="end").dt.floor("s")
    held = infer_dtype(cells) if cells.dtype == object else ""
    try:
        if held in _NUMBERS:
            return pd.Series(cells.to_numpy(np.float64, na_value=np.nan))
        if held in ("date", "datetime", "datetime64"):
            zones = {getattr(cell, "tzinfo", None) for cell in cells.dropna()}
            return pd.to_datetime(cells) if len(zones) == 1 else cells
    except (ValueError, TypeError, OverflowError):
        pass  # As text, the cell at fault is refused with its place.
    return cells
