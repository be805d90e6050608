"""Which periods of a series are forecast, and from how long a window."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from varbt.core.command_options import BacktestOptions, RiskOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.run import Run
from varbt.core.text import counted
from varbt.core.vocabulary import Defaults
from varbt.portfolio.profits import Profits

T = TypeVar("T")
Plan = TypeVar("Plan")

SHORT_WINDOW = 250
_FEWEST_DAYS = 100
"""Without --window, a backtest has at least this many days to test."""


class TooShort(InputError):
    """A series lacks the rows that were asked for. Beside others, it only gets rows of errors."""


class NothingAtRisk(TooShort):
    """A desk of home cash, or one that has closed, has no forecasts to test. That is no failure."""


@dataclass(frozen=True)
class Schedule:
    """`starts` holds the position of the first return of each period of the first offset."""

    starts: range
    length: int | None
    """The window's length: None if it grows, and 0 if there are only own forecasts."""
    span: int
    """The returns that make up one outcome: the horizon, or 1 if each is a total over it."""

    @property
    def every_start(self) -> range:
        """The starts of the periods of all offsets, in time order."""
        return range(self.starts.start, self.starts.stop)

    @property
    def window(self) -> int | str | None:
        """The window as results show it."""
        return "all" if self.length is None else self.length or None


def plan_each(
    run: Run[RiskOptions], items: Sequence[T], plan_one: Callable[[T], Plan]
) -> list[Plan | TooShort]:
    """A plan for each item, or the TooShort that it raised. If all raise, so does this."""
    plans: list[Plan | TooShort] = []
    for item in items:
        try:
            plans.append(plan_one(item))
        except TooShort as error:
            plans.append(error)
    failures = [each.diagnostic for each in plans if isinstance(each, TooShort)]
    if len(failures) == len(plans):
        raise InputError(failures[0])
    run.warn(*failures)
    return plans


def latest_length(run: Run[RiskOptions], profits: Profits) -> int:
    """The length of the window that ends the series."""
    asked, found = run.options.window, len(profits)
    needed = asked if isinstance(asked, int) else 2
    if found < needed:
        way_out = (
            Diagnostic("phrase.smaller-or-all") if found > 1 else Diagnostic("phrase.more-rows")
        )
        raise TooShort.of(
            "window.too-short",
            length=has_so_many(profits),
            needed=needed,
            way_out=way_out,
            why_short=profits.why_short,
        )
    if asked is None and found < Defaults.WINDOW:
        run.warn(
            Diagnostic(
                "window.shortened",
                length=has_so_many(profits),
                window=Defaults.WINDOW,
                why_short=profits.why_short,
            )
        )
    length = found if asked == "all" else min(asked or Defaults.WINDOW, found)
    run.warn(*profits.check_use(found, length))
    return length


def schedule(run: Run[BacktestOptions], profits: Profits, fitted: bool) -> Schedule:
    """The periods to forecast. If no method is `fitted`, none needs a window before it."""
    start, last = run.options.start, run.options.last
    length = _length(run, profits) if fitted else 0
    # Beside own forecasts, a row holds the outcome of the whole horizon, unless it is a price.
    horizon = run.options.horizon if fitted or profits.kind.is_level else 1
    found = len(profits)
    first = SHORT_WINDOW if length is None else length
    if found < first + horizon:
        way_out = (
            Diagnostic("phrase.smaller-window")
            if found > horizon + 1
            else Diagnostic("phrase.more-rows")
        )
        before = Diagnostic("phrase.after-window", first=first) if first else ""
        raise TooShort.of(
            "window.too-short-to-forecast",
            length=has_so_many(profits),
            before=before,
            needed=first + horizon,
            way_out=way_out,
            why_short=profits.why_short,
        )
    first = max(first, profits.earliest)
    if found < first + horizon:
        raise TooShort.of(
            "window.held-too-briefly", series=profits.name, count=found - first, horizon=horizon
        )
    if start is not None:
        first = _position(profits, start, first, found - horizon)
    starts = range(first, found - horizon + 1, run.options.horizon)
    if last is not None:
        if last > len(starts):
            raise TooShort.of(
                "window.too-few-periods",
                length=has_so_many(profits),
                count=len(starts),
                last=last,
                words=", or the --window" if fitted else "",
            )
        starts = range(starts[-last], starts.stop, starts.step)
    starts = _while_at_risk(run, profits, starts)
    run.warn(*profits.check_use(starts[0], length))
    return Schedule(starts, length, horizon)


def _while_at_risk(run: Run[BacktestOptions], profits: Profits, starts: range) -> range:
    """A period with nothing at risk cannot be a breach, and would flatter the method."""
    held = starts.start + np.flatnonzero(profits.at_risk()[starts.start : starts.stop])
    if not len(held):
        raise NothingAtRisk.of(
            "window.nothing-at-risk", series=profits.name, day=profits.when(starts.start)
        )
    first, last = int(held[0]), int(held[-1])
    if empty := last + 1 - first - len(held):
        run.warn(Diagnostic("window.days-without-risk", series=profits.name, empty=empty))
    return range(first, last + 1, starts.step)


def _length(run: Run[RiskOptions], profits: Profits) -> int | None:
    asked, found = run.options.window, len(profits)
    if asked is not None:
        return None if asked == "all" else asked
    if found >= Defaults.WINDOW + SHORT_WINDOW:
        return Defaults.WINDOW
    if found < SHORT_WINDOW + _FEWEST_DAYS:
        raise TooShort.of(
            "window.too-short-to-backtest",
            length=has_so_many(profits),
            needed=SHORT_WINDOW + _FEWEST_DAYS,
            why_short=profits.why_short,
        )
    run.warn(
        Diagnostic(
            "window.shortened-for-backtest",
            length=has_so_many(profits),
            window=Defaults.WINDOW,
            short_window=SHORT_WINDOW,
            why_short=profits.why_short,
        )
    )
    return SHORT_WINDOW


def _position(profits: Profits, start: dt.date, earliest: int, latest: int) -> int:
    if profits.dates is None:
        raise InputError.of("window.start-needs-dates", series=profits.name)
    position = int(np.searchsorted(profits.dates.astype("datetime64[D]"), np.datetime64(start)))
    if not earliest <= position <= latest:
        lack = (
            "holdings"
            if earliest == profits.earliest
            else Diagnostic("phrase.full-window", earliest=earliest)
        )
        window = Diagnostic("phrase.earlier-days-lack", lack=lack) if position < earliest else ""
        raise TooShort.of(
            "window.start-out-of-range",
            start=start,
            series=profits.name,
            first=profits.day(0),
            last=profits.day(-1),
            earliest=profits.day(earliest),
            latest=profits.day(latest),
            window=window,
        )
    return position


def has_so_many(profits: Profits) -> Diagnostic:
    """A series and its length, to start a sentence with."""
    noun = "value" if profits.kind.is_amount else "return"
    return Diagnostic("phrase.has-so-many", series=profits.name, count=counted(len(profits), noun))
