"""The rows of a portfolio's members that stand for the same time."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from varbt.core.arrays import IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.text import some
from varbt.marketdata.calendar import (
    DAY,
    MONDAY,
    SUNDAY,
    Period,
    calendar_of,
    middle,
)
from varbt.reading import Series, Warn, iso, iso_day, take


def align(members: Sequence[Series], warn: Warn) -> list[Series]:
    """Each member with only the rows that all have."""
    members, keys = _keyed(list(members), warn)
    if all(np.array_equal(key, keys[0]) for key in keys):
        return members
    for member, key in zip(members, keys, strict=True):
        if (repeats := np.flatnonzero(key[1:] <= key[:-1])).size:
            way_out = (
                Diagnostic("phrase.sum-rows")
                if member.kind.is_flow
                else Diagnostic("phrase.keep-one")
            )
            raise InputError.of(
                "weights.repeated-rows",
                series=member.name,
                day=_label(member, repeats[0] + 1),
                way_out=way_out,
            )
    shared = keys[0]
    for number, key in enumerate(keys):
        shared = np.intersect1d(shared, key, assume_unique=True)
        if not len(shared):
            others = some([_span(each) for each in members[:number]])
            raise InputError.of(
                "weights.no-common-dates",
                span=_span(members[number]),
                others=others or "the others",
            )
    warn(_what_is_lost(members, keys, shared))
    return [take(m, np.searchsorted(key, shared)) for m, key in zip(members, keys, strict=True)]


def _what_is_lost(members: list[Series], keys: list[IntArray], shared: IntArray) -> Diagnostic:
    every = reduce(np.union1d, keys)
    dropped = np.setdiff1d(every, shared, assume_unique=True)
    pairs = list(zip(members, keys, strict=True))
    lacking = [member.name for member, key in pairs if len(key) < len(every)]
    shown = [
        next(_label(member, int(np.searchsorted(key, one))) for member, key in pairs if one in key)
        for one in dropped[:5]
    ]
    noun = members[0].row_word if members[0].dates is None else "date"
    lost = "" if members[0].kind.is_level else Diagnostic("phrase.returns-left-out")
    return Diagnostic(
        "weights.dates-dropped",
        count=len(shared),
        noun=noun,
        dropped=len(dropped),
        lacking=lacking,
        shown=some(shown, total=len(dropped)),
        lost=lost,
    )


def _keyed(members: list[Series], warn: Warn) -> tuple[list[Series], list[IntArray]]:
    """The members, thinned to one spacing, and what their rows are matched on."""
    calendars = [calendar_of(member) for member in members if member.dates is not None]
    stamps = [each.stamps for each in calendars]
    if len(stamps) < len(members):
        return members, _undated_keys(members, warn)
    periods = [each.period for each in calendars]
    period = max(periods)
    if period is Period.INSTANT:
        return members, _moments(members, stamps, warn)
    days = [Period.DAY.of(each) for each in stamps]
    if all(np.array_equal(each, days[0]) for each in days):
        return members, days
    coarse = [i for i, own in enumerate(periods) if own is period]
    keys = [period.of(each) for each in stamps]
    # Rows that come every fortnight, or at no fixed step, have no period of their own.
    if period > Period.DAY and not all(_fills_its_periods(keys[i]) for i in coarse):
        period, keys = Period.DAY, days
    finer = [i for i, own in enumerate(periods) if own < period]
    if finer and not members[0].kind.is_level:
        if not members[0].kind.is_flow:
            raise InputError.of(
                "weights.mixed-periods",
                coarse=members[coarse[0]].name,
                period=period.name.lower(),
                fine=members[finer[0]].name,
            )
        return members, days
    for i in finer:
        rows = _closes(days[i], keys[i], days[coarse[0]], keys[coarse[0]], period)
        members[i], keys[i], days[i] = take(members[i], rows), keys[i][rows], days[i][rows]
    if finer:
        warn(_thinned(members[coarse[0]], [members[i].name for i in finer], period))
    if period is Period.DAY:
        return members, keys if finer else _days_or_instants(members, days)
    if example := _unlike_days([members[i] for i in coarse], [keys[i] for i in coarse]):
        name = period.name.lower()
        warn(
            Diagnostic(
                "weights.matched-by-period",
                period=name,
                start=", from Monday" * (period is Period.WEEK),
                example=example,
            )
        )
    return members, keys


def _fills_its_periods(keys: IntArray) -> bool:
    steps = np.diff(keys)
    return bool(steps.min() > 0 and (steps == 1).mean() > 0.5)


def _closes(
    days: IntArray, keys: IntArray, their_days: IntArray, their_keys: IntArray, period: Period
) -> IntArray:
    """For each row of a coarser member, the last row up to its day in the same period."""
    # A date that is always the first of a month is only the name of its period.
    firsts = Period.MONTH.of(their_days * DAY) > Period.MONTH.of((their_days - 1) * DAY)
    own, theirs = (
        (keys, their_keys) if period >= Period.MONTH and firsts.all() else (days, their_days)
    )
    rows = np.searchsorted(own, theirs, side="right") - 1
    return np.unique(rows[(rows >= 0) & (keys[rows] == their_keys)])


def _thinned(coarse: Series, names: list[str], period: Period) -> Diagnostic:
    name = period.name.lower()
    day = middle(calendar_of(coarse).weekdays)
    may_open = period is Period.WEEK and day in (MONDAY, SUNDAY)
    caveat = Diagnostic("phrase.weeks-by-start") if may_open else ""
    return Diagnostic(
        "weights.thinned", coarse=coarse.name, period=name, names=names, caveat=caveat
    )


def _moments(members: list[Series], stamps: list[IntArray], warn: Warn) -> list[IntArray]:
    """Times with offsets are instants. One without can only be compared by the clock."""
    bare = [member.name for member in members if member.utc_offsets is None]
    if not bare:
        return [calendar_of(member).instants for member in members]
    if len(bare) < len(members):
        warn(Diagnostic("weights.no-utc-offset", bare=bare))
    return stamps


def _days_or_instants(members: list[Series], days: list[IntArray]) -> list[IntArray]:
    """Vendors stamp a day's close with different times, but one instant may fall on two days."""
    if any(member.utc_offsets is None for member in members):
        return days
    moments = [calendar_of(member).instants for member in members]
    return max(days, moments, key=lambda keys: len(reduce(np.intersect1d, keys)))


def _unlike_days(members: list[Series], keys: list[IntArray]) -> Diagnostic | None:
    """Two members' rows for one period that bear different dates."""
    first = members[0]
    for other, key in zip(members[1:], keys[1:], strict=True):
        assert first.dates is not None and other.dates is not None
        _, ours, theirs = np.intersect1d(keys[0], key, assume_unique=True, return_indices=True)
        one, two = first.dates[ours].astype("M8[D]"), other.dates[theirs].astype("M8[D]")
        if (differ := np.flatnonzero(one != two)).size:
            return Diagnostic(
                "phrase.unlike-days",
                one=one[differ[-1]],
                first=first.name,
                two=two[differ[-1]],
                other=other.name,
            )
    return None


def _undated_keys(members: list[Series], warn: Warn) -> list[IntArray]:
    undated = [member.name for member in members if member.dates is None]
    if len(undated) < len(members):
        raise InputError.of("weights.some-undated", undated=undated)
    lines = [member.lines for member in members if member.lines is not None]
    if len(lines) == len(members) and len({member.file for member in members}) == 1:
        return lines
    if len({len(member.values) for member in members}) > 1:
        raise InputError.of("weights.undated-lengths-differ")
    warn(Diagnostic("weights.matched-by-row"))
    return [np.arange(len(member.values)) for member in members]


def _label(series: Series, row: int) -> str:
    if series.dates is not None:
        return iso(series.dates[row])
    return str(row + 1 if series.lines is None else series.lines[row])


def _span(series: Series) -> str:
    if series.dates is None or not len(series.dates):
        return series.name
    return f"{series.name} ({iso_day(series.dates[0])} to {iso_day(series.dates[-1])})"
