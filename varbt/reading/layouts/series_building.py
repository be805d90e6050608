"""From the rows of a column to a series, with all that stands beside its values."""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from varbt.core.arrays import FloatArray, IntArray
from varbt.core.diagnostics import Diagnostic, about, in_file
from varbt.core.errors import InputError
from varbt.core.text import some
from varbt.core.vocabulary import Kind
from varbt.reading.cells import Calendar, Dates, ValueReader, read_splits
from varbt.reading.layouts.bar_columns import Role
from varbt.reading.layouts.column_roles import Plan
from varbt.reading.layouts.kept_rows import keep_rows
from varbt.reading.layouts.long_tables import Group
from varbt.reading.series import Series, looks_like_returns
from varbt.reading.tables import Cells, Column, Origin, Table, fetch

BESIDE = (Role.HIGH, Role.LOW, Role.SPLIT, Role.RETURN)
"""The columns of a bar that are read whenever a file has them."""


@dataclass(frozen=True)
class Part:
    """One column, on the rows of one group: a series to be."""

    name: str
    column: Column
    group: Group
    remarks: tuple[Diagnostic, ...] = ()


@dataclass
class Builder:
    """Makes the series of one table, and reads each column once."""

    origin: Origin
    plan: Plan
    cells: dict[Column, Cells]
    dates: dict[Calendar, Dates]
    reader: ValueReader
    series: list[Series] = field(default_factory=list)
    dropped: list[dict[str, list[int]]] = field(default_factory=list)
    """For each series, the lines that it lost, by reason."""
    empty: list[str] = field(default_factory=list)
    """The names of the series that were all gaps."""
    used: set[Column] = field(default_factory=set)
    _values: dict[Column, FloatArray] = field(default_factory=dict)
    _beside: dict[Column, FloatArray] = field(default_factory=dict)

    def build(self, parts: list[Part]) -> None:
        """Make a series of each part."""
        self._read(parts)
        extras = {
            name: self.reader.read(column, self.cells[column], is_forecast=True)
            for name, column in self.plan.extras.items()
        }
        for part in self._with_spares(parts):
            self._add(part, extras, len(parts) > 1)
        if parts and not self.series:
            labels = some([column.label for column in self._values])
            raise InputError.of("columns.only-gaps", file=self.origin.file, labels=labels)

    def _read(self, parts: list[Part]) -> None:
        for column in (part.column for part in parts if part.column not in self._values):
            self._values[column] = self.reader.read(column, self.cells[column])

    def _with_spares(self, parts: list[Part]) -> list[Part]:
        """Take the plain close in place of an adjusted one that is mostly empty."""
        spares = {
            part: spare
            for part in parts
            if (spare := self.plan.bar_columns[part.column].get(Role.SPARE))
            and 2 * _filled(self._values[part.column], part) < len(part.group.positions)
        }
        self.cells |= fetch(self.reader.table, set(spares.values()))
        better = {}
        for part, spare in spares.items():
            offered = _filled(self._loosely(spare, part.column), part)
            if 2 * _filled(self._values[part.column], part) < offered:
                remark = Diagnostic(
                    "columns.mostly-empty", column=part.column.name, spare=spare.name
                )
                better[part] = replace(part, column=spare, remarks=(remark,))
        self._read(list(better.values()))
        return [better.get(part, part) for part in parts]

    def _add(self, part: Part, extras: dict[str, FloatArray], has_others: bool) -> None:
        self.used.add(part.column)
        table, kind, group = self.reader.table, self.reader.kind, part.group
        calendar = self.plan.calendar_of(part.column)
        when, numbers = self.dates[calendar] if calendar else None, self._values[part.column]
        is_stored = group.method is not None
        kept, lost = keep_rows(table, group.positions, numbers, when, kind, extras, is_stored)
        # Series that keep every row need no copy, and share their dates and lines.
        rows = slice(None) if kept is group.positions and len(kept) == len(numbers) else kept
        own = np.require(numbers[rows], requirements=("C", "W"))
        # A desk that has forecasts stays, so that a gate cannot pass without its outcomes.
        if not len(kept) or (extras and not group.name and np.isnan(own).all()):
            self.empty.append(part.name)
            return
        if kind is Kind.PRICES and looks_like_returns(own[~np.isnan(own)] if extras else own):
            position = kept[np.argmax(own < 0)]
            raise table.refuse(
                position,
                Diagnostic(
                    "columns.sign-changes",
                    column=part.column.label,
                    cell=table.cell(position, part.column).strip(),
                ),
            )
        beside = {role: self._bar_column(part, role, kept, when) for role in BESIDE}
        remarks = [*part.remarks, *self._unadjusted(part, kept, beside[Role.RETURN])]
        self.dropped.append({why: table.lines[found].tolist() for why, found in lost.items()})
        remarks += [
            Diagnostic(
                "columns.rows-dropped", count=len(lines), reason=reason, lines=table.on_lines(lines)
            )
            for reason, lines in self.dropped[-1].items()
        ]
        of_file = owner = partial(in_file, table.file)
        if has_others:
            owner = partial(_of_series, table, part.name)
        # In a long table, what was decided of a column concerns no one series.
        of_column = owner if len(group.positions) == len(table.rows) else of_file
        warnings = [*map(of_column, self.reader.remarks.get(part.column, ())), *map(owner, remarks)]
        self.series.append(
            Series(
                name=part.name,
                kind=kind,
                values=own,
                dates=None if when is None else when.local[rows],
                lines=table.lines[rows],
                row_word=table.row_word,
                file=None if table.in_memory else self.origin.file,
                sha256=self.origin.sha256 or None,
                column=part.column.name or part.column.label,
                warnings=tuple(warnings),
                extras={name: extra[kept] for name, extra in extras.items()},
                method=group.method,
                level=group.level,
                utc_offsets=None if when is None or when.offsets is None else when.offsets[kept],
                unit=self.reader.unit_of(part.column, kept),
                highs=beside[Role.HIGH],
                lows=beside[Role.LOW],
                splits=beside[Role.SPLIT],
            )
        )

    def _loosely(self, column: Column, like: Column, role: Role | None = None) -> FloatArray:
        if column not in self._beside:
            cells = self.cells[column]
            self._beside[column] = (
                read_splits(cells) if role is Role.SPLIT else self.reader.read_loosely(cells, like)
            )
        return self._beside[column]

    def _bar_column(
        self, part: Part, role: Role, kept: IntArray, when: Dates | None
    ) -> FloatArray | None:
        """Highs, lows or splits on the kept rows, from their own column or their own rows."""
        if column := self.plan.bar_columns[part.column].get(role):
            numbers, rows = self._loosely(column, part.column, role), part.group.positions
            if role is not Role.SPLIT:
                return numbers[kept]
        elif role in part.group.bar_columns and when is not None:
            numbers, rows = self._values[part.column], part.group.bar_columns[role]
        else:
            return None
        stamps = np.arange(len(numbers)) if when is None else when.instants.view(np.int64)
        if role is Role.SPLIT:
            return _splits_on(stamps[kept], stamps[rows], read_splits(numbers[rows]))
        times, firsts = np.unique(stamps[rows], return_index=True)
        places = np.searchsorted(times, stamps[kept]).clip(max=len(times) - 1)
        return np.where(times[places] == stamps[kept], numbers[rows[firsts[places]]], np.nan)

    def _unadjusted(
        self, part: Part, kept: IntArray, stated: FloatArray | None
    ) -> list[Diagnostic]:
        """Say where prices part from the returns that the file gives for them, as at a split."""
        if stated is None:
            return []
        table, prices = self.reader.table, self._values[part.column][kept]
        with np.errstate(all="ignore"):
            misses = np.abs(np.log(prices[1:] / prices[:-1] / (1 + stated[1:])))
        is_known = np.isfinite(misses)
        far = np.flatnonzero(is_known & (misses > 0.08)) + 1
        # Returns of another kind, or of another period, would seldom agree so closely.
        if not len(far) or 2 * (misses < 1e-4).sum() <= is_known.sum():
            return []
        name = self.plan.bar_columns[part.column][Role.RETURN].label
        return [
            Diagnostic(
                "columns.unadjusted",
                column=part.column.label,
                name=name,
                lines=table.on_lines(table.lines[kept[far]].tolist()),
            )
        ]


def _filled(values: FloatArray, part: Part) -> int:
    return int(np.count_nonzero(~np.isnan(values[part.group.positions])))


def _splits_on(kept: IntArray, stamps: IntArray, ratios: FloatArray) -> FloatArray | None:
    """Each split on the first kept row from its time on. None if they are a running factor."""
    times, firsts = np.unique(stamps[ratios != 1], return_index=True)
    if len(times) > 3 and ((ratios[1:] == ratios[:-1]) & (ratios[1:] != 1)).sum() > len(times) / 2:
        return None
    splits = np.ones(len(kept) + 1)
    np.multiply.at(splits, np.searchsorted(kept, times), ratios[ratios != 1][firsts])
    return splits[:-1]


def _of_series(table: Table, name: str, cause: Diagnostic) -> Diagnostic:
    if table.in_memory:
        return about(name, cause)
    return Diagnostic("frame.series-in-file", file=table.file, series=name, cause=cause)
