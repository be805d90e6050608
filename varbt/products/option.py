"""Calls and puts: European by Black and Scholes, or American."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from varbt import numerics
from varbt.core.arrays import FloatArray, IntArray
from varbt.core.diagnostics import declare
from varbt.marketdata.exchange_rates import whole_unit
from varbt.marketdata.factor_kinds import CURVE, PRICE, VOLATILITY
from varbt.marketdata.market import Market
from varbt.marketdata.market_data import MarketData
from varbt.pricing.american import american
from varbt.pricing.black_scholes import european
from varbt.pricing.implied_volatility import LOWEST, implied_volatility
from varbt.products.product import (
    UNDERLYING,
    Batch,
    Product,
    Quote,
    Requirement,
    Unpriced,
    register,
    row_sums,
)
from varbt.reading import Form, Holding, column

_FARTHEST_STRIKE = 10
_INDEX_DAYS, _TERM_POWER = 30, 0.45
"""The VIX's 3- and 6-month kin move by 0.60 and 0.41 of its return; these give 0.60 and 0.44."""
_BUMP, _POINT = 1e-4, 0.01

declare(
    {
        "option.strike-on-other-type": "has a strike, but its type is {type}. Write call or put as "
        "its type.",
        "option.far-strike": "the strike of {names:some} is over ten times from its series' level. "
        "Give it in the same unit, such as pence, and adjusted for splits.",
        "option.no-volatility": "an option needs a volatility, or a price that implies one",
        "option.impossible-price": "no volatility gives the price of {names:some}, so each takes "
        "the nearest price that one does. Check that the prices are of one day, and the strike.",
        "option.no-time-value": "the price of {names:some} has no time value, and so implies no "
        "volatility. Each moves as its payoff does, unless its row gives a volatility.",
        "option.expired": "options that have expired by {day} are left out: {names:some}.",
    }
)


@dataclass(frozen=True)
class Option(Product):
    """The volatility, the rate and the dividend are in percent a year."""

    noun, once_ended = "an option", "option.expired"
    is_derivative = has_multiplier = is_calibrated = is_curved = True
    sign: ClassVar[float]

    strike: float = column(Form.POSITIVE, if_other_type="option.strike-on-other-type")
    expiry: dt.date = column(Form.DAY, also=("maturity",))
    volatility: float | str | None = column(Form.VOLATILITY, optional=True)
    rate: float | None = column(Form.PERCENT, optional=True)
    dividend: float = column(Form.PERCENT, 0.0)
    american: bool = column(
        Form.WORD,
        False,
        name="exercise",
        words={"european": False, "e": False, "american": True, "a": True},
        was_label=True,
    )
    curve: str | None = column(Form.SERIES, optional=True)
    index: str | None = None
    """The series that moves a volatility which is a number."""

    def completed(self, row: Holding, data: MarketData, currency: str) -> Self:
        if self.volatility is None and row.price is None and row.value is None:
            raise Unpriced.of("option.no-volatility")
        curve = None
        if self.rate is None:
            is_named = self.curve and (data.curves.by_key or data.curves.has(self.curve))
            curve = self.curve if is_named else data.curves.key_for(whole_unit(currency))
        if isinstance(self.volatility, str):
            return replace(self, curve=curve)
        series = data.catalogue.find(row.name)
        index = data.volatilities.of((row.name, series.name if series else ""))
        return replace(self, curve=curve, index=index)

    @classmethod
    def calibrated(cls, quotes: Sequence[Quote], batch: Batch, market: Market) -> list[Quote]:
        found, implied = list(quotes), np.array([e.product.volatility is None for e in quotes])
        for is_american in (False, True):
            if not (kept := implied & (batch.terms["american"] == is_american)).any():
                continue
            places = np.flatnonzero(kept).tolist()
            prices = np.array([_unit_price(quotes[each]) for each in places])
            *terms, _ = _inputs(batch.only(kept), market)
            sigmas, reached = implied_volatility(cls.sign, prices, *terms, is_american)  # type: ignore
            is_off = ~np.isclose(reached, prices, rtol=1e-6)
            for place, sigma, off in zip(places, sigmas.tolist(), is_off.tolist(), strict=True):
                product = replace(quotes[place].product, volatility=100 * sigma)
                doubt = "option.impossible-price" if off else "option.no-time-value"
                doubts = (doubt,) * (off or sigma == LOWEST)
                found[place] = quotes[place]._replace(product=product, doubts=doubts)
        return found

    def omitted_risks(self) -> Sequence[str]:
        return ["volatility"] * (not isinstance(self.volatility, str) and not self.index)

    def requires(self) -> Mapping[str, Requirement | None]:
        series = self.volatility if isinstance(self.volatility, str) else None
        return {
            UNDERLYING: Requirement(PRICE),
            "volatility": Requirement(VOLATILITY, series) if series else None,
            "index": Requirement(VOLATILITY, self.index) if self.index else None,
            "curve": None if self.curve is None else Requirement(CURVE, self.curve),
        }

    @property
    def end(self) -> dt.date:
        return self.expiry

    def describe(self, name: str) -> str:
        return f"{name} {self.type} {self.strike:.15g} {self.expiry}"

    def check_units(self, level: float) -> str | None:
        is_near = 1 / _FARTHEST_STRIKE < level / self.strike < _FARTHEST_STRIKE
        return None if is_near else "option.far-strike"

    def stated_notional(self, price: float | None) -> float:
        return self.strike

    def numbers(self) -> Mapping[str, Any]:
        """The volatility is what turns its factor's level into a fraction."""
        percent = 1.0 if isinstance(self.volatility, str) else self.volatility or 100 * LOWEST
        return {
            "strike": self.strike,
            "expiry": np.datetime64(self.expiry),
            "volatility": percent / 100,
            "rate": (self.rate or 0.0) / 100,
            "dividend": self.dividend / 100,
            "american": self.american,
        }

    @classmethod
    def value(cls, batch: Batch, market: Market) -> FloatArray:
        if not _is_plain(batch):
            return batch.units * cls._prices(batch, _inputs(batch, market))
        units, forward, spread = _at_expiry(batch, market)
        return units * numerics.black(cls.sign, forward, batch.terms["strike"], spread)

    @classmethod
    def profits(cls, batch: Batch, market: Market, moves: FloatArray, days: int = 1) -> FloatArray:
        """`days` is the number of such markets that are being priced."""
        if market.weekdays:
            later = cls._prices(batch, _inputs(batch, market, moves))
            return batch.units * (later - cls._prices(batch, _inputs(batch, market)))
        if _is_plain(batch):
            units, forward, spread = _at_expiry(batch, market)
            roles = [batch.factors[UNDERLYING], batch.factors["volatility"]]
            used, places = np.unique(roles, return_inverse=True)
            terms = cls.sign, forward, batch.terms["strike"], spread, 1 + moves[:, used]
            of_forward, of_spread = places.reshape(2, -1)
            return numerics.black_scaled(*terms, of_forward, of_spread, days, units)
        prices = cls._prices(batch, _inputs(batch, market, np.pad(moves, ((1, 0), (0, 0)))))
        return batch.units * (prices[1:] - prices[0])

    @classmethod
    def total_profits(cls, batch: Batch, markets: Market, moves: FloatArray) -> FloatArray:
        days = zip(markets, moves, strict=True)
        return np.array([row_sums(cls.profits(batch, *each, len(moves))) for each in days])

    @classmethod
    def vega(cls, batch: Batch, market: Market) -> FloatArray:
        *others, volatility = _inputs(batch, market)
        step = np.minimum(_POINT, volatility / 2)
        up, down = cls._prices(batch, [*others, volatility + np.array([step, -step])])
        return batch.units * (up - down) / (2 * step) * _POINT

    @classmethod
    def first_order(cls, batch: Batch, market: Market, moves: FloatArray) -> FloatArray:
        """Delta and vega, by central differences."""
        gains, today = np.zeros((len(moves), len(batch.units))), replace(market, weekdays=0)
        for role in (UNDERLYING, "volatility", "index"):
            if (columns := batch.factors[role]).any():
                bumps = np.zeros((2, moves.shape[1]))
                bumps[:, columns[columns > 0]] = [[_BUMP], [-_BUMP]]
                apart = {e: own * (e == role) for e, own in batch.factors.items()}
                up, down = cls._prices(batch, _inputs(batch, today, bumps, apart))
                gains += (up - down) / (2 * _BUMP) * moves[:, columns]
        return batch.units * gains

    @classmethod
    def _prices(cls, batch: Batch, inputs: Sequence[FloatArray]) -> FloatArray:
        early = batch.terms["american"]
        prices = np.empty(np.broadcast_shapes(*(each.shape for each in inputs)))
        for formula, kept in ((european, ~early), (american, early)):
            if kept.any():
                prices[..., kept] = formula(cls.sign, *(each[..., kept] for each in inputs))
        return prices


def _unit_price(quote: Quote) -> float:
    return abs((quote.value or 0) / (quote.units or 1) if quote.price is None else quote.price)


def _is_plain(batch: Batch) -> bool:
    """Whether only the forward and σ√T move, each in proportion to one factor."""
    others = batch.terms["american"], batch.factors["index"], batch.factors["curve"]
    return not any(each.any() for each in others)


def _at_expiry(batch: Batch, market: Market) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The discounted units, the forward price and σ√T."""
    spot, _, years, rate, dividend, volatility = _inputs(batch, market)
    forward = spot * np.exp((rate - dividend) * years)
    return batch.units * np.exp(-rate * years), forward, volatility * np.sqrt(years)


def _inputs(
    batch: Batch,
    market: Market,
    moves: FloatArray | None = None,
    moving: Mapping[str, IntArray] | None = None,
) -> tuple[FloatArray, ...]:
    """The spot, strike, years, rate, dividend and volatility: today's, or else in scenarios.

    `moving` holds the columns of `moves` that each role follows, if not its own.
    """
    terms, factors, years = batch.terms, batch.factors, market.years_to(batch.terms["expiry"])
    spot = market.level(factors[UNDERLYING])
    volatility = market.level(factors["volatility"]) * terms["volatility"]
    if moves is not None:
        moving = moving or factors
        spot = spot * (1 + moves[:, moving[UNDERLYING]])
        if moving["volatility"].any():
            volatility = volatility * (1 + moves[:, moving["volatility"]])
        if moving["index"].any():
            power = (_INDEX_DAYS / np.maximum(365 * years, _INDEX_DAYS)) ** _TERM_POWER
            volatility = volatility * (1 + moves[:, moving["index"]]) ** power
        if market.weekdays:
            later = np.busday_offset(market.day, market.weekdays, roll="backward")
            years = np.maximum(replace(market, day=np.array(later)).years_to(terms["expiry"]), 0)
    term = np.maximum(years, 1 / 365)
    rate = (
        terms["rate"] - market.log_discounts(factors["curve"], term, moves) / term
        if factors["curve"].any()
        else terms["rate"]
    )
    return spot, terms["strike"], years, rate, terms["dividend"], volatility


@register("call")
class Call(Option):
    sign = 1.0


@register("put")
class Put(Option):
    sign = -1.0
