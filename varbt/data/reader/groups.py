"""The rows of each series in a long table."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from varbt.arrays import IntArray
from varbt.data.reader.cells import Look
from varbt.data.reader.dates import Dates
from varbt.data.reader.fetch import Cells, fetch
from varbt.data.reader.grid import restore_breaks
from varbt.data.reader.messages import quoted
from varbt.data.reader.names import as_text
from varbt.data.reader.numbers import split_number
from varbt.data.reader.plan import Plan
from varbt.data.reader.table import Column, Table
from varbt.data.reader.words import COUNTERS, fold
from varbt.vocabulary import Kind


@dataclass(frozen=True, eq=False)
class Group:
    """Positions among a table's rows. `name` is empty where the rows have no key."""

    name: str
    positions: IntArray
    method: str | None = None
    level: float | None = None


def find_groups(
    table: Table, plan: Plan, cells: dict[Column, Cells], dates: Dates | None, kind: Kind
) -> tuple[Column | None, list[Group]]:
    """Find the column that names each row's series, if there is one, and divide the rows."""
    if plan.forecast_keys:
        return plan.forecast_keys[0], _forecast_groups(
            table, [cells[k] for k in plan.forecast_keys]
        )
    everything = [Group("", np.arange(len(table.rows)))]
    named = {key: _encode(cells[key]) for key in plan.keys}
    stamps = None if dates is None else dates.instants.view(np.int64)
    repeats = 0 if stamps is None else _repeats(stamps[~np.isnat(stamps.view("M8[us]"))])
    if stamps is None or not repeats:
        for key, (codes, names) in named.items():
            if len(names) <= max(1, len(codes) / 2):
                return key, _divide(codes, names)
        return None, everything

    days = pd.factorize(stamps)[0]

    def repeats_left(codes: IntArray) -> int:
        return _repeats(days * (codes.max() + 1) + codes)

    usable = {key: each for key, each in named.items() if len(each[1]) <= max(1, len(days) / 2)}
    if not any(repeats_left(codes) < repeats / 2 for codes, _ in usable.values()):
        others = [c for c in table.columns if c not in named and _may_be_key(c, plan)]
        for key, texts in fetch(table, others[:10]).items():
            codes, names = _encode(texts)
            # Claims of several types share a date by chance; the series of a panel nearly always.
            is_panel = len(days) >= (0.8 if kind.is_amount else 0) * len(names) * (days.max() + 1)
            if is_panel and len(names) <= len(days) / 2 and repeats_left(codes) < repeats / 10:
                usable[key] = codes, names
    if not usable:
        return None, everything
    key = min(usable, key=lambda each: repeats_left(usable[each][0]))
    return key, _divide(*usable[key])


def _may_be_key(column: Column, plan: Plan) -> bool:
    is_id = fold(column.name) in COUNTERS or fold(column.name).endswith(("id", "code"))
    is_label = column.look is Look.TEXT or (column.look is Look.NUMBER and is_id)
    return is_label and column not in plan.picked


def _repeats(numbers: IntArray) -> int:
    steps = np.diff(numbers)
    if (steps > 0).all() or (steps < 0).all():
        return 0
    return int((np.diff(np.sort(numbers)) == 0).sum())


def _encode(cells: Cells) -> tuple[IntArray, list[str]]:
    """A number for each row's name, and the names in order of appearance."""
    codes, texts = pd.factorize(cells)
    tidy = [as_text(restore_breaks(text).strip(" \t\xa0")) for text in texts]
    merged, names = pd.factorize(np.array(tidy, object))
    return merged[codes], list(names)


def _positions(codes: IntArray) -> list[IntArray]:
    return np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])


def _divide(codes: IntArray, names: list[str]) -> list[Group]:
    return [Group(name, rows) for name, rows in zip(names, _positions(codes), strict=True)]


def _forecast_groups(table: Table, keys: list[Cells]) -> list[Group]:
    (series, names), (methods, specs), (levels, texts) = map(_encode, keys)
    combined = (series * len(specs) + methods) * len(texts) + levels
    groups = []
    for rows in _positions(pd.factorize(combined)[0]):
        first = rows[0]
        written = split_number(texts[levels[first]])
        level = written.value("," if "," in written.digits else ".") if written else np.nan
        level /= 100 if level > 1 else 1
        if not 0 < level < 1:
            raise table.refuse(first, f"{quoted(texts[levels[first]])} is not a level like 0.99.")
        groups.append(Group(names[series[first]], rows, specs[methods[first]], round(level, 15)))
    return groups
