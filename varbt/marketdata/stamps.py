"""A series as its stamps mean it: each row on its own day, and one row for each close."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from varbt.core.arrays import BoolArray
from varbt.core.diagnostics import Diagnostic, about
from varbt.core.text import some
from varbt.marketdata.calendar import (
    DAY,
    FRIDAY,
    HOUR,
    SATURDAY,
    SUNDAY,
    Calendar,
    Period,
    calendar_of,
    middle,
)
from varbt.marketdata.places import SHOWN, place
from varbt.reading import Series, iso, take

_FURTHEST_EAST = 14 * HOUR
_RARE = 0.05
_FEWEST_CLOSES = 5
_BY_CHANCE = 0.01


def tidy(series: Series) -> Series:
    """The series after every rule below. What they changed is added to its `warnings`."""
    for rule in RULES.values():
        series = rule(series)
    return series


def _on_local_days(series: Series) -> Series:
    """Bars that are stamped at local midnight, but written in UTC, move to their own day."""
    if series.dates is None:
        return series
    calendar = calendar_of(series)
    stamps, clock = calendar.stamps, calendar.times_of_day
    if not clock.any():
        return series
    late = (clock >= DAY - _FURTHEST_EAST) & (clock % (HOUR // 4) == 0)
    if not late.any() or calendar.period is Period.INSTANT:
        return series
    # Summer time moves the stamp by an hour, and in London's winter to midnight itself.
    late &= np.abs(clock - middle(clock[late])) <= HOUR
    bars = late | (clock == 0)
    if bars[:-1].sum() < (1 - _RARE) * (len(bars) - 1) or not _are_eves(calendar, late):
        return series
    # A live row is by the clock of the bar before it.
    ahead = (-clock % DAY)[
        np.maximum.accumulate(np.where(bars, np.arange(len(bars)), bars.argmax()))
    ]
    moved = (stamps + ahead).view("datetime64[us]")
    row = int(late.argmax())
    return _told(
        replace(
            series,
            dates=moved,
            utc_offsets=None if series.utc_offsets is None else series.utc_offsets + ahead,
        ),
        Diagnostic("data.stamped-in-utc", stamp=iso(series.dates[row]), day=iso(moved[row])),
    )


def _are_eves(calendar: Calendar, late: BoolArray) -> bool:
    """Whether the late stamps fall on the day before the one that they stand for."""
    stamps, offsets = calendar.stamps, calendar.utc_offsets
    # The markets that do trade from Sunday to Thursday lie two hours or more east of Greenwich.
    if offsets is not None and offsets.min() >= 2 * HOUR:
        return False
    eves = stamps[late]
    days = np.bincount(calendar.weekdays[late], minlength=7)
    if days[FRIDAY] < 0.1 * days[SUNDAY]:
        return True
    if calendar.period >= Period.MONTH:
        before_firsts = (Period.MONTH.of(eves + DAY) > Period.MONTH.of(eves)).all()
        return offsets is not None and not offsets.any() and bool(before_firsts)
    # Where every day trades, only London's turns between 23:00 and 00:00 tell.
    return bool((eves % DAY == 23 * HOUR).all() and (stamps % DAY == 0).sum() > _FEWEST_CLOSES)


def _without_replaced_closes(series: Series) -> Series:
    """Where a rare day has several rows, or the last week or month has, the latest stands."""
    # Under --var each row has its own forecast, and dropping one could hide a breach.
    if series.dates is None or not series.kind.is_level or series.extras:
        return series
    calendar = calendar_of(series)
    period = calendar.period_of_days
    periods = period.of(calendar.stamps)
    replaced = np.append(periods[1:] == periods[:-1], False)
    if not replaced.any():
        return series
    crowded = np.unique(periods[replaced])
    closes = np.flatnonzero(~replaced)
    if (
        len(closes) < _FEWEST_CLOSES
        or len(crowded) > max(1, _RARE * len(closes))
        or (period is not Period.DAY and crowded[0] != periods[-1])
    ):
        return series
    kept = take(series, closes)
    if series.splits is not None:
        kept = replace(kept, splits=np.multiply.reduceat(series.splits, np.r_[0, closes[:-1] + 1]))
    latest = closes[np.searchsorted(periods[closes], crowded[-SHOWN:])]
    shown = some([iso(series.dates[row]) for row in latest], total=len(crowded))
    name = period.name.lower()
    return _told(kept, Diagnostic("data.live-row", period=name, shown=shown))


def _without_filled_weekends(series: Series) -> Series:
    """Weekends on which nothing ever moves are no trading days."""
    if series.dates is None:
        return series
    calendar, values = calendar_of(series), series.values
    days = calendar.weekdays
    if not (days == SATURDAY).any() or calendar.period > Period.DAY:
        return series
    every = np.ones(len(values), bool)
    if series.kind.is_level:
        same = values[1:] == values[:-1]
        # Filled from the row before, or from the row after. An end row has none, and stays.
        fills = [
            (np.r_[False, same], np.r_[False, every[1:]]),
            (np.r_[same, False], np.r_[every[1:], False]),
        ]
    else:
        fills = [(values == 0, every)]
    for weekend in (days >= SATURDAY, (days == FRIDAY) | (days == SATURDAY)):
        for still, may_be_filled in fills:
            filled = weekend & may_be_filled
            # Beside a VaR that is carried over the weekend, the outcome may be left blank.
            if _is_no_chance(still | np.isnan(values), filled):
                rows = np.flatnonzero(filled)
                return _told(
                    take(series, np.flatnonzero(~filled)),
                    Diagnostic(
                        "data.filled-weekends", count=len(rows), place=place(series, rows[0])
                    ),
                )
    return series


def _is_no_chance(still: BoolArray, among: BoolArray) -> bool:
    """Whether all these rows are still, which the share of still rows elsewhere cannot explain."""
    if among.all() or not still[among].all():
        return False
    return bool(still[~among].mean() ** among.sum() < _BY_CHANCE)


def _told(series: Series, warning: Diagnostic) -> Series:
    return replace(series, warnings=(*series.warnings, about(series.name, warning)))


RULES: dict[str, Callable[[Series], Series]] = {
    "stamped in UTC": _on_local_days,
    "replaced by a live row": _without_replaced_closes,
    "filled-in weekend": _without_filled_weekends,
}
"""In order, each under the reason for which it drops rows, if it does."""
