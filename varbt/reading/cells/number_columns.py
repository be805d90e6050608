"""A column of numbers, under one decimal mark and one unit."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from varbt.core.arrays import BoolArray, FloatArray, IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.text import quoted
from varbt.core.vocabulary import Kind
from varbt.reading.spelling import (
    CellType,
    decimal_votes,
    fold,
    folded,
    is_gap,
    split_number,
    voted_mark,
)
from varbt.reading.tables import Cells, Column, Table

MIDPOINT_MARKED = frozenset(folded("prc altprc"))
"""Price columns whose minus sign marks a bid-ask midpoint (CRSP)."""
LETTER_CODED = frozenset(folded("ret retx"))
"""Return columns in which a lone capital letter stands for a missing return (CRSP)."""
MISSING_RETURN_CODES = (-99.99, -999.0, -9999.0)
_PLAIN = {
    mark: re.compile(rf" *-?[0-9]{{1,99}}(?:[{mark}][0-9]*)?(?:[eE][-+]?[0-9]{{1,2}})? *")
    for mark in ".,"
}


@dataclass
class ValueReader:
    """Reads the columns of numbers in one table, and keeps note of what it had to decide."""

    table: Table
    kind: Kind
    decimal: str | None
    marks: Counter[str] = field(default_factory=Counter)
    """How many columns were read with each decimal mark."""
    remarks: dict[Column, list[Diagnostic]] = field(default_factory=dict)
    _units: dict[Column, Cells] = field(default_factory=dict)
    _mark_of: dict[Column, str] = field(default_factory=dict)

    def is_plain(self, column: Column) -> bool:
        """Whether the sample shows that pandas' own parser reads the column rightly."""
        if column.is_typed:
            return True
        if self.decimal == "," or not all(
            _PLAIN["."].fullmatch(c) or is_gap(c) for c in column.sample[:5]
        ):
            return False
        if self.decimal or column.cell_type is CellType.GAP:
            return True
        if any(decimal_votes([cell])["."] for cell in column.sample):
            return True
        # Whole numbers throughout, or three decimals throughout, are ordinary between commas.
        is_uniform = len({"." in cell for cell in column.sample if not is_gap(cell)}) == 1
        return is_uniform and self.table.grid.separator == "," and not self._table_votes[","]

    def read(self, column: Column, cells: Cells, *, is_forecast: bool = False) -> FloatArray:
        """The column's values, with NaN in its gaps."""
        if cells.dtype == object:
            values = self._parse(column, cells, is_forecast)
        else:
            values = cells
            self.marks["."] += 1
            if np.isinf(values).any():
                raise self._no_number(column, int(np.isinf(values).argmax()))
        return values if is_forecast else self._decode(column, values)

    def read_loosely(self, cells: Cells, like: Column) -> FloatArray:
        """Numbers beside a column that was read. Whatever is no number is NaN."""
        if cells.dtype != object:
            return np.where(np.isinf(cells), np.nan, cells)
        votes = decimal_votes(cells[:100])
        mark = self.decimal or next(iter(votes.most_common()), self._mark_of.get(like, "."))[0]
        values, is_plain = _plain_values(cells, mark)
        others = map(split_number, cells[~is_plain])
        values[~is_plain] = [written.value(mark) if written else np.nan for written in others]
        return values

    def unit_of(self, column: Column, rows: IntArray) -> str:
        """The one unit that these rows show. In a long table each series may have its own."""
        if column not in self._units:
            return ""
        units = self._units[column][rows]
        shown = np.flatnonzero(units != "")
        others = shown[units[shown] != units[shown[:1]]]
        if len(others):
            raise self._other_unit(column, rows[shown[0]], rows[others[0]])
        return str(units[shown[0]]) if len(shown) else ""

    def _remark(self, column: Column, code: str, **fields: object) -> None:
        """Note a decision."""
        self.remarks.setdefault(column, []).append(Diagnostic(code, column=column.label, **fields))

    def _other_unit(self, column: Column, one: int, other: int) -> Exception:
        first = quoted(self.table.cell(one, column))
        return self._no_number(column, other, Diagnostic("numbers.other-unit", first=first))

    def _no_number(self, column: Column, position: int, why: Diagnostic | None = None) -> Exception:
        cell, cause = self.table.cell(position, column), why or Diagnostic("numbers.not-a-number")
        return self.table.refuse(
            position, Diagnostic("frame.cell", cell=cell, column=column.label, cause=cause)
        )

    def _parse(self, column: Column, cells: Cells, is_forecast: bool) -> FloatArray:
        mark = self.decimal or self._find_mark(column, cells)
        self.marks[mark] += 1
        has_codes = fold(column.name) in LETTER_CODED
        self._mark_of[column] = mark
        values, is_plain = _plain_values(cells, mark)
        shown = np.full(len(cells), "", object)
        bare = np.flatnonzero(is_plain & (values != 0))
        units = {"": int(bare[0])} if len(bare) else {}
        for position in np.flatnonzero(~is_plain).tolist():
            cell = cells[position]
            written = split_number(cell)
            if written is None:
                if is_gap(cell) or (has_codes and len(cell.strip()) == 1 and cell.isupper()):
                    continue
                raise self._no_number(column, position)
            values[position] = value = written.value(mark)
            if math.isnan(value):
                why = (
                    Diagnostic("numbers.other-decimal-mark", mark=mark)
                    if written.fits("." if mark == "," else ",") and not written.fits(mark)
                    else None
                )
                raise self._no_number(column, position, why)
            if value:
                units.setdefault(written.unit, position)
                shown[position] = written.unit
        if units.keys() - {""}:
            self._units[column] = shown
        if is_forecast:
            self.unit_of(column, np.arange(len(cells)))
        if "%" in units and len(units) > 1:
            other = next(position for unit, position in units.items() if unit != "%")
            raise self._other_unit(column, *sorted([units["%"], other]))
        return self._from_percent(column, values, is_forecast) if "%" in units else values

    def _from_percent(self, column: Column, values: FloatArray, is_forecast: bool) -> FloatArray:
        if self.kind in (Kind.PERCENT_RETURNS, Kind.LEVELS):
            return values
        if self.kind is Kind.PRICES and not is_forecast:
            self._remark(
                column,
                "numbers.percentages-as-prices",
            )
            return values
        self._remark(column, "numbers.percentages-as-fractions")
        return values / 100

    @cached_property
    def _table_votes(self) -> Counter[str]:
        numeric = [column for column in self.table.columns if column.has_numbers]
        votes = decimal_votes(cell for column in numeric[:50] for cell in column.sample)
        if self.table.grid.separator is None:
            # Stored numbers say nothing about the cells of a workbook that are text.
            del votes["."]
        return votes

    def _find_mark(self, column: Column, cells: Cells) -> str:
        """Ask the column's sample, then all of it, then the other columns."""
        votes = decimal_votes(column.sample) or decimal_votes(set(cells))
        return voted_mark(votes, lambda: self._table_votes) or self._settle(column, cells)

    def _settle(self, column: Column, cells: Cells) -> str:
        """Decide a column in which every mark has three digits after it, as in 1.234."""
        numbers = {i: written for i, cell in enumerate(cells) if (written := split_number(cell))}
        marked = [i for i, written in numbers.items() if {".", ","} & set(written.digits)]
        if not marked:
            return "."
        seen = "." if "." in numbers[marked[0]].digits else ","
        separator = self.table.grid.separator
        if self.kind.is_level and len(marked) < len(numbers):
            # 999 then 1.001 is a small step only if the mark groups thousands.
            steps = {m: _roughness([each.value(m) for each in numbers.values()]) for m in ".,"}
            if abs(steps["."] - steps[","]) > 3:
                return min(steps, key=lambda mark: steps[mark])
        whole = sum(each.digits != "0" for each in numbers.values()) - len(marked)
        if seen == "." and separator != ";" and (separator == "," or whole <= 2 + len(marked) / 50):
            return "."
        example = numbers[marked[0]].digits
        if self.kind.is_level or separator == seen:
            # The returns of such prices are the same under either reading.
            mark = "." if separator == "," else seen
            role = (
                Diagnostic("phrase.decimal-mark")
                if mark == seen
                else Diagnostic("phrase.thousands-mark")
            )
            self._remark(column, "numbers.mark-assumed", seen=seen, role=role)
            return mark
        thousand = example.replace(seen, "")
        raise self._no_number(
            column,
            marked[0],
            Diagnostic(
                "numbers.ambiguous-mark", thousand=thousand, fraction=example.replace(seen, ".")
            ),
        )

    def _decode(self, column: Column, values: FloatArray) -> FloatArray:
        """Undo the conventions by which databases write something else as a number."""
        if self.kind.is_level:
            if fold(column.name) not in MIDPOINT_MARKED or not (values <= 0).any():
                return values
            self._remark(
                column,
                "numbers.midpoint-marks",
            )
            return np.where(values == 0, np.nan, np.abs(values))
        if self.kind.is_flow or not (values < -50).any():
            return values
        codes = np.isin(values, MISSING_RETURN_CODES)
        if fold(column.name) in LETTER_CODED and self.kind is not Kind.PERCENT_RETURNS:
            codes |= np.isin(values, (-55, -66, -77, -88, -99))
        if codes.any():
            self._remark(column, "numbers.gap-code", value=values[codes][0])
        return np.where(codes, np.nan, values)


def _plain_values(cells: Cells, mark: str) -> tuple[FloatArray, BoolArray]:
    """The numbers that are plainly written, with NaN for the other cells; and which those are."""
    values = np.full(len(cells), np.nan)
    is_plain = np.fromiter(map(bool, map(_PLAIN[mark].fullmatch, cells)), bool, len(cells))
    values[is_plain] = [float(cell.replace(",", ".")) for cell in cells[is_plain]]
    return values, is_plain


def _roughness(prices: list[float]) -> float:
    """The largest step, in logarithms."""
    positive = [price for price in prices if price > 0]
    return float(np.abs(np.diff(np.log(positive))).max(initial=0))
