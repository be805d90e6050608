"""Whole columns of a table, through pandas' parser."""

import csv
import io
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from varbt.core.arrays import IntArray
from varbt.reading.spelling import GAPS, CellType
from varbt.reading.tables.column_grid import ColumnGrid
from varbt.reading.tables.grid import as_run, restore_breaks
from varbt.reading.tables.table import Column, Table

Cells = NDArray[Any]
"""A column as floats, with NaN in its gaps, or as strings."""

_FEW_NAMES = 256
_USUAL_GAPS = ["", "NA", "NaN", "null", "#N/A", "."]
_GAPS = sorted({form for gap in GAPS for form in (gap, gap.upper(), gap.title())} | {"NaN"})
# Before 3.1, pandas' default parser drops the last digits of small numbers.
_IS_EXACT = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
_PRECISION: dict[str, Any] = {} if _IS_EXACT else {"float_precision": "round_trip"}


def fetch(
    table: Table, texts: Collection[Column], numbers: Collection[Column] = ()
) -> dict[Column, Cells]:
    """Read `texts` as strings, and `numbers` as floats if all are plainly written."""
    if not texts and not numbers:
        return {}
    if isinstance(grid := table.grid, ColumnGrid):
        stored = {c for c in numbers if grid.stored_type(c.index) is CellType.NUMBER} - {*texts}
        return {
            column: grid.numbers(column.index) if column in stored else grid.texts(column.index)
            for column in (*numbers, *texts)
        }
    # pandas builds its table of gaps anew for each column, which a short list makes quick.
    for gaps in (_USUAL_GAPS, _GAPS):
        try:
            floats = _parse(table, numbers, dtype=np.float64, na_values=gaps, **_PRECISION)
        except ValueError:
            continue
        return floats | _parse(table, texts, dtype=object, na_filter=False)
    return _parse(table, {*texts, *numbers}, dtype=object, na_filter=False)


def distinct_cells(table: Table, column: Column) -> tuple[IntArray, list[str]]:
    """A number for each row's cell, and the cells in order of appearance.

    Short cells are told apart by their bytes, which saves a string for each row.
    """
    prints = table.grid.fingerprints(table.rows, column.index)
    if prints is not None:
        codes, found = pd.factorize(prints[0], size_hint=_FEW_NAMES)
        for more in prints[1:]:
            codes, found = pd.factorize(pd.factorize(more)[0] * len(found) + codes)
        if len(found) <= max(_FEW_NAMES, len(codes) / 20):
            firsts = np.searchsorted(np.maximum.accumulate(codes), np.arange(len(found)))
            return codes, [table.cell(position, column) for position in firsts]
    codes, texts = pd.factorize(fetch(table, [column])[column])
    return codes, list(map(restore_breaks, texts))


def _parse(table: Table, columns: Collection[Column], **options: Any) -> dict[Column, Cells]:
    if not columns:
        return {}
    ordered = sorted(set(columns), key=lambda column: column.index)
    frame = pd.read_csv(
        _rows(table),
        nrows=len(table.rows),
        sep=table.grid.delimiter,
        index_col=False,
        usecols=[column.index for column in ordered],
        quoting=csv.QUOTE_NONE,
        lineterminator="\n",
        skip_blank_lines=False,
        keep_default_na=False,
        **options,
    )
    return dict(zip(ordered, frame.to_numpy().T, strict=True))


def _rows(table: Table) -> io.BytesIO:
    """The rows of data, under a header that tells the parser how many columns there are."""
    grid, rows = table.grid, table.rows
    is_headed = rows[0] > 0 and grid.widths[rows[0] - 1] == len(table.columns) > 1
    if is_headed and isinstance(as_run(rows), slice):
        stream = io.BytesIO(grid.data)
        stream.seek(grid.starts[rows[0] - 1])
        return stream
    breaks = np.flatnonzero(np.diff(rows) > 1)
    firsts, lasts = rows[np.append(0, breaks + 1)], rows[np.append(breaks, -1)]
    view = memoryview(grid.data)
    runs = (view[a:b] for a, b in zip(grid.starts[firsts], grid.starts[lasts + 1], strict=True))
    header = grid.delimiter.join(f"c{column.index}" for column in table.columns).encode() + b"\n"
    return io.BytesIO(b"".join([header, *runs]))
