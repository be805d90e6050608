"""The dates in a file of positions, under one order of day and month."""

import datetime as dt
import re
from collections.abc import Mapping
from contextlib import suppress

from varbt.reading.cells import day_counted
from varbt.reading.hints import DAY_COUNTS
from varbt.reading.layouts.positions.row import Row, RowError
from varbt.reading.layouts.positions.table import Table
from varbt.reading.spelling import ORDERS, read_day, split_clock, starts_with_year
from varbt.reading.terms import Form

_LEAST_SERIAL = 30_000
"""Serials passed it in 1982, and R's counts of days reach it in 2052."""


class Days:
    """Reads some columns together, since few rows may be too few to tell day from month."""

    def __init__(self, dated: Mapping[Table, str]) -> None:
        """`dated` has every table of the file, with the role that dates its snapshots."""
        dates = {cell for table, role in dated.items() for cell in _cells(table, role)}
        first = next(iter(dated))
        self._terms = [name for name, term in first.sheet.terms.items() if term.form is Form.DAY]
        own = [table for table in dated if table.is_own]
        expiries = {cell for table in own for name in self._terms for cell in _cells(table, name)}
        self._is_one_snapshot = len(dates) == 1
        self._readings = {
            cell: _readings(cell, first.hints.date_format, first.sheet.epoch)
            for cell in dates | expiries
        }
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
        found = self._readings[cell]
        days = {day for order, day in found.items() if order in self._orders} or {*found.values()}
        if len(days) == 1:
            return days.pop()
        if days and role not in self._terms and self._is_one_snapshot:
            return None  # The holdings of a single snapshot are the same on every day.
        if not days:
            raise RowError.of("positions.bad-date", cell=cell, role=role)
        either = " or ".join(map(str, sorted(days)))
        raise RowError.of("positions.ambiguous-date", cell=cell, role=role, either=either)


def _cells(table: Table, role: str) -> list[str]:
    return table.part.column(table.columns[role]) if role in table.columns else []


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
