"""Positions that a caller passes as a DataFrame, a Series, a dict or a list of dicts."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from varbt.core.errors import InputError
from varbt.reading.layouts.positions.column_words import ROLES
from varbt.reading.spelling import fold

_NAMING = {*ROLES["name"], *ROLES["ticker"], *ROLES["isin"]}
_AMOUNTS = {*ROLES["quantity"], *ROLES["value"]}


def spelled_rows(frame: pd.DataFrame) -> Iterator[list[str]]:
    """The header and then each row, as a file would spell them."""
    for row in (frame.columns, *frame.astype(object).itertuples(index=False, name=None)):
        yield [_spell(cell) for cell in row]


def positions_frame(source: Any) -> pd.DataFrame:
    """A row for each position, with its name in a column."""
    if isinstance(source, pd.Series):
        amount = source.name if fold(str(source.name)) in _AMOUNTS else "quantity"
        source = source.rename(amount).to_frame()
    elif isinstance(source, Mapping):
        source = _from_mapping(source)
    elif isinstance(source, list | tuple) and all(isinstance(row, Mapping) for row in source):
        source = pd.DataFrame([dict(row) for row in source], dtype=object)
    if not isinstance(source, pd.DataFrame):
        raise InputError.of("positions.unknown-source", type=type(source).__name__)
    if any(source.index.names):
        source = source.reset_index(allow_duplicates=True)
    elif isinstance(source.index, pd.RangeIndex):
        return source
    if _NAMING.isdisjoint(fold(str(name)) for name in source.columns):
        if isinstance(source.index, pd.RangeIndex):
            return source.rename(columns={source.columns[0]: "name"})
        return source.assign(name=source.index.to_flat_index())
    return source


def _from_mapping(source: Mapping[Any, Any]) -> pd.DataFrame:
    """Columns by their names, or positions by theirs."""
    keys = {fold(str(key)) for key in source}
    if keys & _AMOUNTS and all(map(pd.api.types.is_list_like, source.values())):
        try:
            return pd.DataFrame(dict(source), dtype=object)
        except (ValueError, TypeError):
            raise InputError.of("positions.ragged-columns") from None
    if {"name", "quantity"} <= keys or {"name", "value"} <= keys:
        return pd.DataFrame([dict(source)], dtype=object)
    rows = [
        {"id" if "name" in held else "name": key, **held}
        if isinstance(held, Mapping)
        else {"name": key, "quantity": held}
        for key, held in source.items()
    ]
    return pd.DataFrame(rows, dtype=object)


def _spell(cell: object) -> str:
    if isinstance(cell, float | np.floating):
        return "" if math.isnan(cell) else repr(float(cell)).removesuffix(".0")
    return "" if cell is None or cell is pd.NA or cell is pd.NaT else str(cell)
