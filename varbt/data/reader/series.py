"""Stage 7, series: everything that one file holds, and how it was read."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from varbt.data.reader.calendars import Calendar, read_calendar
from varbt.data.reader.cells import Look, looks
from varbt.data.reader.columns import choose
from varbt.data.reader.dates import Dates
from varbt.data.reader.document import Origin, open_grid
from varbt.data.reader.fetch import Cells, fetch
from varbt.data.reader.groups import Group, find_groups
from varbt.data.reader.messages import counted, iso, listed, on_lines, refusal
from varbt.data.reader.names import date_rank, meaning, same_name
from varbt.data.reader.numeric_dates import SERIAL
from varbt.data.reader.plan import Plan, Request, make_plan
from varbt.data.reader.rows import keep_rows
from varbt.data.reader.table import Column, Table, check_series, find_table
from varbt.data.reader.values import ValueReader
from varbt.data.series import Series
from varbt.data.suspects import looks_like_returns
from varbt.errors import InputError
from varbt.vocabulary import Kind

_MOST_WARNINGS = 5


@dataclass(frozen=True)
class Reading:
    """A file's series, and the decisions behind them. It keeps none of the file's text."""

    origin: Origin
    separator: str | None
    header_line: int | None
    rows: int
    skipped: dict[str, list[int]]
    date_column: str | None
    date_format: str | None
    decimal: str | None
    key_column: str | None
    offered: list[str]
    """The columns of numbers."""
    chosen: set[str]
    tickers: list[str]
    found: set[str]
    """The values of --column that this file has."""
    is_single: bool
    """Whether the file holds one series, which is then named after it."""
    series: list[Series]
    dropped: list[dict[str, list[int]]]
    """For each series, the lines that it lost, by reason."""
    warnings: list[str]


def read_file(path: str | Path, request: Request) -> Reading:
    """Read one file. If it has none of the columns asked for, its series may be none."""
    origin, grid = open_grid(path, request.hints)
    table = find_table(grid, request.hints)
    plan = make_plan(table, request)
    names = plan.picked or plan.default.names
    if not request.columns or plan.picked:
        check_series(len(names), table.file)
    reader = ValueReader(table, request.kind, request.hints.decimal)
    calendars = {column: plan.calendar_of(column) for column in names}
    cells = _fetch(table, plan, list(names), set(calendars.values()), reader)
    dates = {
        calendar: read_calendar(table, calendar, cells, request.hints.date_format)
        for calendar in dict.fromkeys(calendars.values())
        if calendar
    }
    calendar = next(iter(dates), None)
    key, groups = find_groups(table, plan, cells, dates.get(calendar), request.kind)  # type: ignore[arg-type]
    tickers = list(dict.fromkeys(group.name for group in groups if group.name))
    warnings = [*origin.warnings, *table.warnings, *plan.warnings]
    groups, asked = _select(table, groups, request, plan, warnings)
    found = plan.found | asked
    _check_choice(table, plan, request, found)
    if plan.default.remark and not plan.picked:
        warnings.append(f"{table.file}: {plan.default.remark}")
    is_single = not plan.forecast_keys and len(tickers) <= 1 and len(plan.default.names) <= 1
    if request.columns and not found and not is_single:
        names = {}
    check_series(len(names) * len({group.name for group in groups}), table.file)

    extras = {n: reader.read(c, cells[c], is_forecast=True) for n, c in plan.extras.items()}
    series, dropped, empty = [], [], []
    for column, own_name in names.items():
        if column.look is Look.GAP and _is_remarks(cells[column]) and not plan.picked:
            continue
        values = reader.read(column, cells[column])
        when = dates.get(calendars[column])  # type: ignore[arg-type]
        for group in groups:
            if len(tickers) <= 1 and not plan.forecast_keys:
                name = origin.stem if is_single and len(names) == 1 else own_name
            else:
                name = group.name if len(names) == 1 else f"{group.name} {own_name}"
            kept, lost = keep_rows(
                table, group.positions, values, when, request.kind, extras.values()
            )
            if not len(kept):
                empty.append(name)
                continue
            one = Series(
                name=name,
                kind=request.kind,
                values=values[kept],
                dates=None if when is None else when.local[kept],
                lines=table.lines[kept],
                file=origin.file,
                sha256=origin.sha256,
                column=column.name or column.label,
                extras={extra: numbers[kept] for extra, numbers in extras.items()},
                method=group.method,
                level=group.level,
            )
            _refuse_returns(table, one)
            series.append(one)
            dropped.append({why: table.lines[rows].tolist() for why, rows in lost.items()})
    if names and not series:
        labels = listed([column.label for column in names])
        raise InputError(f"{table.file}: there are no values in {labels}, only gaps.")

    warnings += [f"{table.file}: {s.format(listed(c))}" for s, c in reader.remarks.items()]
    warnings += _date_warnings(table, dates)
    if empty:
        warnings.append(f"{table.file}: skipped {listed(empty, 10)}, with nothing but gaps.")
    return Reading(
        origin=origin,
        separator=grid.separator,
        header_line=table.header_line,
        rows=len(table.rows),
        skipped=table.skipped,
        date_column=", ".join(column.label for column in calendar.columns) if calendar else None,
        date_format=dates[calendar].format if calendar else None,
        decimal=reader.marks.most_common(1)[0][0] if reader.marks else None,
        key_column=key.label if key else None,
        offered=[column.label for column in plan.candidates if column.look is Look.NUMBER],
        chosen={column.label for column in names},
        tickers=tickers,
        found=found,
        is_single=is_single,
        series=_with_drop_warnings(series, dropped, table.file),
        dropped=dropped,
        warnings=warnings,
    )


def _fetch(
    table: Table,
    plan: Plan,
    chosen: list[Column],
    calendars: set[Calendar | None],
    reader: ValueReader,
) -> dict[Column, Cells]:
    """Read all that is needed in one pass."""
    numbers = [*chosen, *plan.extras.values()]
    texts = {*plan.keys, *plan.forecast_keys, *(c for c in numbers if not reader.is_plain(c))}
    texts.update(column for calendar in calendars if calendar for column in calendar.columns)
    return fetch(table, texts, [column for column in numbers if column not in texts])


def _select(
    table: Table, groups: list[Group], request: Request, plan: Plan, warnings: list[str]
) -> tuple[list[Group], set[str]]:
    """The groups to read, and the values of --column that name them."""
    if len(groups) > 1 and (nameless := [group for group in groups if not group.name]):
        lines = table.lines[nameless[0].positions].tolist()
        if len(lines) > len(table.rows) / 2:
            raise table.refuse(
                nameless[0].positions[0], "the series has no name. Write it on every row."
            )
        warnings.append(f"{table.file}: dropped {on_lines(lines)}, with no name of a series.")
        groups = [group for group in groups if group.name]
    asked: dict[str, list[Group]] = {}
    for name in (name for name in request.columns if name not in plan.found and name.strip()):
        asked[name] = [group for group in groups if group.name == name] or [
            group for group in groups if same_name(group.name) == same_name(name)
        ]
    if wanted := list(dict.fromkeys(group for found in asked.values() for group in found)):
        return wanted, {name for name, found in asked.items() if found}
    if len(groups) > 1 and not plan.forecast_keys and all(meaning(g.name).field for g in groups):
        # The rows are the fields of one instrument: open, close, volume.
        fields = {Column(i, g.name, "", Look.NUMBER, ()): g for i, g in enumerate(groups)}
        groups = [fields[column] for column in choose(list(fields), request.kind).names] or groups
    return groups, set()


def _check_choice(table: Table, plan: Plan, request: Request, found: set[str]) -> None:
    """Refuse a table whose outcome is not plain, unless an unknown name explains it better."""
    if plan.picked or (request.columns and not found):
        return
    offered = listed([c.label for c in plan.candidates if c.look is not Look.TEXT], 30) or "none"
    if not plan.default.names:
        raise InputError(f"{table.file}: {plan.default.remark} Columns of numbers: {offered}.")
    if plan.extras and len(plan.default.names) > 1:
        raise InputError(
            f"{table.file}: several columns could hold the outcomes that were forecast. "
            f"Choose one with --column: {offered}."
        )


def _is_remarks(cells: Cells) -> bool:
    """Whether a nearly empty column turns out to hold words and no numbers."""
    if cells.dtype != object:
        return False
    found = looks(list(set(cells)))
    return Look.TEXT in found and Look.NUMBER not in found


def _refuse_returns(table: Table, series: Series) -> None:
    if series.kind is not Kind.PRICES or not looks_like_returns(series.values):
        return
    assert series.lines is not None
    first = int(np.argmax(series.values < 0))
    raise refusal(
        table.file,
        series.lines[first],
        f"{series.column} is {series.values[first]:.15g}, and changes sign too often to be a "
        "price. Say what it holds with --kind: log-returns, simple-returns, percent-returns, "
        "pnl or losses.",
    )


def _date_warnings(table: Table, dates: dict[Calendar, Dates]) -> list[str]:
    """Day numbers count from another year in each program, so say where one may mislead."""
    for calendar, found in dates.items():
        days = found.local[~np.isnat(found.local)]
        if found.format != SERIAL or not len(days):
            continue
        if date_rank(calendar.day[0].name) is None or days.min() < np.datetime64("1970"):
            return [
                f"{table.file}: {calendar.day[0].label} was read as a spreadsheet's day numbers, "
                f"from {iso(days.min())} to {iso(days.max())}."
            ]
    return []


def _with_drop_warnings(
    series: list[Series], dropped: list[dict[str, list[int]]], file: str
) -> list[Series]:
    """Tell each series what it lost. Where many lost rows, one sentence serves for all."""
    warnings: list[list[str]] = [[] for _ in series]
    for reason in dict.fromkeys(reason for lost in dropped for reason in lost):
        losers = {i: lost[reason] for i, lost in enumerate(dropped) if reason in lost}
        total = counted(sum(map(len, losers.values())), "row")
        summary = (
            f"{file}: dropped {total} ({reason}) from {len(losers)} series: "
            f"{listed([f'{len(lines)} from {series[i].name}' for i, lines in losers.items()])}."
        )
        for i, lines in losers.items():
            owner = file if len(series) == 1 else f"{file}, {series[i].name}"
            own = f"{owner}: dropped {counted(len(lines), 'row')} ({reason}): {on_lines(lines)}."
            warnings[i].append(own if len(losers) <= _MOST_WARNINGS else summary)
    return [replace(one, warnings=tuple(own)) for one, own in zip(series, warnings, strict=True)]
