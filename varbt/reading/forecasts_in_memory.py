"""Own forecasts given as pandas objects, set beside their outcomes as a file would have them."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from varbt.core.command_options import ReadOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.reading.series import Series
from varbt.reading.sources import gather
from varbt.reading.tables import as_frame

_FIGURES = (pd.Series, np.ndarray)


@dataclass(frozen=True)
class Joined:
    """Data and keywords in which `var` and `es` only name columns."""

    data: Any
    keywords: Mapping[str, Any]
    warnings: tuple[Diagnostic, ...] = ()


def with_forecasts(data: Any, keywords: Mapping[str, Any]) -> Joined:
    """Make a column of each Series or array in `var` and `es`. A Series is matched by its index."""
    given = {key: _listed(keywords.get(key)) for key in ("var", "es")}
    if not any(isinstance(each, _FIGURES) for items in given.values() for each in items):
        return Joined(data, keywords)
    outcomes = _outcomes(data, keywords)
    table, named = outcomes.data, {}
    is_file = isinstance(_first(data), str | os.PathLike)
    for key, items in given.items():
        names = []
        for each in items:
            if isinstance(each, _FIGURES):
                if is_file:
                    _check_beside_file(table, each, key)
                name = _free_name(getattr(each, "name", None), key, table)
                table, each = _join(table, each, name, key), name
            names.append(each)
        named[key] = names
    return Joined(table, {**outcomes.keywords, **named}, outcomes.warnings)


def joins_files(data: Any, keywords: Mapping[str, Any]) -> bool:
    """Whether `with_forecasts` would have to read files, and so to know how to."""
    given = (each for key in ("var", "es") for each in _listed(keywords.get(key)))
    is_file = isinstance(_first(data), str | os.PathLike | None)
    return is_file and any(isinstance(each, _FIGURES) for each in given)


def _listed(value: Any) -> list[Any]:
    if isinstance(value, pd.DataFrame):
        return [column for _, column in value.items()]
    if isinstance(value, np.ndarray | pd.Series) and value.dtype.kind in "OU":
        return list(value) if all(isinstance(each, str) for each in value) else [value]
    if value is None or isinstance(value, (str, *_FIGURES)):
        return [] if value is None else [value]
    items = list(value) if np.iterable(value) else [value]
    are_figures = len(items) > 1 and all(isinstance(each, Real) for each in items)
    return [np.array(items)] if are_figures else items


def _first(data: Any) -> Any:
    return data[0] if isinstance(data, list | tuple) and data else data


def _outcomes(data: Any, keywords: Mapping[str, Any]) -> Joined:
    if isinstance(data, pd.DataFrame):
        return Joined(data, keywords)
    if not isinstance(_first(data), str | os.PathLike | Series):
        return Joined(as_frame(data), keywords)
    reading = {each.keyword: keywords.get(each.keyword) for each in ReadOptions.flags()}
    series, *others = gather(data, ReadOptions.check(reading))
    if others:
        raise InputError.of("forecasts.several-series", count=len(others) + 1)
    table = pd.DataFrame({series.name: series.values}, series.dates)
    rest = {name: value for name, value in keywords.items() if name not in reading}
    warnings = series.warnings
    if series.highs is not None and keywords.get("methods") is not None:
        warnings += (Diagnostic("forecasts.ranges-not-read", series=series.name),)
    return Joined(table, rest | {"kind": series.kind, "columns": series.name}, warnings)


def _check_beside_file(table: pd.DataFrame, figures: Any, key: str) -> None:
    """The reader sorts a file's rows and drops its gaps, so a position may not mean a row."""
    if isinstance(table.index, pd.DatetimeIndex):
        if isinstance(figures, np.ndarray):
            raise InputError.of("forecasts.undated-array", key=key)
    elif len(figures) != len(table):
        raise InputError.of(
            "forecasts.length-differs", key=key, count=len(figures), outcomes=len(table)
        )


def _free_name(own: Any, key: str, table: pd.DataFrame) -> str:
    """A forecast made from the outcomes often still bears their name."""
    taken = {str(name).casefold() for name in (*table.columns, *table.index.names)}
    for name in (own, key):
        if isinstance(name, str) and name.strip() and name.casefold() not in taken:
            return name
    return next(name for number in count(2) if (name := f"{key} {number}") not in taken)


def _join(table: pd.DataFrame, figures: Any, name: str, key: str) -> pd.DataFrame:
    """A day that only one of them has stays, for the backtest to count as missing."""
    if isinstance(figures, np.ndarray) and figures.shape != (len(table),):
        raise InputError.of(
            "forecasts.shape-differs", key=key, shape=figures.shape, count=len(table)
        )
    if isinstance(figures, np.ndarray) or figures.index.equals(table.index):
        table = table.copy()
        table[name] = np.asarray(figures)
        return table
    if not (figures.index.is_unique and table.index.is_unique):
        raise InputError.of("forecasts.index-repeats", key=key)
    zones = {getattr(each.index, "tz", None) is None for each in (table, figures)}
    is_alike = len(zones) == 1 and figures.index.nlevels == table.index.nlevels
    if not is_alike or not figures.index.isin(table.index).any():
        raise InputError.of(
            "forecasts.no-shared-date",
            key=key,
            ours=_sample(figures.index),
            theirs=_sample(table.index),
        )
    return table.join(figures.rename(name), how="outer")


def _sample(index: pd.Index) -> str:
    return f"{index[0]} to {index[-1]} ({index.dtype})" if len(index) else "nothing"
