"""Risk factors side by side, and the days that count for some of them."""

import datetime as dt
from collections.abc import Collection, Iterable

import numpy as np

from varbt.core.arrays import ONE_DAY, DateArray, IntArray
from varbt.marketdata.calendar import Calendar
from varbt.marketdata.risk_factors import RiskFactor


class MarketHistory:
    """Every factor on every day that any has a row. A closed market keeps its last level."""

    def __init__(self, factors: Iterable[RiskFactor], until: dt.date | None) -> None:
        self.factors = [part for each in dict.fromkeys(factors) for part in each.with_parts]
        by_calendar: dict[Calendar, list[RiskFactor]] = {}
        for each in self.factors:
            by_calendar.setdefault(Calendar(each.days), []).append(each)
        days = _union([each.dates for each in by_calendar])
        self.days = days if until is None else days[days <= np.datetime64(until)]
        self._rows = {None: 0} | {each: row + 1 for row, each in enumerate(self.factors)}
        shape = len(self._rows), len(self.days)
        self.levels = np.ones(shape)
        """Of shape (factors, days), after a first row of ones."""
        self.usable, self.traded = np.ones(shape, dtype=bool), np.zeros(shape, dtype=bool)
        for alike in by_calendar.values():
            own_rows = alike[0].rows_on(self.days)
            for each, row in zip(alike, self.rows(alike), strict=True):
                self.levels[row], self.usable[row], self.traded[row] = each.on(self.days, own_rows)
        self._trading_days: dict[frozenset[RiskFactor], IntArray] = {}

    def rows(self, factors: Iterable[RiskFactor | None]) -> IntArray:
        """The rows of `levels` that hold these factors."""
        return np.array([self._rows[each] for each in factors], dtype=np.int64)

    def trading_days(self, factors: Iterable[RiskFactor]) -> IntArray:
        """The weekdays on which one of these has a row, and the weekends on which all do."""
        if (own := frozenset(factors)) not in self._trading_days:
            traded = self.traded[self.rows(own)]
            counts = np.where(np.is_busday(self.days), traded.any(axis=0), traded.all(axis=0))
            self._trading_days[own] = np.flatnonzero(counts)
        return self._trading_days[own]

    def last_on(self, days: IntArray, day: np.datetime64) -> int:
        """The place in `days` of the last one on or before a day; −1 if there is none."""
        return int(np.searchsorted(self.days[days], day, side="right")) - 1


def _union(all_days: Collection[DateArray]) -> DateArray:
    first, last = min(each[0] for each in all_days), max(each[-1] for each in all_days)
    span = np.arange(first, last + ONE_DAY)
    present = np.zeros(len(span), dtype=bool)
    for days in all_days:
        present[(days - first).view(np.int64)] = True
    return span[present]
