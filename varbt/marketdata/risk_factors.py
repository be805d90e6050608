"""The market levels that a book depends on: prices, yields, volatilities and exchange rates."""

from dataclasses import dataclass

import numpy as np

from varbt.core.arrays import ONE_DAY, BoolArray, DateArray, FloatArray, IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.marketdata.calendar import LONGEST_CLOSURE, calendar_of
from varbt.marketdata.factor_kinds import FactorKind
from varbt.pricing.discount_curves import Quoting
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
    own_until: np.datetime64 | None = None
    """If the proxy stands in after them too, the last."""

    @property
    def with_parts(self) -> tuple["RiskFactor", ...]:
        """Itself, and the factors that it is made of."""
        return (self,)

    def feeds(self, day: np.datetime64) -> tuple[Series, ...]:
        """The series that its level on a day comes from."""
        has_ended = self.own_until is not None and self.own_until < day
        return (self.proxy,) if self.proxy and (has_ended or not self.sources) else self.sources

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
        is_known = rows >= 0 if self.kind.may_lapse else levels > floor
        usable = is_known & (ages <= LONGEST_CLOSURE.astype(int))
        return levels, usable, self.days.view(np.int64)[rows] == numbers

    def usable_on(self, days: DateArray) -> BoolArray:
        """Whether each day has a level that is recent, and that a move can be taken from."""
        return self.on(days)[1]

    def why_unusable(self, day: np.datetime64) -> Diagnostic:
        """What is wrong on a day that is not usable, and the way out."""
        level, seen = self.level_on(day), self.seen_on(np.array([day]))[0]
        if day < self.days[0]:
            return Diagnostic("book.late-start", series=self.name, start=self.days[0], day=day)
        files = " and ".join(dict.fromkeys(each.file or "the data" for each in self.feeds(day)))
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


@dataclass(frozen=True, eq=False, kw_only=True)
class Curve(RiskFactor):
    """The days on which a curve is quoted, at a level of 0. Its tenors are what moves."""

    tenors: tuple[RiskFactor, ...]
    months: tuple[float, ...]
    quoting: Quoting

    @property
    def with_parts(self) -> tuple[RiskFactor, ...]:
        return self, *self.tenors

    def feeds(self, day: np.datetime64) -> tuple[Series, ...]:
        """Of the tenors quoted then, and of a year's files, those that reach that day."""
        seen = self.seen_on(np.array([day]))[0]
        quoted = (each for each in self.tenors if not np.isnan(each.level_on(seen)))
        spans = ((e, np.asarray(e.dates)[[0, -1]]) for tenor in quoted for e in tenor.sources)
        return tuple(e for e, (first, last) in spans if first < seen + ONE_DAY and last >= seen)


def factor_of(series: Series, kind: FactorKind) -> RiskFactor:
    """The last level of each day."""
    if series.dates is None or not len(series.dates):
        raise InputError.of("book.undated-series", series=series.name)
    calendar = calendar_of(series)
    closes = calendar.closes
    return RiskFactor(kind, series.name, calendar.days[closes], series.values[closes], (series,))
