"""Which periods of a series are forecast, and from how long a window."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from varbt.core.command_options import BacktestOptions, RiskOptions
from varbt.core.errors import InputError
from varbt.core.run import Run
from varbt.core.text import sentences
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
    if all(isinstance(each, TooShort) for each in plans):
        raise InputError(str(plans[0]))
    run.warn(*(str(each) for each in plans if isinstance(each, TooShort)))
    return plans


def latest_length(run: Run[RiskOptions], profits: Profits) -> int:
    """The length of the window that ends the series."""
    asked, found = run.options.window, len(profits)
    needed = asked if isinstance(asked, int) else 2
    if found < needed:
        way_out = "Use a smaller --window, or --window all." if found > 1 else "Give it more rows."
        raise TooShort(
            f"{has_so_many(profits)}, and the window needs {needed}. {way_out}"
            f"{sentences(profits.why_short)}"
        )
    if asked is None and found < Defaults.WINDOW:
        run.warn(
            f"{has_so_many(profits)}, fewer than the usual {Defaults.WINDOW}: all are used."
            f"{sentences(profits.why_short)}"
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
        way_out = "Use a smaller --window." if found > horizon + 1 else "Give it more rows."
        before = f" after a window of {first}" if first else ""
        raise TooShort(
            f"{has_so_many(profits)}, and a forecast{before} needs {first + horizon}. {way_out}"
            f"{sentences(profits.why_short)}"
        )
    first = max(first, profits.earliest)
    if found < first + horizon:
        raise TooShort(
            f"{profits.name} has been held for {found - first} period(s), and a forecast needs "
            f"{horizon}. Give earlier snapshots, or later prices."
        )
    if start is not None:
        first = _position(profits, start, first, found - horizon)
    starts = range(first, found - horizon + 1, run.options.horizon)
    if last is not None:
        if last > len(starts):
            raise TooShort(
                f"{has_so_many(profits)}, which leaves {len(starts)} periods to forecast, and "
                f"--last asks for {last}. Lower it{', or the --window' if fitted else ''}."
            )
        starts = range(starts[-last], starts.stop, starts.step)
    starts = _while_at_risk(run, profits, starts)
    run.warn(*profits.check_use(starts[0], length))
    return Schedule(starts, length, horizon)


def _while_at_risk(run: Run[BacktestOptions], profits: Profits, starts: range) -> range:
    """A period with nothing at risk cannot be a breach, and would flatter the method."""
    held = starts.start + np.flatnonzero(profits.at_risk()[starts.start : starts.stop])
    if not len(held):
        raise NothingAtRisk(
            f"{profits.name} has nothing at risk from {profits.when(starts.start)} on, so there "
            "is nothing to test."
        )
    first, last = int(held[0]), int(held[-1])
    if empty := last + 1 - first - len(held):
        run.warn(
            f"{profits.name} has nothing at risk on {empty} of the days tested, which cannot be "
            "breaches and so flatter its record. Test each stretch with --start and --as-of."
        )
    return range(first, last + 1, starts.step)


def _length(run: Run[RiskOptions], profits: Profits) -> int | None:
    asked, found = run.options.window, len(profits)
    if asked is not None:
        return None if asked == "all" else asked
    if found >= Defaults.WINDOW + SHORT_WINDOW:
        return Defaults.WINDOW
    if found < SHORT_WINDOW + _FEWEST_DAYS:
        raise TooShort(
            f"{has_so_many(profits)}, and a backtest needs {SHORT_WINDOW + _FEWEST_DAYS}. "
            f"Give it more rows, or choose a small --window.{sentences(profits.why_short)}"
        )
    run.warn(
        f"{has_so_many(profits)}, too few to test the usual window of {Defaults.WINDOW}: "
        f"the window is {SHORT_WINDOW}.{sentences(profits.why_short)}"
    )
    return SHORT_WINDOW


def _position(profits: Profits, start: dt.date, earliest: int, latest: int) -> int:
    if profits.dates is None:
        raise InputError(f"--start needs dates, and {profits.name} has none. Use --last.")
    position = int(np.searchsorted(profits.dates.astype("datetime64[D]"), np.datetime64(start)))
    if not earliest <= position <= latest:
        lack = "holdings" if earliest == profits.earliest else f"a full window of {earliest}"
        window = f" Earlier days lack {lack}." if position < earliest else ""
        raise TooShort(
            f"--start {start} is out of range for {profits.name}, whose returns run from "
            f"{profits.day(0)} to {profits.day(-1)}: forecasts can start from "
            f"{profits.day(earliest)} to {profits.day(latest)}.{window}"
        )
    return position


def has_so_many(profits: Profits) -> str:
    """A series and its length, to start a sentence with."""
    noun = "value" if profits.kind.is_amount else "return"
    return f"{profits.name} has {len(profits)} {noun}{'' if len(profits) == 1 else 's'}"
