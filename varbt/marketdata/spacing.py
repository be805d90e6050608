"""How far apart a calendar's rows are: what is suspect in that, and what a rule will not take."""

from functools import lru_cache

import numpy as np

from varbt.core.arrays import BoolArray, DateArray, IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.text import some
from varbt.marketdata.calendar import DAY, HOUR, Calendar, Period, longest_step, middle
from varbt.marketdata.places import largest

HOLE_DAYS = 10
_STRETCH, _MOST_OF_IT = 10, 8
_UNLIKE = 1.9

_REGULAR_STEPS = {Period.DAY: range(1, 2), Period.WEEK: range(6, 9), Period.MONTH: range(28, 32)}
WEEKDAYS_IN = {Period.DAY: 1, Period.WEEK: 5, Period.MONTH: 21}
FREQUENCIES = {Period.DAY: "daily", Period.WEEK: "weekly", Period.MONTH: "monthly"}
_COUNTED_ROWS, _LEAST_FILLED = 60, 0.75
"""Holidays, even those of several markets, take out fewer of any such stretch."""


@lru_cache(maxsize=8)
def suspect_spacing(calendar: Calendar, hole_days: int = HOLE_DAYS) -> Diagnostic | None:
    """Spacing that changes, is not daily, or has holes."""
    steps, dates = np.diff(calendar.instants), calendar.days
    if len(steps) < 2:
        return None
    apart = np.flatnonzero(steps > 0)
    typical = middle(steps[apart])
    for unlike in (steps[apart] >= typical * _UNLIKE, steps[apart] <= typical / _UNLIKE):
        if len(odd := apart[_in_stretches(unlike)]):
            return Diagnostic(
                "data.spacing-changes",
                first=dates[odd[0]],
                last=dates[odd[-1] + 1],
                odd=_span(middle(steps[odd])),
                usual=_span(typical),
            )
    if typical and not Period.INSTANT < typical / HOUR <= Period.DAY:
        return Diagnostic("data.not-daily", first=dates[0], span=_span(typical))
    days = np.diff(dates).astype(int)
    holes = np.flatnonzero(days > hole_days)
    if not len(holes):
        return None
    shown = [f"from {dates[i]} to {dates[i + 1]}" for i in largest(days, holes)]
    return Diagnostic("data.hole", hole_days=hole_days, shown=some(shown, total=len(holes)))


def _in_stretches(marked: BoolArray) -> IntArray:
    """The marked steps that lie where most are marked, as weekends and nights do not."""
    found = np.flatnonzero(marked)
    reach = _MOST_OF_IT - 1
    starts = np.flatnonzero(found[reach:] - found[:-reach] < _STRETCH)
    return found[np.union1d(starts, starts + reach)]


def _span(step: float) -> str:
    for unit, length in (("day", DAY), ("hour", HOUR), ("minute", HOUR / 60), ("second", 1e6)):
        if step >= 0.95 * length:
            count = round(step / length)
            return f"{count} {unit}{'s' * (count != 1)}"
    return "under a second"


def regular_period(name: str, dates: DateArray | None) -> Period:
    """The period that all these rows keep to. Undated rows are taken to be daily."""
    if dates is None or len(dates) < 2:
        return Period.DAY
    days = dates.astype("datetime64[D]")
    steps = np.diff(days).astype(int)
    if not steps.min():
        raise InputError.of("data.repeated-day", series=name, day=days[steps.argmin()])
    typical = middle(steps)
    spacing = next((each for each, usual in _REGULAR_STEPS.items() if int(typical) in usual), None)
    if spacing is None:
        raise InputError.of("data.irregular-spacing", series=name, typical=typical)
    if steps.max() > longest_step(typical):
        start = steps.argmax()
        raise InputError.of(
            "data.missing-stretch", series=name, first=days[start], last=days[start + 1]
        )
    rows = min(_COUNTED_ROWS, len(steps))
    due = np.busday_count(days[:-rows], days[rows:]) / WEEKDAYS_IN[spacing]
    if rows < _LEAST_FILLED * due.max():
        start = due.argmax()
        raise InputError.of(
            "data.missing-rows",
            series=name,
            rows=rows,
            first=days[start + 1],
            last=days[start + rows],
            frequency=FREQUENCIES[spacing],
            due=due.max(),
        )
    return spacing
