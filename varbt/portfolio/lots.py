"""From a row of a positions file to a position: its risk factors, its currency and its size."""

from dataclasses import replace

import numpy as np

from varbt.core.errors import InputError
from varbt.core.size_limits import MAX_MAGNITUDE
from varbt.marketdata.exchange_rates import unit_ratio
from varbt.marketdata.factor_kinds import FactorKind
from varbt.marketdata.market_data import MarketData
from varbt.marketdata.proxies import unlisted
from varbt.marketdata.risk_factors import RiskFactor
from varbt.portfolio.currencies import stated_currency
from varbt.portfolio.positions import Position
from varbt.portfolio.securities import is_security_code
from varbt.products import Product, Sizing, Unpriced, product_of
from varbt.reading import Holding, Series


def lot_of(
    holding: Holding, data: MarketData, day: np.datetime64, *, label: str = "", dated: bool = False
) -> Position:
    """A holding that is valued on `day`. If `dated`, it is one of a file of snapshots."""
    if holding.unpriceable:
        raise Unpriced(holding.unpriceable)
    product = product_of(holding)
    currency = product.currency_of(holding) or stated_currency(holding) or data.currency
    product = product.completed(holding, data, currency)
    name, requirements = _required(holding, product, data, day)
    name = name or ((currency or "cash") if product.sizing is Sizing.MONEY else holding.name)
    position = Position(
        id=holding.id or product.describe(name),
        name=name,
        label=label,
        holding=holding,
        product=product,
        requirements=requirements,
        currency=currency,
        fx=data.rates.rate(currency, data.currency),
        unit_ratio=unit_ratio(currency, data.currency),
    )
    for each in position.factors:
        if each.days[0] > day:
            raise InputError(each.why_unusable(day))
    sized = _sized(position, data, day, dated)
    if not abs(sized.quantity * holding.multiplier) + abs(sized.fixed) <= MAX_MAGNITUDE:
        raise InputError.of("book.size-out-of-range")
    return sized


def _required(
    holding: Holding, product: Product, data: MarketData, day: np.datetime64
) -> tuple[str, dict[str, RiskFactor | None]]:
    """The name of its own series, if it has one, and the product's risk factors by role."""
    name, found = "", {}
    for role, needed in product.requires().items():
        if needed is None:
            factor = None
        elif needed.name is None:
            name, factor = _own_factor(holding, product, needed.kind, data, day)
        elif (factor := data.required(needed.kind, needed.name)) is None:
            raise Unpriced.of("book.no-required-series", name=needed.name, role=role)
        found[role] = factor
    return name, found


def _own_factor(
    holding: Holding, product: Product, kind: FactorKind, data: MarketData, day: np.datetime64
) -> tuple[str, RiskFactor]:
    proxy = None
    named = holding.proxy or data.proxies.of((holding.name, holding.id, *holding.identifiers))
    if named and (proxy := data.catalogue.find(named)) is None:
        raise Unpriced.of("book.no-required-series", name=named, role="proxy")
    try:
        name, own = _own_series(holding, product, data)
    except Unpriced:
        if proxy is None or not product.is_quoted:
            raise
        stated = stated_day(holding, day)
        price = _stated_price(holding, product, data, stated)
        return holding.name, unlisted(
            holding.name, data.factor(proxy, kind), holding.beta, stated, price
        )
    return name, data.factor(own, kind, proxy, holding.beta)


def _stated_price(row: Holding, product: Product, data: MarketData, day: np.datetime64) -> float:
    """A holding that is given by its value alone may have any price."""
    if row.price:
        return row.price
    if row.value is None or not product.is_funded:
        raise Unpriced.of("book.unlisted-without-price")
    currency = stated_currency(row) or data.currency
    value = stated_value(row, currency, data, day)
    return (
        abs(value / row.quantity / row.multiplier / _price_unit(product)) if row.quantity else 1.0
    )


def _price_unit(product: Product) -> float:
    return 0.01 if product.sizing in (Sizing.FACE, Sizing.VALUE) else 1.0


def _own_series(holding: Holding, product: Product, data: MarketData) -> tuple[str, Series]:
    """An alias for an ISIN comes before the ticker, which two securities may share."""
    catalogue, is_share = data.catalogue, product.sizing is Sizing.OUTRIGHT
    aliased = filter(catalogue.has_alias, filter(is_security_code, holding.identifiers))
    for name in (*aliased, holding.name, *holding.identifiers):
        named = catalogue.named(name) if is_share and not catalogue.has_alias(name) else []
        shares = [each for each in named if not data.rates.is_in_table(each)]
        if named and not shares:
            raise Unpriced.of("book.name-is-exchange-rate")
        if series := shares[0] if len(shares) == 1 else catalogue.find(name):
            return data.name_of(series, name), series
    raise Unpriced.of("book.no-series")


def _sized(position: Position, data: MarketData, day: np.datetime64, dated: bool) -> Position:
    """Adjusted prices misstate what an old quantity was worth, so a snapshot's value wins."""
    row, sizing = position.holding, position.product.sizing
    if sizing is Sizing.VALUE and row.value is None and row.quantity and row.price:
        return replace(position, fixed=row.quantity * row.multiplier * row.price / 100)
    by_value = sizing is Sizing.VALUE or (dated and position.is_outright)
    if row.quantity is not None and (row.value is None or not by_value):
        return replace(position, quantity=row.quantity)
    if row.value is None or sizing is Sizing.CONTRACTS:
        raise InputError.of("book.no-quantity", type=row.type)
    source = row.value_currency or position.currency
    if not dated:
        rate = data.rates.rate(source, position.currency)
        fixed = row.value * unit_ratio(source, position.currency)
        return replace(position, fixed=fixed, fixed_rate=rate)
    value, price = stated_value(row, position.currency, data, day), position.underlying
    if not position.is_outright or price is None:
        return replace(position, fixed=value)
    if not price.usable_on(np.array([day]))[0]:
        raise InputError(price.why_unusable(day))
    return replace(position, quantity=value / price.level_on(day) / row.multiplier)


def stated_day(row: Holding, latest: np.datetime64) -> np.datetime64:
    """The day that a row's figures are of: its date, or else `latest`, and never after that."""
    return min(np.datetime64(row.date), latest) if row.date else latest


def stated_value(row: Holding, currency: str, data: MarketData, day: np.datetime64) -> float:
    """The value that a row has, in its position's currency. A missing rate is an InputError."""
    assert row.value is not None
    return data.convert(row.value, row.value_currency or currency, currency, day)


def stated_worth(holding: Holding, data: MarketData, day: np.datetime64) -> float | None:
    """What the file says that a holding is worth, in the book's currency, if it says."""
    currency, amount = stated_currency(holding) or data.currency, holding.value
    if amount is not None:
        currency = holding.value_currency or currency
    elif holding.quantity is not None and holding.price is not None:
        amount = holding.quantity * holding.multiplier * holding.price
        amount *= _price_unit(product_of(holding))
    if not amount or not product_of(holding).is_funded:
        return None
    try:
        return data.convert(amount, currency, data.currency, day)
    except InputError:
        return None


def stated_exposure(holding: Holding, data: MarketData, day: np.datetime64) -> float | None:
    """The same for what a row exposes the book to. A derivative's is its notional."""
    product, amount = product_of(holding), holding.notional
    if not (holding.is_derivative or product.is_derivative):
        return stated_worth(holding, data, day)
    is_sized = holding.knows_multiplier or not product.has_multiplier
    if amount is None and not holding.unpriceable and holding.quantity and is_sized:
        amount = holding.quantity * holding.multiplier * product.stated_notional(holding.price)
    if not amount:
        return None
    try:
        return data.convert(
            amount,
            product.currency_of(holding) or stated_currency(holding) or data.currency,
            data.currency,
            day,
        )
    except InputError:
        return None
