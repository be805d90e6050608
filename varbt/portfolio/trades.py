"""--trade: further positions, each paid for in cash at the model's value."""

import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError, suggest
from varbt.core.results import Trade
from varbt.core.size_limits import MAX_MAGNITUDE
from varbt.marketdata.exchange_rates import unit_ratio, whole_unit
from varbt.portfolio.book import HeldBook, read_holdings_of
from varbt.portfolio.currencies import stated_currency, with_currencies
from varbt.portfolio.faults import Faults
from varbt.portfolio.lots import lot_of, stated_worth
from varbt.portfolio.positions import Position
from varbt.portfolio.reconciliation import blank_multipliers
from varbt.products import Sizing, product_of
from varbt.reading import Holding, Holdings, Series


class Trader:
    """Finds what a name means in a book, and the cash that pays for it on `day`."""

    def __init__(self, book: HeldBook, day: np.datetime64) -> None:
        self._book, self._day, self._data = book, day, book.builder.data
        self._held = book.snapshots[-1].positions

    def lots(self, texts: Sequence[str]) -> Iterator[Position]:
        """What each NAME=QUANTITY, or each row of a file, buys."""
        for text in texts:
            if "=" not in text and not os.path.exists(text):  # noqa: PTH110
                raise InputError.of("trade.bad-trade", text=text)
            if os.path.exists(text):  # noqa: PTH110
                yield from self._in_file(self._read(text))
                continue
            name, _, size = map(str.strip, text.rpartition("="))
            yield sized(self.unit(name, "--trade"), _quantity(text, name, size))

    def unit(self, name: str, flag: str) -> Position:
        """One unit of a position, by its id, or else of a series."""
        held = self._held
        same = [each for each in held if each.id == name]
        same = same or [each for each in held if each.id.casefold() == name.casefold()]
        if len({(each.label, each.instrument) for each in same}) > 1:
            raise InputError.of("trade.several-positions", flag=flag, name=name, count=len(same))
        if same and (same[0].quantity or same[0].fixed):
            found = same[0]
        elif same:  # A closed position has let go of its series.
            row = replace(same[0].holding, quantity=1.0, value=None)
            (found,) = self._book.builder.lots([row], self._day)
        elif series := self._data.catalogue.find(name, guess=False):
            if shares := [each.id for each in self._on(series) if each.is_outright]:
                if len(set(shares)) > 1:
                    raise InputError.of("trade.held-twice", flag=flag, name=name, names=shares)
                return self.unit(shares[0], flag)
            file = self._read([{"name": name, "quantity": 1}])
            rows = [replace(each, place=flag) for each in file.rows]
            (found,) = self._in_file(replace(file, rows=rows))
        else:
            known = [*(e.id for e in held), *(e.name for e in self._data.catalogue.series)]
            raise InputError.of(
                "trade.unknown-name", flag=flag, name=name, hint=suggest(name, dict.fromkeys(known))
            )
        if found.product.sizing is Sizing.VALUE:
            size = {"quantity": 0.0, "fixed": self._worth_of_one(found)}
        else:
            size = {"quantity": 1.0, "fixed": 0.0}
        return replace(self._alive(found), fixed_rate=None, **size)  # type: ignore[arg-type]

    def with_legs(self, legs: Sequence[Position]) -> HeldBook:
        """Dated holdings keep their past, and are traded on the day of valuation."""
        *earlier, latest = self._book.snapshots
        traded = latest._replace(
            positions=[*latest.positions, *legs],
            left_out=[*latest.left_out, *blank_multipliers(legs)],
        )
        if latest.start is not None and latest.start < self._day:
            earlier, traded = [*earlier, latest], traded._replace(start=self._day)
        return replace(self._book, snapshots=[*earlier, traded])

    def settled(self, lots: Sequence[Position]) -> tuple[list[Position], tuple[Trade, ...]]:
        """Each lot with the cash that pays for it, under its trade's number; and the trades."""
        legs, trades = [], []
        for number, lot in enumerate(lots, start=1):
            local = lot.value_on(self._day)
            value = self._data.convert(local, lot.currency, self._data.currency, self._day)
            currency = whole_unit(lot.currency)
            cost = local * unit_ratio(lot.currency, currency)
            if lot.product.sizing is Sizing.MONEY:  # A currency is bought with the book's.
                currency, cost = self._data.currency, value
            legs.append(replace(lot, trade=number))
            if cost:
                row = Holding(
                    place="--trade",
                    name=currency,
                    type="cash",
                    quantity=-cost,
                    currency=currency,
                    labels=lot.holding.labels,
                )
                cash = lot_of(row, self._data, self._day, label=self._book.builder.labels.of(row))
                legs.append(replace(cash, trade=number))
            trades.append(Trade(lot.id, self._size(lot), value))
        return legs, tuple(trades)

    def _size(self, lot: Position) -> float:
        if lot.product.sizing is Sizing.VALUE:
            return lot.value_on(self._day) / self._worth_of_one(lot)
        if lot.fixed and lot.underlying:
            price = lot.underlying.level_on(self._day) * lot.holding.multiplier
            return lot.value_on(self._day) / price * (1 if lot.is_outright else 100)
        return lot.quantity or lot.value_on(self._day)

    def _worth_of_one(self, lot: Position) -> float:
        """A position that is held as a value counts in its row's quantity, or else in money."""
        row, data = lot.holding, self._data
        if not row.quantity or not (worth := stated_worth(row, data, self._day)):
            return 1.0
        return abs(data.convert(worth, data.currency, lot.currency, self._day) / row.quantity)

    def _on(self, series: Series) -> list[Position]:
        """The positions whose price it is."""
        tidied = self._data.tidied(series)
        return [
            each
            for each in self._held
            if (own := each.underlying) and own.kind.in_currency and tidied in own.sources
        ]

    def _in_known_currency(self, row: Holding) -> Holding:
        """A row that names no currency takes the one that the book gives its series."""
        series, product = self._data.catalogue.find(row.name), product_of(row)
        is_on_price = product.sizing is Sizing.OUTRIGHT or product.has_multiplier
        if stated_currency(row) or row.listed_in or not (series and is_on_price):
            return row
        if known := next(iter(self._on(series)), None):
            if known.currency == self._data.currency:
                return row
            of_value = self._data.currency if row.value is not None else ""
            return replace(row, currency=known.currency, value_currency=of_value)
        home = self._data.currency
        if any(e.is_outright and whole_unit(e.currency) != home for e in self._held):
            self._book.builder.warn(Diagnostic("trade.currency-assumed", name=row.name, home=home))
        return row

    def _read(self, source: object) -> Holdings:
        return read_holdings_of(source, self._book.builder.options)

    def _in_file(self, file: Holdings) -> list[Position]:
        builder = self._book.builder
        Faults(list(file.faults)).refuse()
        if lost := next((each for each in file.warnings if each.left_out is not None), None):
            raise InputError(lost)
        builder.warn(*file.warnings)
        if not file.in_dollars:
            file = replace(file, rows=list(map(self._in_known_currency, file.rows)))
        given, pence = self._data.currency or None, builder.options.pence
        currency, (file,) = with_currencies([file], given, builder.warn, pence=pence)
        if currency != self._data.currency:
            raise InputError.of("trade.no-base-currency", currency=currency)
        return list(map(self._alive, builder.lots(file.rows, self._day)))

    def _alive(self, lot: Position) -> Position:
        if not lot.is_live(self._day):
            raise InputError.of("trade.ended", position=lot.id, day=lot.product.end)
        return lot


def sized(unit: Position, quantity: float) -> Position:
    """So many units."""
    return replace(unit, quantity=quantity * unit.quantity, fixed=quantity * unit.fixed)


def _quantity(text: str, name: str, size: str) -> float:
    try:
        quantity = float(size.replace("−", "-"))
    except ValueError:
        quantity = math.nan
    if not name or not abs(quantity) <= MAX_MAGNITUDE:
        raise InputError.of("trade.bad-trade", text=text)
    return quantity
