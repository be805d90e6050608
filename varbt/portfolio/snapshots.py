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
from varbt.core.errors import InputError, suggest
from varbt.core.text import some
from varbt.marketdata.market_data import MarketData
from varbt.portfolio.currencies import stated_currency
from varbt.portfolio.faults import Faults
from varbt.portfolio.lots import Unpriced, lot_of
from varbt.portfolio.positions import Position, add_up
from varbt.portfolio.reconciliation import in_pence, mismatch, snapshot_mismatch
from varbt.portfolio.unit_checks import check_units
from varbt.products import Sizing, product_of
from varbt.reading import Holding, Holdings, Warn

NO_LABEL = "(none)"
_ALWAYS = dt.date.min


class Snapshot(NamedTuple):
    """What is held from the close of `start`; None is always."""

    start: np.datetime64 | None
    positions: list[Position]


def _weekdays(lots: Sequence[Position], start: np.datetime64, end: np.datetime64) -> int:
    """The most weekdays after `start` that any one series has. The book has at least as many."""
    spans = (
        each.days[slice(*each.days.searchsorted(np.array([start, end]), side="right"))]
        for each in {factor for lot in lots for factor in lot.own_factors}
    )
    return max((int(np.is_busday(days).sum()) for days in spans), default=0)


class SnapshotBuilder:
    """Prices the snapshots that a command needs, and keeps what could not be priced."""

    def __init__(
        self,
        data: MarketData,
        options: RiskOptions,
        today: np.datetime64,
        warn: Warn,
    ) -> None:
        self.data, self.options, self.today, self.warn = data, options, today, warn
        self.faults = Faults()
        self.unpriced: list[Holding] = []
        """Those that --skip-unpriced has left out."""
        self.unpriced_today: list[Holding] = []
        self._mismatches: dict[str, str] = {}
        self._is_in_pence: dict[str, bool] = {}

    def snapshots(self, files: Sequence[Holdings], past: float) -> list[Snapshot]:
        """The files' snapshots added up: those of the `past` trading days, and the last."""
        self.faults.unread += [fault for each in files for fault in each.faults]
        self._check_label([row for each in files for row in each.rows])
        self._check_dates(files)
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
        found = []
        for start in starts[first_used:]:
            lots, self.unpriced_today = held(start)
            positions = self._told_apart(add_up(lots))
            found.append(Snapshot(None if start == _ALWAYS else np.datetime64(start), positions))
        self._report_pence()
        if self._mismatches:
            differing = some([*self._mismatches.values()], 3)
            self.warn(Diagnostic("book.stated-figures-differ", differing=differing))
        if self.options.positions:
            self.warn(*check_units(found[-1].positions, self.today))
        return found

    def _check_dates(self, files: Sequence[Holdings]) -> None:
        days = [{row.date for row in each.rows if row.date} for each in files]
        if len(single := sorted({str(*each) for each in days if len(each) == 1})) > 1:
            self.warn(Diagnostic("book.files-of-different-days", days=single))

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
            stated = min(np.datetime64(row.date), self.today) if row.date else self.today
            try:
                day = stated if dated else self.today
                lot = lot_of(
                    self._as_quoted(row, stated),
                    self.data,
                    day,
                    label=self._label(row),
                    dated=dated,
                )
                if dated and lot.is_outright and row.value is not None:
                    doubt = snapshot_mismatch(lot, stated)
                else:
                    doubt = mismatch(lot, self.data, stated)
                if doubt:
                    self._mismatches.setdefault(lot.id, doubt)
                lots.append(lot)
            except Unpriced as error:
                if row.quantity or row.value:
                    missing.append((row, error.diagnostic))
                    skipped.append(row)
            except InputError as error:
                self.faults.add(row, error.diagnostic)
        self._without_prices(missing)
        return lots, skipped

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
            elif len(missing) <= 20 and (near := self.data.catalogue.nearest(row.name)):
                way_out = (
                    way_out
                    if near == row.name
                    else Diagnostic("phrase.nearest-series", near=near, way_out=way_out)
                )
            self.faults.add(row, Diagnostic("frame.way-out", cause=reason, way_out=way_out))

    def _label(self, row: Holding) -> str:
        by = (self.options.by or "").casefold()
        if not by:
            return ""
        if by == "currency":
            return stated_currency(row) or self.data.currency or NO_LABEL
        if by == "type":
            return row.type
        texts = (text for column, text in row.labels.items() if column.casefold() == by)
        return next(texts, row.name if by == "name" else "").strip() or NO_LABEL

    def _check_label(self, rows: Sequence[Holding]) -> None:
        by = self.options.by
        columns = dict.fromkeys(
            [*(name for row in rows for name in row.labels), "currency", "type"]
        )
        if by and by.casefold() not in {"name", *(name.casefold() for name in columns)}:
            raise InputError.of("book.unknown-label", by=by, hint=suggest(by, columns))

    def _told_apart(self, positions: list[Position]) -> list[Position]:
        """A share and a future on it are not lots of one position, though they have one name."""
        alike: dict[str, list[Position]] = {}
        for each in positions:
            alike.setdefault(each.id, []).append(each)
        renamed: dict[Position, Position] = {}
        for same in (each for each in alike.values() if len(each) > 1):
            assets = [each for each in same if each.is_outright]
            if len({(p.underlying, p.currency) for p in assets}) > len(
                {p.underlying for p in assets}
            ):
                currencies = " and ".join(sorted({each.currency for each in assets}))
                for each in assets:
                    self.faults.add(
                        each.holding,
                        Diagnostic("book.two-currencies", currencies=currencies),
                    )
            if len({each.product.type for each in same}) > 1:
                others = (p for p in same if not p.holding.id and not p.is_outright)
                renamed |= {
                    each: replace(each, id=f"{each.id} {each.product.type}") for each in others
                }
        return [renamed.get(each, each) for each in positions]
