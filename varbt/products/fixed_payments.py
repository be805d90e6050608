"""What bonds and swaps share: fixed coupons and a principal, discounted on a curve."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from varbt.core.arrays import BoolArray, FloatArray
from varbt.core.diagnostics import declare
from varbt.core.errors import InputError
from varbt.marketdata.exchange_rates import whole_unit
from varbt.marketdata.factor_kinds import CURVE
from varbt.marketdata.market import Market
from varbt.marketdata.market_data import MarketData
from varbt.pricing.cash_flows import Payments
from varbt.pricing.schedules import FREQUENCIES
from varbt.products.product import Batch, Product, Requirement
from varbt.reading import Form, column

_SEMIANNUAL = ("USD", "GBP", "JPY", "CAD", "AUD")
_LOWEST_COUPON, _HIGHEST_COUPON, _LAST_YEAR = 0.1, 30, 2250

declare(
    {
        "bond.no-curve": "there is no curve for {currency}. Name one, as in --curve "
        "{currency}=NAME",
        "bond.bad-frequency": "its frequency is {frequency:g}. Write the payments a year: "
        "{allowed:joined or}",
        "bond.too-long": "it matures in {year}. For a perpetual, leave the maturity empty and "
        "give its duration",
        "bond.odd-coupon": "a coupon is in percent a year, and that of {names:some} looks like a "
        "fraction or basis points. For 4.25%, write 4.25.",
    }
)


class Leg(NamedTuple):
    """The positions of a batch that one curve and one move of spreads price."""

    kept: BoolArray | slice
    payments: Payments
    z: FloatArray
    curve: int
    spread: int
    beta: float

    def gains(
        self, market: Market, moves: FloatArray, weights: FloatArray | None = None
    ) -> FloatArray:
        now, moved = market.curve(self.curve), market.curve(self.curve, moves)
        widening = self.beta * moves[:, self.spread] / 100
        return self.payments.gains(now, moved, self.z, widening, weights)


@dataclass(frozen=True)
class FixedPayments(Product):
    """Its quantity is the face. The coupon is in percent a year."""

    most_in_a_batch = 8192

    coupon: float = column(Form.PERCENT)
    maturity: dt.date = column(Form.DAY, also=("expiry",))
    frequency: float | None = column(Form.POSITIVE, optional=True, was_label=True)
    curve: str | None = column(Form.SERIES, optional=True)

    @property
    def end(self) -> dt.date:
        return self.maturity

    def curve_in(self, data: MarketData, currency: str) -> str | None:
        """The row's curve, or else its currency's."""
        return self.curve or data.curves.key_for(whole_unit(currency))

    def frequency_on(self, curve: str, data: MarketData, currency: str) -> float:
        """The row's, or else its market's usual one. Terms that give no schedule are refused."""
        if self.frequency not in (None, *FREQUENCIES):
            raise InputError.of("bond.bad-frequency", frequency=self.frequency, allowed=FREQUENCIES)
        if self.maturity.year > _LAST_YEAR:
            raise InputError.of("bond.too-long", year=self.maturity.year)
        currency = currency or data.curves.currency_of(curve) or "USD"
        return self.frequency or (2.0 if whole_unit(currency) in _SEMIANNUAL else 1.0)

    @property
    def has_odd_coupon(self) -> bool:
        return 0 < abs(self.coupon) < _LOWEST_COUPON or abs(self.coupon) > _HIGHEST_COUPON

    def requires(self) -> Mapping[str, Requirement | None]:
        return {"curve": Requirement(CURVE, self.curve), "spread": None}

    def numbers(self) -> Mapping[str, Any]:
        terms = {"coupon": self.coupon, "maturity": np.datetime64(self.maturity)}
        return terms | {"frequency": int(self.frequency or 1), "z": 0.0, "beta": 1.0}

    @classmethod
    def price(cls, leg: Leg, market: Market) -> FloatArray:
        """What 1 of face is worth."""
        return leg.payments.present_values(market.curve(leg.curve), leg.z)

    @classmethod
    def value(cls, batch: Batch, market: Market) -> FloatArray:
        if market.day.ndim:
            return np.array([cls.value(batch, each) for each in market])
        values = batch.units.copy()
        for leg in legs(batch, market):
            values[leg.kept] *= cls.price(leg, market)
        return values

    @classmethod
    def profits(cls, batch: Batch, market: Market, moves: FloatArray) -> FloatArray:
        gains = np.empty((len(moves), len(batch.units)))
        for leg in legs(batch, market):
            gains[:, leg.kept] = leg.gains(market, moves)
        return gains * batch.units

    @classmethod
    def total_profits(cls, batch: Batch, markets: Market, moves: FloatArray) -> FloatArray:
        totals = np.zeros(moves.shape[:2])
        for total, market, own in zip(totals, markets, moves, strict=True):
            for leg in legs(batch, market):
                total += leg.gains(market, own, batch.units[leg.kept])
        return totals


def legs(batch: Batch, market: Market) -> Iterator[Leg]:
    """The payments still to come on one day."""
    terms, spreads = batch.terms, batch.factors["spread"]
    keys = np.array([batch.factors["curve"], spreads, np.where(spreads, terms["beta"], 1)]).T
    is_one = (keys == keys[0]).all()
    for key in keys[:1] if is_one else np.unique(keys, axis=0):
        kept: BoolArray | slice = slice(None) if is_one else (keys == key).all(axis=1)
        coupon, maturity, frequency = (terms[e][kept] for e in ("coupon", "maturity", "frequency"))
        payments = Payments.of(coupon, maturity, frequency, market.today)
        yield Leg(kept, payments, terms["z"][kept], int(key[0]), int(key[1]), key[2])
