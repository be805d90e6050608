"""Solving for what a row's price implies, such as a spread or a volatility, once for each row."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from varbt.core.diagnostics import Diagnostic, LeftOut
from varbt.core.errors import InputError
from varbt.marketdata.market_columns import Columns
from varbt.marketdata.market_data import MarketData
from varbt.portfolio.faults import Faults
from varbt.portfolio.lots import stated_day, stated_value
from varbt.portfolio.positions import Position, batch_of
from varbt.products import Product, Quote


def calibrated(
    lots: Sequence[Position], data: MarketData, valued: np.datetime64, faults: Faults
) -> dict[Position, Position]:
    """Each on the date of its row, or else on the day of valuation. One with a fault stays."""
    alike: dict[tuple[type[Product], np.datetime64], list[Position]] = {}
    for lot in lots:
        day = max(stated_day(lot.holding, valued), *(each.days[0] for each in lot.factors))
        if lot.is_live(day):
            alike.setdefault((type(lot.product), day), []).append(lot)
    found = {lot: lot for lot in lots}
    for (product, day), some in alike.items():
        try:
            found |= dict(_solved(product, some, data, day, faults))
        except InputError as error:
            for lot in some:
                faults.add(lot.holding, error.diagnostic)
    return found


def _solved(
    product: type[Product],
    lots: Sequence[Position],
    data: MarketData,
    day: np.datetime64,
    faults: Faults,
) -> Iterator[tuple[Position, Position]]:
    columns = Columns()
    batch = batch_of(lots, columns.of)
    stated = [_quote(each, data, day) for each in lots]
    with np.errstate(all="ignore"):
        quotes = product.calibrated(stated, batch, columns.market_on(day))
    for lot, quote in zip(lots, quotes, strict=True):
        if quote.fault:
            faults.add(lot.holding, quote.fault)
            continue
        size = {"quantity": (quote.units or 0.0) / lot.holding.multiplier}
        size["fixed"] = (quote.value or 0.0) if quote.units is None else 0.0
        yield lot, replace(lot, product=quote.product, doubts=quote.doubts, fixed_rate=None, **size)  # type: ignore[arg-type]


def _quote(lot: Position, data: MarketData, day: np.datetime64) -> Quote:
    row, value = lot.holding, None
    units = None if row.quantity is None else row.quantity * row.multiplier
    try:
        if row.value is not None:
            value = stated_value(row, lot.currency, data, day)
    except InputError:
        if units is None or row.price is None:  # Otherwise the value would only be a check.
            raise
    return Quote(lot.product, units, row.price, value)


def doubts_about(positions: Sequence[Position]) -> Iterator[Diagnostic]:
    """One warning for each doubt that products have of their terms."""
    by_code: Mapping[str, dict[str, None]] = defaultdict(dict)
    for each in (position for position in positions if position.factors):
        for code in (*each.doubts, *each.product.doubts(), *each.product.unknown_risks()):
            by_code[code][each.id] = None
    yield from (Diagnostic(code, names=list(ids), count=len(ids)) for code, ids in by_code.items())


def unmodelled(positions: Sequence[Position]) -> Iterator[Diagnostic]:
    """The doubts that leave out a risk of unknown size, which no gate may pass over."""
    for each in (position for position in positions if position.factors):
        for code in each.product.unknown_risks():
            yield Diagnostic(code, names=[each.id], left_out=LeftOut(label=each.label))
