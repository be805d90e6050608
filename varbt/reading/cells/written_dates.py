"""A column of written dates, under one format."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from varbt.core.arrays import BoolArray, DateArray, IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.reading.messages import iso
from varbt.reading.spelling import (
    LAST_SHORT_YEAR,
    ORDERS,
    Clock,
    Day,
    fits_format,
    is_gap,
    plain,
    read_clock,
    read_day,
    split_clock,
    starts_with_year,
)
from varbt.reading.tables import Cells, Table

MOMENT = "datetime64[us]"
NO_DATE = np.datetime64("NaT", "us")


@dataclass(frozen=True, eq=False)
class Dates:
    """A column of dates, with NaT in its gaps."""

    local: DateArray
    format: str
    offsets: IntArray | None = None
    """Microseconds ahead of UTC, where the file says."""
    era: str = ""
    """The calendar that the years were counted in, if it is not the common one."""
    is_mixed: bool = False
    """Whether the column has several spellings."""

    @cached_property
    def instants(self) -> DateArray:
        """The times that order the rows: a local hour repeats when summer time ends."""
        if self.offsets is None:
            return self.local
        return self.local - self.offsets.astype("timedelta64[us]")

    @cached_property
    def is_ascending(self) -> bool:
        """Whether every row has a date, later than that of the row before."""
        stamps = self.instants.view(np.int64)
        return not np.isnat(self.instants[0]) and bool((stamps[1:] > stamps[:-1]).all())

    @cached_property
    def ranks(self) -> IntArray:
        """Each row's place among the distinct instants. Rows without a date come first."""
        codes, distinct = pd.factorize(self.instants.view(np.int64), size_hint=2**13)
        places = np.empty(len(distinct), np.int64)
        places[np.argsort(distinct)] = np.arange(len(distinct))
        return places[codes]

    @property
    def has_repeats(self) -> bool:
        """Whether two rows have the same instant."""
        stamps = self.instants.view(np.int64)
        if self.is_ascending or (stamps[1:] < stamps[:-1]).all():
            return False
        undated = np.count_nonzero(np.isnat(self.instants))
        return bool(self.ranks.max() + (not undated) < len(stamps) - undated)


def read_dates(table: Table, cells: Cells, date_format: str | None) -> Dates:
    """Read written dates. `date_format` binds where it fits, and else gives the order."""
    first = next((cell for cell in cells if not is_gap(cell)), "")
    # strptime puts the year 50 in 2050, so two-digit years are left to the column as a whole.
    is_short = date_format and "%y" in date_format and read_day(split_clock(first)[0])
    if date_format and fits_format(first, date_format) and not is_short:
        return _by_format(table, cells, date_format)
    return _by_structure(table, cells, date_format)


def assemble(year: IntArray, month: IntArray, day: IntArray) -> DateArray:
    """The dates of these numbers, and NaT where the calendar has none."""
    exists = (year >= 1000) & (year <= 9999) & (month >= 1) & (month <= 12) & (day >= 1)
    # numpy is slow to turn months into days, so each month is turned once.
    months = np.where(exists, year * 12 + month - (1970 * 12 + 1), 0)
    first = months.min(initial=0)
    starts = np.arange(first, months.max(initial=0) + 2).astype("M8[M]").astype("M8[D]")
    months -= first
    exists &= day <= np.diff(starts).view(np.int64).take(months)
    moments = (starts.view(np.int64).take(months) + (day - 1)) * (86400 * 10**6)
    return np.where(exists, moments.view(MOMENT), NO_DATE)


def spread_clocks(
    clocks: Sequence[Clock | None], codes: IntArray
) -> tuple[NDArray[np.timedelta64], IntArray | None]:
    """Each row's time of day, and its offset if all times have one. A bare day takes the last."""
    known = [clock or Clock(0, None) for clock in clocks]
    times = np.array([clock.time for clock in known], "timedelta64[us]")[codes]
    offsets = pd.Series([clock.offset for clock in known], dtype=float)
    if offsets.isna().all() or any(clock.time and clock.offset is None for clock in known):
        return times, None
    return times, offsets.take(codes).ffill().bfill().to_numpy(np.int64)


def _by_format(table: Table, cells: Cells, pattern: str) -> Dates:
    codes, distinct = pd.factorize(cells)
    local = np.full(len(distinct), NO_DATE)
    offsets = np.zeros(len(distinct), np.int64)
    for code, cell in enumerate(distinct):
        if is_gap(cell):
            continue
        try:
            moment = datetime.strptime(cell.strip(), pattern)
        except ValueError:
            reason = Diagnostic("dates.format-misfit", cell=cell, pattern=pattern)
            raise table.refuse(int(np.argmax(codes == code)), reason) from None
        local[code] = moment.replace(tzinfo=None)
        offsets[code] = (moment.utcoffset() or timedelta()) // timedelta(microseconds=1)
    return Dates(local[codes], pattern, offsets[codes] if "%z" in pattern else None)


def order_of(pattern: str) -> str:
    """The order of day, month and year in a strptime format, as in `dmy`."""
    return "".join(re.findall("%([dmbBYy])", pattern)).lower().replace("b", "m")


def _by_structure(table: Table, cells: Cells, hint: str | None) -> Dates:
    halves = np.array([split_clock(cell) for cell in cells], object)
    day_codes, texts = pd.factorize(halves[:, 0])
    clock_codes, clock_texts = pd.factorize(halves[:, 1])
    days = [read_day(text) for text in texts]
    clocks = [read_clock(text) for text in clock_texts]
    gaps = np.array([is_gap(text) for text in texts])
    layouts = Counter(day.layout for day in days if day)
    layout = layouts.most_common(1)[0][0] if layouts else "Ynn"
    fitting = [day if day and day.layout == layout else Day("", (0, 0, 0)) for day in days]
    parts = np.array([day.parts for day in fitting], np.int64)

    orders = ORDERS[layout]
    if hint and (order_of(hint) in orders or (layout == "nnn" and len(order_of(hint)) == 3)):
        orders = (order_of(hint),)
    era, shift = _era(layout, parts)
    is_short = not era and "Y" not in layout
    readings = {order: _read_in_order(parts, order, is_short, shift) for order in orders}
    faults = {order: np.isnat(reading) & ~gaps for order, reading in readings.items()}
    fewest = min(faults, key=lambda order: int(faults[order].sum()))
    example = next((text for text, day in zip(texts, fitting, strict=True) if day.layout), None)
    bad = faults[fewest][day_codes] | np.array([clock is None for clock in clocks])[clock_codes]
    if bad.any():
        position = int(bad.argmax())
        like = (
            Diagnostic("phrase.like-the-others", pattern=_pattern(example, layout, fewest))
            if example
            else ""
        )
        raise table.refuse(
            position,
            Diagnostic("dates.not-a-date", cell=cells[position], like=like),
        )
    possible = {order: readings[order][~gaps] for order in orders if not faults[order].any()}
    order, *rivals = _likely_orders(possible)
    for rival in rivals:
        differ = ((readings[order] != readings[rival]) & ~gaps)[day_codes]
        if differ.any():
            position = int(differ.argmax())
            one, other = (
                f"--date-format '{_pattern(halves[position, 0], layout, each)}' for "
                + iso(readings[each][day_codes[position]])
                for each in (order, rival)
            )
            raise table.refuse(
                position,
                Diagnostic("dates.ambiguous-order", cell=cells[position], one=one, other=other),
            )
    times, offsets = spread_clocks(clocks, clock_codes)
    local = readings[order][day_codes] + times
    pattern = _pattern(example or "", layout, order) + (" with a time" if any(clock_texts) else "")
    return Dates(local, pattern, offsets, era)


def _era(layout: str, parts: IntArray) -> tuple[str, int]:
    """Taiwan writes 2018 as 107, and Thailand as 2561. The era's name, and the years to add."""
    if layout == "Rnn":
        return "Minguo", 1911
    years = parts.max(axis=1)
    if "Y" in layout and 2480 < np.median(years) < 2620:
        return "Buddhist", -543
    return "", 0


def _read_in_order(parts: IntArray, order: str, short_years: bool, shift: int) -> DateArray:
    year, month, day = (parts[:, order.index(letter)] for letter in "ymd")
    if short_years:
        year = with_century(year, month > 0)
    return assemble(year + shift, month, day)


def with_century(years: IntArray, counted: BoolArray) -> IntArray:
    """Complete two-digit years as one stretch of time, the latest that does not start ahead."""
    present = np.unique(years[counted])
    if not len(present):
        return years
    first = int(present[np.diff(present, prepend=present[-1] - 100).argmax()])
    since_first = (years - first) % 100
    is_ahead = (
        first + 2000 > date.today().year + 1 or first + since_first[counted].max() > LAST_SHORT_YEAR
    )
    return (1900 if is_ahead else 2000) + first + since_first


def _likely_orders(readings: dict[str, DateArray]) -> list[str]:
    """Among orders that all give real dates, keep those that put the rows in sequence."""
    orders = [order for order in readings if is_in_sequence(readings[order])] or list(readings)
    if "ymd" in orders and len(orders) > 1 and len(readings["ymd"]):
        spans = {order: int(np.ptp(readings[order].view(np.int64))) for order in orders}
        orders = (
            ["ymd"] if starts_with_year(spans) else [order for order in orders if order != "ymd"]
        )
    return orders


def is_in_sequence(days: DateArray) -> bool:
    """Whether dates only rise, or only fall."""
    steps = np.diff(days).astype(np.int64)
    return bool((steps >= 0).all() or (steps <= 0).all())


def _pattern(example: str, layout: str, order: str) -> str:
    """The format in strptime's codes."""
    if plain(example).isdigit():
        return "%Y%m%d"
    codes = [
        {"Y": "%Y", "R": "%Y", "b": "%b"}.get(form, f"%{part}")
        for form, part in zip(layout, order, strict=False)
    ]
    marks = re.findall(r"[-/.]", example)
    return (marks[0] if marks else " ").join(codes)
