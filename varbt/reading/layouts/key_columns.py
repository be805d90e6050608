"""The column that says which series each row belongs to, by its name or by what it does."""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations

import numpy as np
import pandas as pd

from varbt.core.arrays import FloatArray, IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.spreadsheet_formulas import restored
from varbt.reading.cells import Dates, ValueReader, as_numbers
from varbt.reading.layouts.column_meanings import meaning
from varbt.reading.layouts.column_roles import Plan, Request
from varbt.reading.layouts.column_words import FORECASTS, NAMES, PARTS_OF_DAY, SURE_KEYS
from varbt.reading.spelling import CellType, cell_types, fold, is_identifier, same_name, words_in
from varbt.reading.tables import Cells, Column, Table, distinct_cells

_MOST_TRIED = 10


@dataclass(frozen=True, eq=False)
class Key:
    """A name for each row, from one column or from two together."""

    columns: tuple[Column, ...]
    codes: IntArray
    names: list[str]

    @property
    def label(self) -> str:
        """What it is called in messages."""
        return " and ".join(column.label for column in self.columns)

    @property
    def is_of_numbers(self) -> bool:
        """Whether it could as well be data."""
        return any(c.has_numbers and not is_identifier(c.name) for c in self.columns)


def key_of(table: Table, column: Column) -> Key:
    """A number for each row's name, and the names in order of appearance."""
    codes, texts = distinct_cells(table, column)
    tidy = [restored(text.strip(" \t\xa0")) for text in texts]
    merged, names = pd.factorize(np.array(tidy, object))
    return Key((column,), codes if len(names) == len(texts) else merged[codes], list(names))


def joined(one: Key, other: Key) -> Key:
    """A name for each pair of names that occurs."""
    codes, pairs = pd.factorize(one.codes * len(other.names) + other.codes)
    places = (divmod(pair, len(other.names)) for pair in pairs.tolist())
    names = [f"{one.names[i]} {other.names[j]}".strip() for i, j in places]
    return Key(one.columns + other.columns, codes, names)


def count_repeats(numbers: IntArray) -> int:
    """How many numbers have occurred before."""
    if not (numbers[1:] >= numbers[:-1]).all() and not (numbers[1:] <= numbers[:-1]).all():
        numbers = np.sort(numbers)
    return int(np.count_nonzero(numbers[1:] == numbers[:-1]))


@dataclass(frozen=True)
class KeySearch:
    """The evidence of one table."""

    table: Table
    plan: Plan
    request: Request
    named: list[Key]
    """The columns whose names say that they are keys."""
    measure: Column
    """A column that surely holds data."""
    cells: Cells
    """The cells of that column."""
    reader: ValueReader

    def on_repeated_dates(self, dates: Dates) -> tuple[Key | None, Diagnostic | None]:
        """The key that makes the dates unique, and a warning."""
        dated = ~np.isnat(dates.instants)
        days = dates.ranks
        most = max(1, len(days) / 2)

        @cache
        def left(key: Key) -> int:
            pairs = key.codes * (days.max() + 1) + days
            return count_repeats(pairs if dated.all() else pairs[dated])

        named = [key for key in self.named if len(key.names) <= most]
        best = min(named, key=left, default=None)
        if best and not left(best):
            return best, None
        others = [key for key in self._unnamed(self.table.columns) if 1 < len(key.names) <= most]
        # No key tells identical rows apart, so they count against none. Equal claims are real.
        evidence = [days, self._values, *(key.codes for key in named + others)]
        may_copy = not self._has_claims and all(map(left, others))
        copies = (
            int(pd.DataFrame(dict(enumerate(evidence)))[dated].duplicated().sum())
            if may_copy
            else 0
        )
        repeats = count_repeats(days[dated]) - copies
        others = [key for key in others if self._is_panel(key, days, repeats)]
        found = [key for key in others if left(key) - copies < repeats / 10]
        if best is None or left(best) - copies >= repeats / 2:
            best = min([*named, *found], key=left, default=None)
        if (left(best) - copies if best else repeats) and not self._has_claims:
            pairs = (joined(*pair) for pair in combinations([*named, *others][:6], 2))
            best = next((k for k in pairs if left(k) == copies and len(k.names) <= most), best)
        if best is None or best in named or not best.is_of_numbers:
            return best, None
        return best, Diagnostic("columns.key-by-dates", column=best.label)

    def on_distinct_dates(self, dates: Dates | None) -> tuple[Key | None, Diagnostic | None]:
        """The key of instruments that follow one another, and a warning."""
        for key in self.named:
            # A status code comes and goes. Instruments on distinct dates follow one another.
            is_sure = _is_stacked(key) or dates is None or fold(key.label) in SURE_KEYS
            if is_sure and len(key.names) <= max(1, len(key.codes) / 2):
                return key, None
        columns = [
            column
            for column in self.table.columns
            if 1 < len(set(column.sample)) <= len(column.sample) / 3
            and (column.has_text or all(cell.isdigit() for cell in column.sample))
        ]
        asked = {same_name(name) for name in self.request.columns if name not in self.plan.found}
        warning = None
        for key in self._unnamed(columns):
            if "" in key.names or len(key.names) > len(key.codes) / 5:
                continue
            if asked.intersection(map(same_name, key.names)):
                return key, None
            if self.request.kind.is_level and self._leaps_between(key, dates):
                return key, Diagnostic("columns.key-by-leaps", column=key.label, names=key.names)
            if not warning and _is_stacked(key) and self._may_name_series(key):
                warning = Diagnostic("columns.key-ignored", names=key.names, column=key.label)
        return None, warning

    @cached_property
    def _values(self) -> FloatArray:
        return self.reader.read_loosely(self.cells, self.measure)

    @property
    def _has_claims(self) -> bool:
        """Whether a series may have several rows on a date."""
        return self.request.kind.is_flow and not self.plan.extras

    def _unnamed(self, columns: list[Column]) -> list[Key]:
        """Those of these columns that may be keys, words before numbers."""
        plan = self.plan
        calendar = plan.calendar_of(self.measure)
        taken = {self.measure, *plan.keys, *plan.picked, *plan.extras.values()}
        taken.update(calendar.columns if calendar else ())
        columns = [column for column in columns if column not in taken and _may_be_key(column)]
        columns = sorted(columns, key=lambda column: not column.has_text)[:_MOST_TRIED]
        return [key_of(self.table, column) for column in columns]

    def _is_panel(self, key: Key, days: IntArray, repeats: int) -> bool:
        if self._has_claims:
            # Claims of several types share a date by chance; the series of a panel nearly always.
            return bool(len(days) >= 0.8 * len(key.names) * (days.max() + 1))
        if all(column.has_text for column in key.columns):
            return True
        if repeats < min(10, days.max() / 2):
            return False  # A few corrections, with a version or the day that they were made.
        if not key.is_of_numbers or repeats >= 10 * len(key.names):
            return True
        # A code stands on nearly every date from its first to its last. A figure comes and goes.
        spans = pd.Series(days).groupby(key.codes).agg(["min", "max", "nunique"])
        lengths = spans["nunique"].sum()
        return bool(lengths >= max(0.6 * (spans["max"] - spans["min"] + 1).sum(), 3 * len(spans)))

    def _leaps_between(self, key: Key, dates: Dates | None) -> bool:
        """Whether most steps from one name to another dwarf those within a name."""
        rows = np.arange(len(key.codes)) if dates is None else np.argsort(dates.instants)
        rows = rows[~np.isnan(self._values[rows])]
        values, codes = self._values[rows], key.codes[rows]
        if (values > 0).all():
            values = np.log(values)
        order = np.argsort(codes, kind="stable")
        within = np.abs(np.diff(values[order]))[np.diff(codes[order]) == 0]
        joints = np.diff(codes) != 0
        between = np.abs(np.diff(values))[joints]
        if not len(between) or np.count_nonzero(within) < 20:
            return False
        if key.is_of_numbers and (numbers := as_numbers(key.names)).all():
            # At a split, a count of shares leaps by as much as the price.
            leaps = np.abs(np.diff(np.log(np.abs(numbers))[codes]))[joints]
            between = np.minimum(between, np.abs(between - leaps))
        usual = np.quantile(between, 0.5, method="lower")
        return bool(usual > 3 * np.quantile(within[within > 0], 0.99))

    def _may_name_series(self, key: Key) -> bool:
        if is_identifier(key.label) or not NAMES.isdisjoint(words_in(key.label)):
            return True
        # Returns show no leap from one instrument to the next.
        is_long = len(key.codes) >= 100 * len(key.names)
        return is_long and not self.request.kind.is_level and not key.is_of_numbers


def _is_stacked(key: Key) -> bool:
    return bool(np.count_nonzero(np.diff(key.codes)) < len(key.names))


def _may_be_key(column: Column) -> bool:
    if not column.has_numbers or is_identifier(column.name):
        return column.cell_type not in (CellType.TIME, CellType.GAP)
    if fold(column.name) in PARTS_OF_DAY:
        return False
    if meaning(column.name).field is not None or FORECASTS & words_in(column.name):
        return False
    is_coarse = len(set(column.sample)) <= len(column.sample) / 2
    return (
        is_coarse
        or not (as_numbers(column.sample) % 1).any()
        or CellType.TEXT in cell_types(column.sample)
    )
