"""The rows of each series in a long table."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from varbt.core.arrays import IntArray
from varbt.core.diagnostics import Diagnostic, in_file
from varbt.core.text import quoted
from varbt.reading.cells import Dates, ValueReader
from varbt.reading.layouts.bar_columns import Role, find_bar_columns
from varbt.reading.layouts.column_choice import choose
from varbt.reading.layouts.column_meanings import meaning
from varbt.reading.layouts.column_roles import Plan, Request
from varbt.reading.layouts.column_words import FIELDS
from varbt.reading.layouts.key_columns import Key, KeySearch, count_repeats, joined, key_of
from varbt.reading.spelling import (
    CellType,
    fold,
    same_name,
    split_number,
)
from varbt.reading.tables import Cells, Column, Table


@dataclass(frozen=True, eq=False)
class Group:
    """Positions among a table's rows. `name` is empty where the rows have no key."""

    name: str
    positions: IntArray
    method: str | None = None
    level: float | None = None
    field: str = ""
    """In a table with a row for each field of each instrument, the field."""
    bar_columns: dict[Role, IntArray] = dataclasses.field(default_factory=dict)
    """In such a table, the rows of the instrument's highs, lows and splits."""


def find_groups(
    table: Table,
    plan: Plan,
    request: Request,
    cells: dict[Column, Cells],
    dates: Dates | None,
    reader: ValueReader,
) -> tuple[Key | None, list[Group], list[Diagnostic]]:
    """Find the column that names each row's series, if there is one, and divide the rows."""
    if plan.forecast_keys:
        keys = [key_of(table, column) for column in plan.forecast_keys]
        return keys[0], _forecast_groups(table, *keys), []
    everything = [Group("", np.arange(len(table.rows)))]
    named = [key_of(table, column) for column in plan.keys]
    chosen = list(plan.chosen)
    if not chosen or len(table.columns) == 1 + (dates is not None):
        return None, everything, []
    measure = max(chosen, key=lambda c: (meaning(c.name).field is not None, len(set(c.sample))))
    search = KeySearch(table, plan, request, named, measure, cells[measure], reader)
    if dates is None or not dates.has_repeats:
        key, remark = search.on_distinct_dates(dates)
    elif not request.kind.is_flow and (by_field := _field_groups(table, plan, named)):
        return *by_field, []
    else:
        key, remark = search.on_repeated_dates(dates)
    return key, _divide(key) if key else everything, [in_file(table.file, remark)] if remark else []


def _field_groups(table: Table, plan: Plan, named: list[Key]) -> tuple[Key, list[Group]] | None:
    """Divide a table such as `date,ticker,field,value` by both its columns of names."""
    texts = [column for column in table.columns if column.has_text]
    column = next(filter(_names_fields, texts), None)
    if column is None or len(plan.default.names) != 1:
        return None
    unnamed = (key_of(table, c) for c in texts if len(set(c.sample)) > 1)
    owner = next((key for key in chain(named, unnamed) if key.columns != (column,)), None)
    if owner is None:
        return None
    fields = key_of(table, column)
    return owner, [
        Group(owner.names[owner.codes[rows[0]]], rows, field=fields.names[fields.codes[rows[0]]])
        for rows in _positions(joined(owner, fields).codes)
    ]


def _names_fields(column: Column) -> bool:
    names = {fold(cell) for cell in column.sample}
    return len(names) > 1 and 2 * len(names & FIELDS.keys()) > len(names)


def _choose_fields(groups: list[Group], request: Request) -> tuple[list[Group], set[str]]:
    """Keep the fields that --column names, or else the one that a header would give."""
    fields = list(dict.fromkeys(group.field for group in groups))
    asked = {n: f for n in request.columns for f in fields if same_name(f) == same_name(n)}
    wanted = set(asked.values()) or _usual_fields(fields, request) or fields
    instruments: dict[str, dict[str, Group]] = {}
    for group in groups:
        instruments.setdefault(group.name, {})[group.field] = group
    kept = [group for group in groups if group.field in wanted]
    return [_with_bar_columns(g, g.field, instruments[g.name]) for g in kept], set(asked)


def _as_columns(fields: Iterable[str]) -> dict[str, Column]:
    """Fields that stand in rows, as a header would have them."""
    return {field: Column(i, field, "", CellType.NUMBER, ()) for i, field in enumerate(fields)}


def _usual_fields(fields: Iterable[str], request: Request) -> list[str]:
    return [each.name for each in choose([*_as_columns(fields).values()], request.kind).names]


def _with_bar_columns(group: Group, name: str, fields: dict[str, Group]) -> Group:
    """The rows of one field, with those of the fields that go with it."""
    columns = _as_columns(fields)
    (roles,) = find_bar_columns([columns[name]], list(columns.values()), lambda _: None).values()
    roles.pop(Role.RETURN, None)
    return replace(group, bar_columns={role: fields[c.name].positions for role, c in roles.items()})


def select_groups(
    table: Table, groups: list[Group], dates: Dates | None, request: Request, plan: Plan
) -> tuple[list[Group], set[str], list[Diagnostic]]:
    """The groups to read, the values of --column that name them, and warnings."""
    warnings = []
    fields_found: set[str] = set()
    if any(group.field for group in groups):
        groups, fields_found = _choose_fields(groups, request)
    if len(groups) > 1 and (nameless := [group for group in groups if not group.name]):
        rows = np.concatenate([group.positions for group in nameless])
        # Among forecasts a dropped row could be a breach, unless it is a total at the end.
        if len(rows) > len(table.rows) / 2 or (plan.extras and rows[0] < len(table.rows) - 1):
            raise table.refuse(rows[0], Diagnostic("columns.unnamed-row"))
        lines = table.on_lines(table.lines[rows].tolist())
        warnings.append(Diagnostic("columns.unnamed-rows-dropped", file=table.file, lines=lines))
        groups = [group for group in groups if group.name]
    if dates is not None and not plan.forecast_keys:
        groups, merged = _merge_spellings(groups, dates)
        if merged:
            warnings.append(Diagnostic("columns.series-joined", file=table.file, merged=merged))
    asked = {
        name: [group for group in groups if group.name == name]
        or [group for group in groups if same_name(group.name) == same_name(name)]
        for name in request.columns
        if name not in plan.found and name.strip()
    }
    if wanted := list(dict.fromkeys(group for found in asked.values() for group in found)):
        return wanted, fields_found | {name for name, found in asked.items() if found}, warnings
    may_be_fields = len(groups) > 1 and not plan.forecast_keys and not request.kind.is_flow
    if may_be_fields and all(fold(group.name) in FIELDS for group in groups):
        # The rows are the fields of one instrument: open, close, volume.
        fields = {group.name: group for group in groups}
        chosen = _usual_fields(fields, request)
        groups = [_with_bar_columns(fields[name], name, fields) for name in chosen] or groups
    return groups, fields_found, warnings


def _merge_spellings(groups: list[Group], dates: Dates) -> tuple[list[Group], list[str]]:
    """Join `aapl` to `AAPL`, unless they share a date. The commonest spelling names them."""
    alike: dict[str, list[Group]] = {}
    for group in groups:
        alike.setdefault(fold(group.name) or group.name, []).append(group)
    kept, merged = [], []
    for members in alike.values():
        if len(members) > 1:
            rows = np.sort(np.concatenate([group.positions for group in members]))
            if not count_repeats(dates.instants[rows].view(np.int64)):
                name = max(members, key=lambda group: len(group.positions)).name
                merged += [f"{quoted(g.name)} as {name}" for g in members if g.name != name]
                members = [replace(members[0], name=name, positions=rows)]
        kept += members
    return kept, merged


def _positions(codes: IntArray) -> list[IntArray]:
    # numpy sorts small integers in linear time.
    small = codes.astype(np.min_scalar_type(codes.max()))
    return np.split(np.argsort(small, kind="stable"), np.cumsum(np.bincount(codes))[:-1])


def _divide(key: Key) -> list[Group]:
    if len(key.names) == 2 and "" in key.names:
        # The one name is written on some rows only, as from a merged cell.
        return [Group(max(key.names), np.arange(len(key.codes)))]
    return [Group(name, rows) for name, rows in zip(key.names, _positions(key.codes), strict=True)]


def _forecast_groups(table: Table, series: Key, methods: Key, levels: Key) -> list[Group]:
    groups = []
    for rows in _positions(joined(joined(series, methods), levels).codes):
        name, method, text = (key.names[key.codes[rows[0]]] for key in (series, methods, levels))
        written = split_number(text)
        level = written.value("," if "," in written.digits else ".") if written else np.nan
        level /= 100 if level > 1 else 1
        if not 0 < level < 1:
            raise table.refuse(rows[0], Diagnostic("columns.bad-level", text=text))
        groups.append(Group(name, rows, method, round(level, 15)))
    return groups
