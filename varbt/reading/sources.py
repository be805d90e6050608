"""The series in what a caller passes as data: paths, series already read, or a pandas object."""

import os
from collections.abc import Sequence
from typing import Any

import pandas as pd

from varbt.core.command_options import ReadOptions
from varbt.core.errors import InputError
from varbt.core.patterns import expand
from varbt.core.vocabulary import Kind
from varbt.reading.hints import Hints
from varbt.reading.layouts import read_series
from varbt.reading.series import Series

_TABLES = (str, os.PathLike, pd.DataFrame)


def hints_in(options: ReadOptions) -> Hints:
    """What the caller has settled about a file's dialect."""
    return Hints(options.date_format, options.decimal, options.encoding, options.sheet)


def expanded(sources: Sequence[Any]) -> list[Any]:
    """The sources, with the files that each pattern stands for in its place."""
    return [path for e in sources for path in (expand(e) if isinstance(e, str) else [e])]


def gather(
    data: Any, options: ReadOptions, extras: Sequence[str] = (), *, all_wanted: bool = True
) -> list[Series]:
    """The series in `data`. `extras` names columns of forecasts to read beside them."""
    kind, columns = options.kind or Kind.PRICES, options.columns
    items = list(data) if isinstance(data, list | tuple) else [data]
    if not (items and all(isinstance(item, Series) for item in items)):
        are_tables = items and all(isinstance(item, _TABLES) for item in items)
        tables, hints = items if are_tables else [data], hints_in(options)
        return read_series(
            expanded(tables),
            columns=columns,
            kind=kind,
            hints=hints,
            extras=extras,
            all_wanted=all_wanted,
        )
    if extras:
        raise InputError.of("usage.forecasts-need-table")
    for each in ReadOptions.flags():
        if each.keyword != "kind" and getattr(options, each.keyword):
            raise InputError.of("usage.already-read", keyword=each.keyword)
    kinds = {item.kind for item in items} | ({kind} if options.kind else set())
    if len(kinds) > 1:
        raise InputError.of("usage.several-kinds", kinds=sorted(kinds))
    if len({item.name for item in items}) < len(items):
        raise InputError.of("usage.same-name")
    return [each.with_codes() for each in items]
