"""Checking positions against the prices and values that their file states."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from varbt.core.diagnostics import Diagnostic, LeftOut
from varbt.core.errors import InputError
from varbt.marketdata.market_data import MarketData
from varbt.portfolio.lots import lot_of, stated_exposure, stated_value
from varbt.portfolio.positions import Position
from varbt.products import Sizing
from varbt.reading import Holding

_DOUBTFUL = 0.1
_ABSURD = 20
_MOST_UNITS = 20_000


def mismatch(position: Position, data: MarketData, day: np.datetime64) -> Diagnostic | None:
    """How a stated price or value is over 10% from the market's. Past 20 times, an InputError.

    --as-of may lie years before the export, so a refusal needs the last level to differ too.
    """
    sizing, own = position.product.sizing, position.own_factors
    if not own or sizing is Sizing.VALUE or (sizing is Sizing.FACE and not position.underlying):
        return None  # A bond on a curve is fitted to its figures.
    last = max(day, own[0].days[-1]) if position.underlying else day
    for (what, stated, found), (*_, latest) in zip(
        _pairs(position, data, day), _pairs(position, data, last), strict=False
    ):
        if abs(found - stated) <= _DOUBTFUL * abs(stated):
            continue
        said = Diagnostic("phrase.stated-and-found", what=what, stated=stated, found=found, day=day)
        if min(_apart(stated, found), _apart(stated, latest)) > _ABSURD:
            if position.product.is_quoted:
                raise InputError.of("book.stated-figure-absurd", said=said)
            if _lacks_multiplier(position) and _ABSURD < stated / (found or math.inf) < _MOST_UNITS:
                raise InputError.of("book.value-needs-multiplier", said=said)
        return Diagnostic("phrase.position-differs", id=position.id, said=said)
    return None


def missing_multipliers(positions: Sequence[Position]) -> Iterator[Diagnostic]:
    """A warning of the contracts that are taken to be on one unit, since nothing says."""
    if names := dict.fromkeys(each.id for each in positions if _lacks_multiplier(each)):
        yield Diagnostic("book.no-multiplier", names=list(names))


def blank_multipliers(positions: Sequence[Position]) -> Iterator[Diagnostic]:
    """Where the file has a column for it, the cell may have been lost, and with it any size."""
    for each in filter(_lacks_multiplier, positions):
        if "multiplier" in map(str.casefold, each.holding.labels):
            left_out = LeftOut(label=each.label)
            yield Diagnostic("book.blank-multiplier", position=each.id, left_out=left_out)


def values_without_units(
    lots: Sequence[Position], data: MarketData, day: np.datetime64
) -> Iterator[Diagnostic]:
    """A quantity of zero holds nothing, whatever value its row states."""
    for each in lots:
        row = each.holding
        if row.quantity == 0 and row.value and not (each.quantity or each.fixed):
            left_out = LeftOut(stated_exposure(row, data, day), label=each.label)
            said = {"position": each.id, "place": row.place, "value": row.value}
            yield Diagnostic("positions.value-without-units", left_out=left_out, **said)


def _lacks_multiplier(position: Position) -> bool:
    is_stated = position.holding.knows_multiplier
    return position.product.has_multiplier and bool(position.quantity) and not is_stated


def in_pence(holding: Holding, data: MarketData, day: np.datetime64) -> Holding | None:
    """A holding in pounds, restated for a series in pence. None if its figures deny that."""
    restated = replace(
        holding,
        currency="GBX",
        price=holding.price and holding.price * 100,
        value_currency=holding.value_currency or "GBP",
    )
    position = lot_of(restated, data, day)
    try:
        mismatch(position, data, day)
    except InputError:
        return None
    return restated


def snapshot_mismatch(position: Position, day: np.datetime64) -> Diagnostic | None:
    """The same where a snapshot's value has won. Adjusted prices explain any small difference."""
    row = position.holding
    if not row.quantity or _apart(row.quantity, position.quantity) <= _ABSURD:
        return None
    return Diagnostic(
        "phrase.quantity-and-value",
        id=position.id,
        quantity=row.quantity,
        bought=position.quantity,
        day=day,
        currency=position.currency or "the currency of the book",
    )


def _apart(stated: float, found: float) -> float:
    return max(stated / found, found / stated) if stated * found > 0 else math.inf


def _pairs(
    position: Position, data: MarketData, day: np.datetime64
) -> Iterator[tuple[str, float, float]]:
    row = position.holding
    if row.price and position.underlying and position.product.is_quoted:
        yield "price", row.price, position.underlying.level_on(day)
    if row.value and row.quantity and position.product.is_funded:
        with suppress(InputError):  # Without that rate, the value checks nothing.
            stated = stated_value(row, position.currency, data, day)
            if position.is_live(day):
                yield "value", stated, position.value_on(day)
