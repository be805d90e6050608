"""Totals: how to know one, and whether the rows that were read reach it."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate

from varbt.core.diagnostics import Diagnostic, LeftOut
from varbt.reading.layouts.positions.currencies import currency_of
from varbt.reading.layouts.positions.row import Row
from varbt.reading.layouts.positions.row_words import BESIDE_SUMS, CLASS_WORDS, CLASSES, SUMS
from varbt.reading.spelling import fold, split_number, words_in

_GROUPS = 100
Sums = defaultdict[tuple[str, str], float]
"""By role, and by which rows count: all, those with a quantity, or those in one currency."""


def agrees(total: float, found: float, count: int) -> bool:
    """Whether the sum of `count` amounts is a total, but for their rounding."""
    return math.isclose(found, total, rel_tol=1e-4, abs_tol=0.01 + count / 2 * (abs(total) > 500))


def mismatch(place: str, total: float, found: float, left_out: LeftOut) -> Diagnostic:
    """The warning about a total that the positions do not reach."""
    return Diagnostic(
        "positions.total-not-met", place=place, total=total, found=found, left_out=left_out
    )


def share_of(amount: float, rows: Sequence[Row]) -> LeftOut:
    """A value that is missing, beside the rows of the last date."""
    last = [_dates(row) for row in rows[-1:]]
    gross = math.fsum(abs(row.number_if_any("value") or 0) for row in rows if _dates(row) in last)
    if not gross or _are_in_several_currencies(rows):
        return LeftOut()
    return LeftOut(share=abs(amount) / (gross + abs(amount)))


def _dates(row: Row) -> tuple[str, str]:
    return row.text("as of"), row.text("date")


def _is_only_watched(row: Row, held: Sequence[Row]) -> bool:
    """A list of quotes has a price paid for what is held, and none for the rest."""
    table = row.table
    paid = (i for i, title in enumerate(table.header.titles) if title.is_cost)
    return "value" not in table.columns and any(
        held and all(any(each.cells[i : i + 1]) for each in held) and not any(row.cells[i : i + 1])
        for i in paid
    )


@lru_cache(maxsize=8192)
def is_total_label(label: str) -> bool:
    """Whether a name says total and nothing else. `Total Return Fund` is a fund."""
    words = words_in(label)
    is_plain = all(word in SUMS or word in BESIDE_SUMS or currency_of(word) for word in words)
    is_sum = not words.isdisjoint(SUMS) or ("all" in words and len(words) > 1)
    return "subtotal" in words or (is_plain and is_sum)


class Totals:
    """Follows a file's rows, and knows a total by its label or by its sum."""

    def __init__(self) -> None:
        self.rows: list[Row] = []
        self._starts = {0}
        self._counted = 0
        self._sums: Sums = defaultdict(float)
        self._before: list[tuple[int, Sums]] = []
        """The sums at each place from which a total may count."""
        self._classes: dict[int, list[Row]] = {}
        """Rows named for a class that do not sum those above, by the positions before them."""
        self._unmet: list[tuple[Row, float, float]] = []
        self._without_size: list[Row] = []
        self._accounted_for: set[int] = set()
        """The lines without a size that a total shows to be worth nothing."""

    def lacks(self, row: Row) -> None:
        """Note a row that has a name, but neither a quantity nor a value."""
        self._without_size.append(row)

    def begin(self) -> None:
        """Note that the next row starts a table or a group."""
        self._starts.add(len(self.rows))

    def takes(self, row: Row) -> bool:
        """Whether the row is a total. If not, it counts towards the next."""
        if self._is_own_total(row) if row.table.is_own else self._is_exported_total(row):
            self.begin()
            return True
        self.rows.append(row)
        return False

    def report(self) -> None:
        """Once all rows are in, warn of what is left out, with its share of them."""
        for row, total, found in self._unmet:
            sheet, share = row.table.sheet, share_of(total - found, self.rows)
            sheet.warnings.append(mismatch(sheet.place(row.line), total, found, share))
        for row in self._without_size:
            is_nothing = row.line in self._accounted_for or _is_only_watched(
                row, self.rows[:_GROUPS]
            )
            row.table.sheet.remark(
                row.name,
                "positions.row-without-size-skipped",
                left_out=None if is_nothing else LeftOut(),
            )
        self._doubt_classes()

    def _doubt_classes(self) -> None:
        """Warn of a class that sums none of them: it may be a holding."""
        if not self._classes or _are_in_several_currencies(self.rows):
            return
        values = (row.signed(row.number_if_any("value")) or 0 for row in self.rows)
        sums, starts = [0.0, *accumulate(values)], sorted({*self._starts, len(self.rows)})
        for start, classes in self._classes.items():
            at = bisect_left(starts, start)
            ends = {0, *starts[max(at - _GROUPS, 0) : at + _GROUPS + 1]} - {start}
            spans = [(sums[max(e, start)] - sums[min(e, start)], abs(e - start)) for e in ends]
            totals = [row.number_if_any("value") or 0 for row in classes]
            if any(agrees(sum(totals), *span) for span in spans):
                continue  # A summary by class, above or below all the rows.
            for row, total in zip(classes, totals, strict=True):
                if total and not any(agrees(total, *span) for span in spans):
                    row.table.sheet.remark(
                        row.name or f"{row.table.sheet.row_word} {row.line}",
                        "positions.subtotal-not-met",
                        left_out=share_of(total, self.rows),
                    )

    def _is_own_total(self, row: Row) -> bool:
        """Total is a company too, so only the sum decides."""
        if row.text("type") or not (is_total_label(row.name) if row.name else len(self.rows) > 1):
            return False
        return self._adds_up(row, "value") or self._adds_up(row, "quantity")

    def _is_exported_total(self, row: Row) -> bool:
        is_held = row.number_if_any("quantity") is not None
        if is_held and row.name and (row.number_if_any("price") or len(row.identifiers) > 1):
            # The total of a single position may repeat all its figures.
            return all(map(is_total_label, row.identifiers)) and self._adds_up(row, "value")
        label = row.name or next((c for c in row.cells if c and not split_number(c)), "")
        words = words_in(label)
        if not is_held and "quantity" in row.table.columns and _is_group(row, words):
            if not self._adds_up(row, "value"):
                self._classes.setdefault(len(self.rows), []).append(row)
            return True
        if row.name and words.isdisjoint(SUMS) and not is_total_label(label):
            return False
        if not row.name and not words.isdisjoint(CLASSES["cash"]) and words.isdisjoint(SUMS):
            return False
        if self._adds_up(row, "value"):
            self._account_for_group()
            return True
        if is_held and not is_total_label(label):
            return self._adds_up(row, "quantity")
        if words.isdisjoint(SUMS) and len(self.rows) < 2:
            return False
        is_alone = len(row.identifiers) < 2 and "quantity" in row.table.columns
        if row.name and not (is_total_label(label) or is_alone):
            return False
        self._doubt(row)
        return True

    def _account_for_group(self) -> None:
        """The rows since the last total or heading have met their total."""
        start = max(self._starts)
        if start < len(self.rows):
            since = self.rows[start - 1].line if start else 0
            self._accounted_for |= {row.line for row in self._without_size if row.line > since}

    def _groups(self) -> list[tuple[int, Sums]]:
        """Where a total may count from, and the sums before there. Rows are summed on demand."""
        for index in range(self._counted, len(self.rows)):
            if index in self._starts:
                self._before.append((index, self._sums.copy()))
            row = self.rows[index]
            for role in ("value", "quantity"):
                amount = row.signed(row.number_if_any(role)) or 0
                for rows in {"", row.text("currency"), "held" * bool(row.text("quantity"))}:
                    self._sums[role, rows] += amount
        self._counted = len(self.rows)
        return self._before[:1] + self._before[-_GROUPS:]

    def _adds_up(self, row: Row, role: str) -> bool:
        total = row.number_if_any(role)
        return total is not None and any(
            agrees(total, self._sums[role, rows] - before[role, rows], len(self.rows) - start)
            for start, before in self._groups()
            for rows in {"", "held", row.text("currency")}
            if self._sums[role, rows] != before[role, rows] or not rows
        )

    def _doubt(self, row: Row) -> None:
        """Warn of a total that differs from its rows, unless currencies explain it."""
        total = row.number_if_any("value")
        if total is None or not self.rows:
            return
        start, before = self._groups()[-1]
        if not _are_in_several_currencies((*self.rows[start : start + _GROUPS], row)):
            found = self._sums["value", ""] - before["value", ""]
            self._unmet.append((row, total, found))


def _are_in_several_currencies(rows: Sequence[Row]) -> bool:
    roles = ("currency", "price currency", "value currency")
    named = {row.text(role) for row in rows for role in roles} - {""}
    return len(named) > 1 or len({row.units.get("value") for row in rows} - {"", None}) > 1


def _is_group(row: Row, words: set[str]) -> bool:
    """A class with a value and no quantity, as in `Stocks (5)`, sums the rows around it."""
    named = {word for word in words if not word.isdigit()}
    is_class = named <= CLASS_WORDS or fold(row.name) in CLASS_WORDS
    return bool(named) and is_class and named.isdisjoint(CLASSES["cash"]) and not row.name.isupper()
