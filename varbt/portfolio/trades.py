"""--trade: further positions, each paid for in cash at the model's value."""

import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from varbt.core.errors import InputError, suggest
from varbt.core.results import Trade
from varbt.core.size_limits import MAX_MAGNITUDE
from varbt.marketdata.exchange_rates import unit_ratio, whole_unit
from varbt.portfolio.book import HeldBook
from varbt.portfolio.currencies import with_currencies
from varbt.portfolio.faults import Faults
from varbt.portfolio.lots import lot_of
from varbt.portfolio.positions import Position
from varbt.products import Sizing, layouts
from varbt.reading import Holding, Holdings, hints_in, read_beside_data, read_holdings


class Trader:
    """Finds what a name means in a book, and the cash that pays for it on `day`."""

    def __init__(self, book: HeldBook, day: np.datetime64) -> None:
        self._book, self._day, self._data = book, day, book.builder.data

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
        held = self._book.snapshots[-1].positions
        same = [each for each in held if each.id == name]
        same = same or [each for each in held if each.id.casefold() == name.casefold()]
        if len({(each.label, each.contract[:-1]) for each in same}) > 1:
            raise InputError.of("trade.several-positions", flag=flag, name=name, count=len(same))
        if same and (same[0].quantity or same[0].fixed):
            found = same[0]
        elif same:  # A closed position has let go of its series.
            row = replace(same[0].holding, quantity=1.0, value=None)
            (found,) = self._book.builder.lots([row], self._day)
        elif series := self._data.catalogue.find(name, guess=False):
            on_it = (
                e
                for e in held
                if e.underlying and self._data.tidied(series) in e.underlying.sources
            )
            other = next((e for e in on_it if e.underlying and e.underlying.kind.in_currency), None)
            if other and other.is_outright:
                return self.unit(other.id, flag)
            cells = {"name": name, "quantity": 1} | (
                {"currency": other.currency} if other and other.currency else {}
            )
            file = self._read([cells])
            rows = [replace(each, place=flag) for each in file.rows]
            (found,) = self._in_file(replace(file, rows=rows))
        else:
            known = [*(e.id for e in held), *(e.name for e in self._data.catalogue.series)]
            raise InputError.of(
                "trade.unknown-name", flag=flag, name=name, hint=suggest(name, known)
            )
        return sized(replace(self._alive(found), quantity=1.0, fixed=0.0, fixed_rate=None), 1.0)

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
            trades.append(Trade(lot.id, _size(lot, self._day), value))
        return legs, tuple(trades)

    def _read(self, source: object) -> Holdings:
        hints = hints_in(self._book.builder.options)
        return read_beside_data(lambda each, h: read_holdings(each, layouts(), h), source, hints)

    def _in_file(self, file: Holdings) -> list[Position]:
        builder = self._book.builder
        Faults(list(file.faults)).refuse()
        if lost := next((each for each in file.warnings if each.left_out is not None), None):
            raise InputError(lost)
        builder.warn(*file.warnings)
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
    """So many units. Those of a position that is given by its value alone are money."""
    if unit.product.sizing is Sizing.VALUE:
        return replace(unit, quantity=0.0, fixed=quantity)
    return replace(unit, quantity=quantity)


def _size(lot: Position, day: np.datetime64) -> float:
    if lot.fixed and lot.is_outright and lot.underlying:
        return lot.value_on(day) / lot.underlying.level_on(day) / lot.holding.multiplier
    return lot.quantity or lot.fixed


def _quantity(text: str, name: str, size: str) -> float:
    try:
        quantity = float(size.replace("−", "-"))
    except ValueError:
        quantity = math.nan
    if not name or not abs(quantity) <= MAX_MAGNITUDE:
        raise InputError.of("trade.bad-trade", text=text)
    return quantity
