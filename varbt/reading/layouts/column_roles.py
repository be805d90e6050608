"""What to read from a table: the dates, the keys of a long table, the values and the extras."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError, suggest
from varbt.core.text import quoted
from varbt.core.vocabulary import Kind
from varbt.reading.cells import Calendar, as_numbers
from varbt.reading.hints import Hints
from varbt.reading.layouts.bar_columns import BarColumns, Role, find_bar_columns
from varbt.reading.layouts.column_choice import Choice, choose
from varbt.reading.layouts.column_meanings import meaning
from varbt.reading.layouts.column_words import FORECASTS, KEYS, SURE_KEYS
from varbt.reading.layouts.columns_in_memory import as_passed, may_be_key
from varbt.reading.layouts.date_column_choice import find_calendars, is_counter
from varbt.reading.layouts.requested_columns import matching, pick
from varbt.reading.spelling import CellType, date_rank, fold, is_identifier, same_name, words_in
from varbt.reading.tables import Column, Table

_FORECAST_NAMES = ("series", "method", "level", "return", "breach")


@dataclass(frozen=True)
class Request:
    """What the user asked for."""

    columns: Sequence[str]
    kind: Kind
    hints: Hints
    extras: Sequence[str] = ()


@dataclass(frozen=True)
class Plan:
    """The role of each column."""

    calendars: list[Calendar]
    keys: list[Column]
    """Columns whose names say that they tell series apart, the likeliest first."""
    forecast_keys: tuple[Column, ...]
    """In a file of forecasts, the columns of series, method and level."""
    candidates: list[Column]
    default: Choice
    picked: dict[Column, str]
    """The columns that --column names, with the names of their series."""
    found: set[str]
    """The values of --column that name them."""
    extras: dict[str, Column]
    warnings: list[Diagnostic]
    kind: Kind
    columns: list[Column]
    passed_over: dict[Column, str]
    """Columns with figures that are no candidates, and why."""

    @property
    def chosen(self) -> dict[Column, str]:
        """The columns to read, with the names of their series."""
        return self.picked or self.default.names

    @cached_property
    def bar_columns(self) -> dict[Column, BarColumns]:
        """For each column to be read, and for its spare, the columns that go with it."""
        chosen = self.chosen
        if not self.kind.is_level:
            return {column: {} for column in chosen}
        taken = {*self.extras.values(), *(c for each in self.calendars for c in each.columns)}
        free = [column for column in self.columns if column not in taken]
        found = find_bar_columns(chosen, free, self.calendar_of)
        for column, roles in list(found.items()):
            is_named = (
                any(matching(name, [column]) for name in self.found)
                or column not in self.default.names
            )
            if (spare := roles.pop(Role.SPARE, None)) and not is_named and spare not in chosen:
                found.setdefault(spare, dict(roles))
                roles[Role.SPARE] = spare
        return found

    def calendar_of(self, column: Column) -> Calendar | None:
        """The dates of a column. Where series stand side by side, each has its own before it."""
        before = [each for each in self._side_by_side if each.day[0].index < column.index]
        if before:
            return max(before, key=lambda each: each.day[0].index)
        return self.calendars[0] if self.calendars else None

    @cached_property
    def _side_by_side(self) -> list[Calendar]:
        """The calendars that divide the series into blocks, if any do."""
        # A spreadsheet shows dates as serials in the blocks that nobody formatted.
        alike = [
            each
            for each in self.calendars
            if each.day[0].cell_type is self.calendars[0].day[0].cell_type
            or fold(each.day[0].name) == fold(self.calendars[0].day[0].name)
        ]
        columns = self.default.names or self.candidates
        blocks = {sum(each.day[0].index < column.index for each in alike) for column in columns}
        return alike if len(blocks) > 1 else []


def make_plan(table: Table, request: Request, found_keys: Sequence[Column] = ()) -> Plan:
    """Give each column its role. `found_keys` are those that the rows have shown to be keys."""
    by_name = {same_name(column.name): column for column in table.columns}
    extras = {name: _find_extra(table, name) for name in request.extras}
    forecast_keys: tuple[Column, ...] = ()
    if extras and all(name in by_name for name in _FORECAST_NAMES):
        forecast_keys = tuple(by_name[name] for name in _FORECAST_NAMES[:3])
        extras.setdefault("breach", by_name["breach"])
    calendars = find_calendars(table, request.hints.date_format)
    keys = [column for column in table.columns if _is_key(column)]
    if table.in_memory:
        keys = [column for column in keys if may_be_key(column, calendars)]
    keys.sort(key=lambda column: KEYS.index(fold(column.name)))
    reserved = {*found_keys, *forecast_keys, *extras.values()}
    lone = _lone_numbers([c for c in table.columns if c not in reserved], calendars)
    # --column overrules what was only inferred from a column's name and numbers.
    asked = [c for name in request.columns for c in matching(name, table.columns)]
    data = {lone, *(column for column in asked if column.has_numbers)}
    calendars = [each for each in calendars if data.isdisjoint(each.day)]
    keys = [column for column in keys if column not in data]
    passed_over = dict.fromkeys(keys, "it names the series")
    passed_over |= {c: "it holds the dates" for each in calendars for c in each.columns}
    taken = {*reserved, *passed_over}
    offered = [
        c
        for c in table.columns
        if c not in taken and c.cell_type not in (CellType.DATE, CellType.TIME)
    ]
    labels = [c for c in offered if len(table.columns) > 1 and c is not lone and _labels_rows(c)]
    candidates = [column for column in offered if column not in labels]
    passed_over |= dict.fromkeys(labels, "it numbers or labels the rows")
    passed_over |= dict.fromkeys(extras.values(), "it holds forecasts")
    passed_over = {c: why for c, why in passed_over.items() if c.has_numbers}
    passed_over |= {
        column: f"{quoted(cell)} is no number"
        for column in candidates
        if column.has_text and (cell := max(column.sample, key=_has_digit))
        if _has_digit(cell)
    }
    if forecast_keys:
        default = Choice({by_name["return"]: "return"})
    else:
        outcomes = [c for c in candidates if not extras or FORECASTS.isdisjoint(words_in(c.name))]
        default = choose(outcomes or candidates, request.kind)
        if lone and not default.names and not meaning(lone.name).field:
            default = Choice({lone: lone.label})
        if table.in_memory:
            default = as_passed(offered, default, request.kind, bool(extras))

    picked, found = pick(request.columns, offered, default)
    warnings = [] if calendars else _order_unknown(table) or _rows_named(table, request.kind)
    if lone in default.names and not picked and len(table.columns) > 1 and _labels_rows(lone):
        warnings.append(Diagnostic("columns.row-numbers-read", file=table.file, column=lone.label))
    return Plan(
        calendars,
        keys,
        forecast_keys,
        candidates,
        default,
        picked,
        found,
        extras,
        warnings,
        request.kind,
        table.columns,
        passed_over,
    )


def _lone_numbers(columns: list[Column], calendars: list[Calendar]) -> Column | None:
    """The only column of numbers beside the dates, unless it is named or placed as a label."""
    dating = calendars[0].columns if calendars else ()
    numeric = [c for c in columns if c.has_numbers and c not in dating]
    if len(numeric) > 1 and dating:
        numeric = [column for column in numeric if column.index or not is_counter(column)]
    if len(numeric) != 1:
        return None
    (column,) = numeric
    if not dating:
        return column if fold(column.name) in KEYS else None
    is_named = date_rank(column.name) is not None or is_identifier(column.name)
    is_index = column.index < dating[0].index and is_counter(column)
    return None if (is_named and not _may_be_ticker(column)) or is_index else column


def _may_be_ticker(column: Column) -> bool:
    """DT and ID are shares too."""
    return column.name.isupper() and len(column.name) <= 4


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _is_key(column: Column) -> bool:
    if fold(column.name) not in KEYS or column.cell_type in (CellType.GAP, CellType.DATE):
        return False
    if not column.has_numbers:
        return True
    is_code = not any("." in cell or "," in cell for cell in column.sample)
    repeats = len(set(column.sample)) <= 1 + len(column.sample) / 10
    return is_code and (repeats or fold(column.name) in SURE_KEYS)


def _labels_rows(column: Column) -> bool:
    """Whether a column numbers the rows, or is named for a time that it does not spell."""
    if column.cell_type is CellType.GAP:
        return date_rank(column.name) is not None or not column.name
    if not column.has_numbers:
        return False
    is_ticker = column.index > 0 and _may_be_ticker(column)
    if date_rank(column.name) is not None and not is_ticker:
        return column.index == 0 or all(cell.strip().isdigit() for cell in column.sample)
    if not all(cell.strip().isdigit() for cell in column.sample):
        return False
    return is_identifier(column.name) or is_counter(column)


def _order_unknown(table: Table) -> list[Diagnostic]:
    """Warn of a column that may hold dates in an unknown form: the rows may be newest first."""
    for column in table.columns[:10] if len(table.columns) > 1 else []:
        cells = column.sample
        has_digits = sum(map(_has_digit, cells)) > len(cells) / 2
        is_varied = len(set(cells)) > len(cells) / 2
        if column.has_numbers:
            numbers = as_numbers(cells)
            is_reversed = numbers[0] > numbers[-1]
            is_suspect = is_reversed if is_counter(column) else date_rank(column.name) is not None
        else:
            is_suspect = has_digits and is_varied and meaning(column.name).field is None
        if is_suspect:
            return [Diagnostic("dates.none-found", file=table.file, cell=cells[0])]
    return []


def _rows_named(table: Table, kind: Kind) -> list[Diagnostic]:
    """Warn of undated rows that each have a name: they are instruments, unless they are claims."""
    for column in table.columns[:3] if kind is not Kind.LOSSES else []:
        cells = column.sample
        if column.has_text and len(set(cells)) == len(cells) > 2:
            return [Diagnostic("dates.labels-as-periods", file=table.file, cell=cells[0])]
    return []


def _find_extra(table: Table, name: str) -> Column:
    columns = matching(name, table.columns)
    if len(columns) == 1:
        return columns[0]
    if columns:
        raise InputError.of("columns.name-repeats", file=table.file, count=len(columns), name=name)
    known = suggest(name, [column.label for column in table.columns])
    raise InputError.of("columns.no-forecast-column", file=table.file, name=name, known=known)
