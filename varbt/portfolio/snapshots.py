"""The positions of each date, from the rows of one or several files, with all their faults."""

import datetime as dt
import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from varbt.core.command_options import BacktestOptions, RiskOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.text import some
from varbt.marketdata.market_data import MarketData
from varbt.portfolio.calibration import calibrated, doubts_about, unmodelled
from varbt.portfolio.coverage import unpriced
from varbt.portfolio.currencies import stated_currency
from varbt.portfolio.faults import Faults
from varbt.portfolio.labels import Labels
from varbt.portfolio.lots import lot_of, stated_day
from varbt.portfolio.positions import Position
from varbt.portfolio.reconciliation import (
    blank_multipliers,
    in_pence,
    mismatch,
    missing_multipliers,
    snapshot_mismatch,
    values_without_units,
)
from varbt.portfolio.securities import positions_of
from varbt.portfolio.unit_checks import check_units
from varbt.products import Sizing, Unpriced, product_of
from varbt.reading import Holding, Holdings, Warn

_ALWAYS = dt.date.min


class Snapshot(NamedTuple):
    """What is held from the close of `start`; None is always."""

    start: np.datetime64 | None
    positions: list[Position]
    left_out: Sequence[Diagnostic] = ()
    """What it holds that the figures do without."""


def _weekdays(lots: Sequence[Position], start: np.datetime64, end: np.datetime64) -> int:
    """The most weekdays after `start` that any one series has. The book has at least as many."""
    spans = (
        each.days[slice(*each.days.searchsorted(np.array([start, end]), side="right"))]
        for each in {factor for lot in lots for factor in lot.own_factors}
    )
    return max((int(np.is_busday(days).sum()) for days in spans), default=0)


def _last_day(lots: Sequence[Position], today: np.datetime64) -> np.datetime64:
    """The last weekday up to today that any of their series has, or a weekend day that all have."""
    own = {factor for lot in lots for factor in lot.own_factors}
    recent = [each.days[: each.days.searchsorted(today, side="right")][-7:] for each in own]
    days, counts = np.unique(
        np.concatenate([np.array([], today.dtype), *recent]), return_counts=True
    )
    return max(days[np.is_busday(days) | (counts == len(own))], default=today)


class SnapshotBuilder:
    """Prices the snapshots that a command needs, and keeps what could not be priced."""

    def __init__(
        self,
        data: MarketData,
        options: RiskOptions,
        today: np.datetime64,
        warn: Warn,
        labels: Labels,
    ) -> None:
        self.labels = labels
        self.data, self.options, self.today, self.warn = data, options, today, warn
        self.faults = Faults()
        self.unpriced: list[Holding] = []
        """Those that --skip-unpriced has left out."""
        self.unpriced_today: list[Holding] = []
        self._mismatches: dict[str, str] = {}
        self._is_in_pence: dict[str, bool] = {}
        self._solved: dict[Position, Position] = {}

    def snapshots(self, files: Sequence[Holdings], past: float) -> list[Snapshot]:
        """The files' snapshots added up: those of the `past` trading days, and the last."""
        self.faults.unread += [fault for each in files for fault in each.faults]
        dated = [self._by_date(each) for each in files]
        first = max(min(each) for each in dated)
        starts = sorted({day for each in dated for day in each if day >= first})
        if isinstance(self.options, BacktestOptions) and (since := self.options.start):
            # What was sold before the first day tested needs no prices.
            starts = starts[max(bisect_left(starts, since) - 1, 0) :]
        priced = cache(lambda file, day: self._price(dated[file][day], day != _ALWAYS))

        def held(start: dt.date) -> tuple[list[Position], list[Holding]]:
            in_force = [
                priced(file, max(day for day in days if day <= start))
                for file, days in enumerate(dated)
            ]
            lots = [lot for lots, _ in in_force for lot in lots]
            return lots, [row for _, skipped in in_force for row in skipped]

        first_used, end = len(starts) - 1 if past < math.inf else 0, self.today
        while first_used and past > 0:
            since_then = np.datetime64(starts[first_used])
            past -= _weekdays(held(starts[first_used])[0], since_then, end)
            first_used, end = first_used - (past > 0), since_then
        found, last_day = [], _last_day(held(starts[-1])[0], self.today)
        for start in starts[first_used:]:
            lots, self.unpriced_today = held(start)
            lots = self._calibrated(lots, last_day)
            positions = positions_of(lots, self.data.catalogue, self.faults)
            day = None if start == _ALWAYS else np.datetime64(start)
            valued = self.today if day is None or start == starts[-1] else day
            left_out = [
                unpriced(row, self.labels.of(row), self.data, valued) for row in self.unpriced_today
            ]
            left_out += values_without_units(lots, self.data, valued)
            found.append(
                Snapshot(
                    day,
                    positions,
                    [*left_out, *blank_multipliers(positions), *unmodelled(positions)],
                )
            )
        self.warn(*values_without_units(lots, self.data, self.today))
        self._report_pence()
        self._report_on(found[-1].positions)
        return found

    def lots(self, rows: Sequence[Holding], day: np.datetime64) -> list[Position]:
        """Further rows as positions on a day, of which none may be skipped."""
        strict = replace(self.options, skip_unpriced=False)
        own = SnapshotBuilder(self.data, strict, day, self.warn, self.labels)
        lots = own._calibrated(own._price(rows, dated=False)[0], day)
        own.faults.refuse()
        for lost in values_without_units(lots, self.data, day):
            raise InputError(lost)
        own._report_on(lots)
        return lots

    def _report_on(self, positions: Sequence[Position]) -> None:
        if self._mismatches:
            differing = some([*self._mismatches.values()], 3)
            self.warn(Diagnostic("book.stated-figures-differ", differing=differing))
        if self.options.positions:
            self.warn(*check_units(positions, self.today))
            self.warn(*missing_multipliers(positions), *doubts_about(positions))

    def _by_date(self, file: Holdings) -> dict[dt.date, list[Holding]]:
        days = {row.date for row in file.rows if row.date}
        if len(days) < 2:
            return {_ALWAYS: file.rows}
        found: dict[dt.date, list[Holding]] = {}
        for row in file.rows:
            if row.date is None:
                self.faults.add(row, Diagnostic("book.undated-row"))
            elif row.date <= (self.options.as_of or dt.date.max):
                found.setdefault(row.date, []).append(row)
        if not found:
            raise InputError.of(
                "book.as-of-before-snapshots",
                as_of=self.options.as_of,
                file=file.file or "the positions",
                first=min(days),
            )
        return found

    def _price(self, rows: Iterable[Holding], dated: bool) -> tuple[list[Position], list[Holding]]:
        lots, skipped, missing = [], [], []
        for row in rows:
            stated = stated_day(row, self.today)
            try:
                day = stated if dated else self.today
                lot = lot_of(
                    self._as_quoted(row, stated),
                    self.data,
                    day,
                    label=self.labels.of(row),
                    dated=dated,
                )
                if dated and lot.is_outright and row.value is not None:
                    self._note(lot, snapshot_mismatch(lot, stated))
                elif not lot.product.is_calibrated:
                    self._note(lot, mismatch(lot, self.data, stated))
                lots.append(lot)
            except Unpriced as error:
                if row.quantity or row.value:
                    missing.append((row, error.diagnostic))
                    skipped.append(row)
            except InputError as error:
                if row.quantity or row.value or not (row.quantity == 0 or row.value == 0):
                    self.faults.add(row, error.diagnostic)
        self._without_prices(missing)
        return lots, skipped

    def _calibrated(self, lots: Sequence[Position], day: np.datetime64) -> list[Position]:
        new = [each for each in lots if each.product.is_calibrated and each not in self._solved]
        self._solved |= calibrated(new, self.data, day, self.faults)
        for lot in map(self._solved.__getitem__, new):
            stated = stated_day(lot.holding, day)
            try:
                self._note(lot, mismatch(lot, self.data, stated))
            except InputError as error:
                self.faults.add(lot.holding, error.diagnostic)
        return [self._solved.get(each, each) for each in lots]

    def _note(self, lot: Position, doubt: Diagnostic | None) -> None:
        if doubt:
            self._mismatches.setdefault(lot.id, doubt)

    def _as_quoted(self, row: Holding, day: np.datetime64) -> Holding:
        """Under --pence, an asset in pounds takes the unit of its series."""
        is_in_pounds = (stated_currency(row) or self.data.currency) == "GBP"
        if not (self.options.pence and is_in_pounds and product_of(row).sizing is Sizing.OUTRIGHT):
            return row
        restated = in_pence(row, self.data, day)
        self._is_in_pence[row.name] = restated is not None
        return restated or row

    def _report_pence(self) -> None:
        if self.options.pence and not self._is_in_pence:
            self.warn(Diagnostic("book.pence-unused"))
        elif pounds := [name for name, found in self._is_in_pence.items() if not found]:
            self.warn(Diagnostic("book.pence-denied", pounds=pounds))

    def _without_prices(self, missing: Sequence[tuple[Holding, Diagnostic]]) -> None:
        if self.options.skip_unpriced:
            self.unpriced += [row for row, _ in missing]
            return
        for row, reason in missing:
            way_out = Diagnostic("phrase.add-prices")
            if row.unpriceable:
                way_out = Diagnostic("phrase.give-terms")
            elif not reason.code.startswith("book."):  # A product has named its own way out.
                way_out = Diagnostic("phrase.or-skip")
            elif len(missing) <= 20 and (near := self.data.catalogue.nearest(row.name)):
                way_out = (
                    way_out
                    if near == row.name
                    else Diagnostic("phrase.nearest-series", near=near, way_out=way_out)
                )
            self.faults.add(row, Diagnostic("frame.way-out", cause=reason, way_out=way_out))
