"""The dates in a file of positions, under one order of day and month."""

import datetime as dt
import re
from calendar import isleap
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cached_property, lru_cache

from varbt.reading.cells import day_counted
from varbt.reading.hints import DAY_COUNTS
from varbt.reading.layouts.positions.row import Row, RowError
from varbt.reading.layouts.positions.table import Table
from varbt.reading.spelling import ORDERS, read_day, split_clock, starts_with_year
from varbt.reading.terms import Form

_LEAST_SERIAL = 30_000
"""Serials passed it in 1982, and R's counts of days reach it in 2052."""
_YEARS_PAST = 5
"""How long a file may go on listing what has matured."""


class Days:
    """Reads some columns together, since few rows may be too few to tell day from month."""

    def __init__(self, dated: Mapping[Table, str]) -> None:
        """`dated` has every table of the file, with the role that dates its snapshots."""
        dates = {cell for table, role in dated.items() for cell in _cells(table, role)}
        expiries = {cell for table in dated if table.is_own for cell in _cells(table, "expiry")}
        first = next(iter(dated))
        self._dated, self._format, self._epoch = dated, first.hints.date_format, first.sheet.epoch
        self._is_one_snapshot = len(dates) == 1
        self._readings = {e: _readings(e, self._format, self._epoch) for e in dates | expiries}
        orders = [set(found) for found in self._readings.values() if found and "" not in found]
        self._orders = set.intersection(*orders) if orders else set()
        if "ymd" in self._orders and len(self._orders) > 1:
            spans = {order: self._span(order) for order in self._orders}
            self._orders -= set() if starts_with_year(spans) else {"ymd"}

    def _span(self, order: str) -> int:
        days = [found[order] for found in self._readings.values() if order in found]
        return (max(days) - min(days)).days

    def of(self, row: Row, role: str) -> dt.date | None:
        """The date in a row's cell, or None if that is empty."""
        cell = row.text(role)
        if not cell:
            return None
        days = self._days(cell)
        if len(days) > 1 and self._is_one_snapshot:
            return None  # The holdings of a single snapshot are the same on every day.
        return _one(days, cell, role)

    def _days(self, cell: str) -> set[dt.date]:
        found = self._readings.get(cell, {})
        return {day for order, day in found.items() if order in self._orders} or {*found.values()}

    def stated(self, row: Row) -> dt.date | None:
        """A reading of the row's own date, if it has one."""
        return min(self._days(row.text(self._dated[row.table])), default=None)

    def end_of(self, row: Row, role: str, *, is_maturity: bool) -> dt.date | None:
        """A product's date in varbt's layout, or None if the cell is empty."""
        if not (cell := row.text(role)):
            return None
        if len(days := self._days(cell)) != 1:
            found = self.ends(cell)
            shown = {day for order, day in found.items() if order in self.end_orders}
            days = shown or days or {*found.values()}
        day = _one(days, cell, role)
        return in_its_century(day, cell, self.stated(row)) if is_maturity else day

    def ends(self, cell: str, *, by_format: bool = True) -> dict[str, dt.date]:
        """The readings of a maturity or an expiry. A short year is last, unless dates say not."""
        found = _readings(cell, self._format if by_format else None, self._epoch) if cell else {}
        if self._orders == {"ymd"}:
            return found
        return {order: day for order, day in found.items() if order != "ymd"} or found

    def orders_shown(self, cells: Iterable[str]) -> set[str]:
        """The orders that some of these cells must be in."""
        return {next(iter(e)) for e in map(self.ends, set(cells)) if len(e) == 1} - {""}

    @cached_property
    def end_orders(self) -> set[str]:
        """Those that the columns of products' dates show, or else the other dates."""
        terms = next(iter(self._dated)).sheet.terms
        roles = [name for name, term in terms.items() if term.form is Form.DAY]
        cells = (cell for table in self._dated for role in roles for cell in _cells(table, role))
        return self.orders_shown(cells) or (self._orders if len(self._orders) == 1 else set())


def in_its_century(day: dt.date, cell: str, stated: dt.date | None) -> dt.date:
    """A year of two digits is of this century, or the first such from about the row's date on."""
    if re.search(r"\d{4}", cell):
        return day
    first = stated.year - _YEARS_PAST if stated else 2000
    year = first + (day.year - first) % 100
    return day.replace(year=year) if (day.month, day.day) != (2, 29) or isleap(year) else day


def _one(days: set[dt.date], cell: str, role: str) -> dt.date:
    if not days:
        raise RowError.of("positions.bad-date", cell=cell, role=role)
    if len(days) > 1:
        either = " or ".join(map(str, sorted(days)))
        raise RowError.of("positions.ambiguous-date", cell=cell, role=role, either=either)
    return min(days)


def _cells(table: Table, role: str) -> list[str]:
    return table.part.column(table.columns[role]) if role in table.columns else []


@lru_cache(maxsize=8192)
def _readings(cell: str, date_format: str | None, epoch: int) -> dict[str, dt.date]:
    """The day that a cell is under each order. One that leaves no choice is under no order."""
    with suppress(ValueError):
        if date_format:
            return {"": dt.datetime.strptime(cell, date_format).date()}
    if re.fullmatch(r"[1-7][0-9]{4}(\.0*)?", cell):
        count, year = int(cell[:5]), DAY_COUNTS.get(date_format or "", epoch)
        if count >= _LEAST_SERIAL:
            # R's epoch is then meant for the market data.
            return {"": day_counted(count, epoch if year == 1970 else year)}
        return {"": day_counted(count, year)} if year == 1970 else {}
    text = split_clock(cell)[0]
    day = read_day(text)
    if day is None or len(day.layout) < 3 or "R" in day.layout:
        return {}
    orders = ORDERS[day.layout]
    if "b" in day.layout or "." in text:
        orders = orders[:1]
    found = {order if len(orders) > 1 else "": day.in_order(order) for order in orders}
    return {order: each for order, each in found.items() if each}
