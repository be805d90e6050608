"""The series that one file holds, and how it was read."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from varbt.core.diagnostics import Diagnostic, in_file
from varbt.core.errors import InputError
from varbt.core.text import quoted, some
from varbt.reading.cells import (
    Calendar,
    Dates,
    ValueReader,
    date_warnings,
    read_calendar,
    read_quickly,
    refuse_swapped,
)
from varbt.reading.layouts.column_meanings import PRICE_NAMES, is_like_ticker
from varbt.reading.layouts.column_roles import Plan, Request, make_plan
from varbt.reading.layouts.column_words import EXPOSURES, LABELS
from varbt.reading.layouts.feed_messages import (
    blank_failed_series,
    blank_text,
    has_failed,
    without_messages,
)
from varbt.reading.layouts.holdings_as_prices import refuse_holdings
from varbt.reading.layouts.long_tables import Group, find_groups, select_groups
from varbt.reading.layouts.requested_columns import matching
from varbt.reading.layouts.series_building import BESIDE, Builder, Part
from varbt.reading.messages import EMPTY_SERIES
from varbt.reading.series import Series
from varbt.reading.spelling import CellType, cell_types, fold, is_gap, same_name
from varbt.reading.tables import (
    Cells,
    Column,
    Origin,
    Table,
    check_series,
    fetch,
    find_table,
    open_grid,
)


@dataclass(frozen=True)
class Reading:
    """A file's series, and the decisions behind them. It keeps none of the file's text."""

    origin: Origin
    separator: str | None
    header_line: int | None
    row_word: str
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
    doubt: Diagnostic | None

    """Why no column could be chosen in its place, if none was asked for that it has."""
    series: list[Series]
    dropped: list[dict[str, list[int]]]
    """For each series, the lines that it lost, by reason."""
    warnings: list[Diagnostic]


def read_file(data: Any, request: Request) -> Reading:
    """Read one file or frame. If it has none of the columns asked for, its series may be none."""
    origin, grid = open_grid(data, request.hints, PRICE_NAMES, over_time=request.kind.is_level)
    if request.kind.is_level and not request.columns:
        refuse_holdings(grid)
    table = find_table(grid, request.hints, PRICE_NAMES)
    named = (*request.columns, *request.extras)
    table, failed = without_messages(table, {c for n in named for c in matching(n, table.columns)})
    plan = make_plan(table, request)
    reader = ValueReader(table, request.kind, request.hints.decimal)
    hint = request.hints.date_format
    cells, dates = _load(table, plan, request, reader)
    first_dates = next(iter(dates.values()), None)
    key, groups, keyed = find_groups(table, plan, request, cells, first_dates, reader)
    if key and any(c in plan.candidates and not c.has_text for c in key.columns):
        # A column of codes was on offer as a series, and may have swayed the choice.
        before, plan = plan, make_plan(table, request, key.columns)
        if not _needed(plan) <= _needed(before):
            cells, dates = _load(table, plan, request, reader)
    columns, calendars = plan.chosen, list(dates)
    tickers = list(dict.fromkeys(group.name for group in groups if group.name))
    groups, asked, regrouped = select_groups(table, groups, first_dates, request, plan)
    found = plan.found | asked
    doubt = _doubt(table, plan)
    if doubt and (found or not request.columns):
        raise InputError(doubt)
    is_long = len(tickers) > 1 or bool(plan.forecast_keys)
    is_single = not is_long and len(plan.default.names) <= 1
    if request.columns and not found and not is_single:
        columns = {}
    failed |= {c for c in columns if _has_only_text(c, cells[c]) and has_failed(c, cells[c], table)}
    columns = {
        c: name for c, name in columns.items() if c in failed or not _is_remarks(c, cells[c], plan)
    }
    messages = []
    for column in (c for c in columns if cells[c].dtype == object):
        if column in failed:
            messages += blank_text(cells, column)
        elif is_long and not plan.extras:
            messages += blank_failed_series(cells, column, groups)
    check_series(len(columns) * len({group.name for group in groups}), table.file)
    if is_single and len(columns) == 1 and not table.in_memory:
        columns = dict.fromkeys(columns, origin.stem)
    parts = _parts(columns, groups, is_long)
    built = Builder(origin, plan, cells, dates, reader)
    built.build(parts)
    series, dropped, empty = built.series, built.dropped, built.empty
    if wanted := [name for name in empty if same_name(name) in map(same_name, request.columns)]:
        raise InputError.of("columns.chosen-empty", file=table.file, wanted=wanted[0])
    held = ["gaps", *map(quoted, list(dict.fromkeys(messages))[:1])]
    gaps = [Diagnostic(EMPTY_SERIES, file=table.file, empty=empty, held=held)] if empty else []

    remarks = [plan.default.remark] if plan.default.remark and not plan.picked else []
    remarks += [remark for c in plan.extras.values() for remark in reader.remarks.get(c, ())]
    warnings = [*origin.warnings, *table.warnings, *plan.warnings, *keyed, *regrouped, *gaps]
    warnings += [in_file(table.file, remark) for remark in remarks]
    warnings += [w for c in calendars for w in date_warnings(table.file, c, dates[c], hint)]
    return Reading(
        origin=origin,
        separator=grid.separator,
        header_line=table.header_line,
        row_word=table.row_word,
        rows=len(table.rows),
        skipped=table.skipped,
        date_column=", ".join(c.label for c in calendars[0].columns) if calendars else None,
        date_format=first_dates.format if first_dates else None,
        decimal=reader.marks.most_common(1)[0][0] if reader.marks else None,
        key_column=key.label if key else None,
        offered=[column.label for column in plan.candidates if column.has_numbers],
        chosen={column.label for column in built.used},
        tickers=tickers,
        found=found,
        doubt=doubt,
        series=series,
        dropped=dropped,
        warnings=warnings,
    )


def _parts(columns: dict[Column, str], groups: list[Group], is_long: bool) -> list[Part]:
    """Each column of each group, named by its ticker and, if it has several, by its field."""
    has_fields = len({group.field for group in groups}) > 1
    parts = []
    for column, label in columns.items():
        for group in groups:
            name = group.field if has_fields else label
            if is_long and group.name:
                name = f"{group.name} {name}" if has_fields or len(columns) > 1 else group.name
            parts.append(Part(name, column, group))
    return parts


def _needed(plan: Plan) -> set[Column]:
    """The columns of numbers to read."""
    beside = (plan.bar_columns[column].get(role) for column in plan.chosen for role in BESIDE)
    return {*plan.chosen, *plan.extras.values(), *filter(None, beside)}


def _load(
    table: Table, plan: Plan, request: Request, reader: ValueReader
) -> tuple[dict[Column, Cells], dict[Calendar, Dates]]:
    """Fetch all the columns that are needed, and read the dates."""
    chosen, hint = plan.chosen, request.hints.date_format
    if plan.picked or not request.columns:
        check_series(len(chosen), table.file)
    calendars = dict.fromkeys(filter(None, map(plan.calendar_of, chosen)))
    quick = {calendar: read_quickly(table, calendar, hint) for calendar in calendars}
    numbers = _needed(plan)
    texts = {column for column in numbers if not reader.is_plain(column)}
    texts.update(column for each in calendars if not quick[each] for column in each.columns)
    cells = fetch(table, texts, [column for column in numbers if column not in texts])
    dates = {c: quick[c] or read_calendar(table, c, cells, hint) for c in calendars}
    for each in dates.values():
        refuse_swapped(table, each)
    return cells, dates


def _doubt(table: Table, plan: Plan) -> Diagnostic | None:
    """Why the column of values is not plain, if it is not."""
    offered = some([c.label for c in plan.candidates if not c.has_text], 30)
    if not plan.chosen:
        listed: str = Diagnostic("phrase.columns-of-numbers", offered=offered) if offered else ""
        others = [f"{column.label} ({why})" for column, why in plan.passed_over.items()]
        listed += Diagnostic("phrase.passed-over", others=others) if others else ""
        cause, columns = plan.default.remark, listed or Diagnostic("phrase.no-numbers")
        return Diagnostic("frame.no-column", file=table.file, cause=cause, columns=columns)
    if not plan.picked and plan.extras and len(plan.default.names) > 1:
        return Diagnostic("columns.several-outcomes", file=table.file, offered=offered)
    return None


def _is_remarks(column: Column, cells: Cells, plan: Plan) -> bool:
    """Whether one of several columns, empty in the sample, has only words, or is named so."""
    if column.cell_type is not CellType.GAP or plan.picked or len(plan.default.names) < 2:
        return False
    is_empty = all(map(is_gap, set(cells))) if cells.dtype == object else np.isnan(cells).all()
    is_named = fold(column.name) in LABELS - EXPOSURES and not is_like_ticker(column.name)
    return is_named if is_empty else _has_only_text(column, cells)


def _has_only_text(column: Column, cells: Cells) -> bool:
    if column.cell_type is not CellType.GAP or cells.dtype != object:
        return False
    found = cell_types(list(set(cells)))
    return CellType.TEXT in found and CellType.NUMBER not in found
