"""The market levels that a book depends on: prices, yields, volatilities and exchange rates."""

from dataclasses import dataclass, replace

import numpy as np

from varbt.core.arrays import BoolArray, DateArray, FloatArray, IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.marketdata.calendar import LONGEST_CLOSURE, calendar_of
from varbt.marketdata.factor_kinds import FactorKind
from varbt.reading import Series


@dataclass(frozen=True, eq=False)
class RiskFactor:
    """One level a day, which holds until the next."""

    kind: FactorKind
    name: str
    days: DateArray
    levels: FloatArray
    sources: tuple[Series, ...]
    pair: tuple[str, str] | None = None
    """For an exchange rate: it is the price of the first currency in the second."""
    seen: DateArray | None = None
    """For a cross of two rates, the day of the older one."""
    proxy: Series | None = None
    own_from: np.datetime64 | None = None
    """With a proxy, the first day of its own rows."""

    def rows_on(self, days: DateArray) -> IntArray:
        """The last row on or before each day; −1 before the first."""
        own, asked = self.days.view(np.int64), days.view(np.int64)  # Faster to compare than dates.
        return np.searchsorted(own, asked, side="right") - 1

    def levels_on(self, days: DateArray) -> FloatArray:
        """The level that holds on each day; NaN before the first."""
        return self.on(days)[0]

    def level_on(self, day: np.datetime64) -> float:
        """The level that holds on one day."""
        row = self.days.searchsorted(day, side="right") - 1
        return float(self.levels[row]) if row >= 0 else np.nan

    def levels_to(self, day: np.datetime64) -> FloatArray:
        """Those of its own rows up to a day."""
        return self.levels[: self.days.searchsorted(day, side="right")]

    def last_change(self, day: np.datetime64) -> np.datetime64:
        """The last day up to this one on which it moved, or else its first."""
        return self.days[np.flatnonzero(np.diff(self.levels_to(day))).max(initial=-1) + 1]

    def seen_on(self, days: DateArray) -> DateArray:
        """The day that each of those levels is from."""
        return (self.days if self.seen is None else self.seen)[np.maximum(self.rows_on(days), 0)]

    def on(
        self, days: DateArray, rows: IntArray | None = None
    ) -> tuple[FloatArray, BoolArray, BoolArray]:
        """Each day's level, whether that is usable, and whether the day has a row of its own."""
        numbers, floor = days.view(np.int64), -np.inf if self.kind.absolute else 0
        rows = self.rows_on(days) if rows is None else rows
        levels = np.append(self.levels, np.nan)[rows]
        ages = numbers - (self.days if self.seen is None else self.seen).view(np.int64)[rows]
        usable = (levels > floor) & (ages <= LONGEST_CLOSURE.astype(int))
        return levels, usable, self.days.view(np.int64)[rows] == numbers

    def usable_on(self, days: DateArray) -> BoolArray:
        """Whether each day has a level that is recent, and that a move can be taken from."""
        return self.on(days)[1]

    def why_unusable(self, day: np.datetime64) -> Diagnostic:
        """What is wrong on a day that is not usable, and the way out."""
        level, seen = self.level_on(day), self.seen_on(np.array([day]))[0]
        if day < self.days[0]:
            return Diagnostic("book.late-start", series=self.name, start=self.days[0], day=day)
        files = " and ".join(dict.fromkeys(each.file or "the data" for each in self.sources))
        if day - seen > LONGEST_CLOSURE:
            return Diagnostic(
                "book.stale-level",
                series=self.name,
                day=day,
                seen=seen,
                longest_closure=LONGEST_CLOSURE,
                files=files,
            )
        return Diagnostic(
            "book.level-not-positive", series=self.name, level=level, seen=seen, files=files
        )


def factor_of(series: Series, kind: FactorKind) -> RiskFactor:
    """The last level of each day."""
    if series.dates is None or not len(series.dates):
        raise InputError.of("book.undated-series", series=series.name)
    calendar = calendar_of(series)
    closes = calendar.closes
    return RiskFactor(kind, series.name, calendar.days[closes], series.values[closes], (series,))


def with_proxy(own: RiskFactor, proxy: RiskFactor, beta: float) -> RiskFactor:
    """Carry a factor back before its first row, by `beta` times the proxy's log returns."""
    start, earlier = own.days[0], proxy.days < own.days[0]
    if not earlier.any():
        return own
    if not proxy.usable_on(own.days[:1])[0]:
        raise InputError.of("frame.proxy", cause=proxy.why_unusable(start))
    past, anchor = proxy.levels[earlier], proxy.level_on(start)
    if own.kind.absolute:
        levels = own.levels[0] + beta * (past - anchor)
    else:
        with np.errstate(all="ignore"):
            levels = np.where(past > 0, own.levels[0] * (past / anchor) ** beta, 0)
    return replace(
        own,
        days=np.concatenate([proxy.days[earlier], own.days]),
        levels=np.concatenate([np.nan_to_num(levels, posinf=0), own.levels]),
        proxy=proxy.sources[0],
        own_from=start,
    )
