"""Whole columns of a table, through pandas' parser."""

import csv
import io
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from varbt.data.reader.table import Column, Table
from varbt.data.reader.words import GAPS

Cells = NDArray[Any]
"""A column as floats, with NaN in its gaps, or as strings."""

_GAPS = sorted({form for gap in GAPS for form in (gap, gap.upper(), gap.title())} | {"NaN"})
# Before 3.1, pandas' default parser drops the last digits of small numbers.
_IS_EXACT = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
_PRECISION = {} if _IS_EXACT else {"float_precision": "round_trip"}


def fetch(
    table: Table, texts: Collection[Column], numbers: Collection[Column] = ()
) -> dict[Column, Cells]:
    """Read `texts` as strings, and `numbers` as floats if all are plainly written."""
    if not texts and not numbers:
        return {}
    types = {c.index: np.float64 for c in numbers} | {c.index: object for c in texts}
    try:
        frame = pd.read_csv(
            io.BytesIO(_rows(table)),
            sep=table.grid.delimiter,
            header=0,
            names=range(len(table.columns)),
            index_col=False,
            usecols=list(types),
            dtype=types,
            quoting=csv.QUOTE_NONE,
            lineterminator="\n",
            skip_blank_lines=False,
            keep_default_na=False,
            na_values={c.index: _GAPS for c in numbers if c not in texts},
            **_PRECISION,
        )
    except ValueError:
        if not numbers:
            raise
        return fetch(table, [*texts, *numbers])
    return {column: frame[column.index].to_numpy() for column in (*numbers, *texts)}


def _rows(table: Table) -> bytes:
    """The rows of data, under a header that tells the parser how many columns there are."""
    grid, rows = table.grid, table.rows
    breaks = np.flatnonzero(np.diff(rows) > 1)
    firsts, lasts = rows[np.append(0, breaks + 1)], rows[np.append(breaks, -1)]
    view = memoryview(grid.data)
    runs = (view[a:b] for a, b in zip(grid.starts[firsts], grid.starts[lasts + 1], strict=True))
    header = grid.delimiter.join("x" * len(table.columns)).encode() + b"\n"
    return b"".join([header, *runs])
