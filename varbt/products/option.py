"""European calls and puts, by Black and Scholes."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from varbt import numerics
from varbt.core.arrays import FloatArray
from varbt.core.diagnostics import declare
from varbt.marketdata.factor_kinds import PRICE, VOLATILITY
from varbt.marketdata.market import Market
from varbt.products.product import (
    UNDERLYING,
    Batch,
    Product,
    Requirement,
    register,
    row_sums,
)
from varbt.reading import Form, column

_FARTHEST_STRIKE = 10

declare(
    {
        "option.strike-on-other-type": "has a strike, but its type is {type}. Write call or put as "
        "its type.",
        "option.far-strike": "the strike of {names:some} is over ten times from its series' level. "
        "Give it in the same unit, such as pence, and adjusted for splits.",
        "option.expired": "options that have expired by {day} are left out: {names:some}.",
    }
)


@dataclass(frozen=True)
class Option(Product):
    """The volatility, the rate and the dividend are in percent a year."""

    noun, once_ended = "an option", "option.expired"
    is_derivative = has_multiplier = True
    sign: ClassVar[float]

    strike: float = column(Form.POSITIVE, if_other_type="option.strike-on-other-type")
    expiry: dt.date = column(Form.DAY)
    volatility: float | str = column(Form.VOLATILITY)
    rate: float = column(Form.PERCENT, 0.0)
    dividend: float = column(Form.PERCENT, 0.0)

    def requires(self) -> Mapping[str, Requirement | None]:
        moving = (
            Requirement(VOLATILITY, self.volatility) if isinstance(self.volatility, str) else None
        )
        return {UNDERLYING: Requirement(PRICE), "volatility": moving}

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
        return {
            "strike": self.strike,
            "expiry": np.datetime64(self.expiry),
            "volatility": (1.0 if isinstance(self.volatility, str) else self.volatility) / 100,
            "rate": self.rate / 100,
            "dividend": self.dividend / 100,
        }

    @classmethod
    def value(cls, batch: Batch, market: Market) -> FloatArray:
        units, forward, spread = _at_expiry(batch, market)
        return units * numerics.black(cls.sign, forward, batch.terms["strike"], spread)

    @classmethod
    def profits(cls, batch: Batch, market: Market, moves: FloatArray, days: int = 1) -> FloatArray:
        """`days` is the number of such markets that are being priced."""
        units, forward, spread = _at_expiry(batch, market)
        used, places = np.unique(list(batch.factors.values()), return_inverse=True)
        ratios = np.ones((1 + len(moves), len(used)))  # Today's, and then each scenario's.
        ratios[1:] += moves[:, used]
        terms = cls.sign, forward, batch.terms["strike"], spread
        of_forward, of_spread = places.reshape(2, -1)
        prices = numerics.black_scaled(*terms, ratios, of_forward, of_spread, days)
        gains = prices[1:]
        gains -= prices[0].copy()
        gains *= units
        return gains

    @classmethod
    def total_profits(cls, batch: Batch, markets: Market, moves: FloatArray) -> FloatArray:
        days = zip(markets, moves, strict=True)
        return np.array([row_sums(cls.profits(batch, *each, len(moves))) for each in days])


def _at_expiry(batch: Batch, market: Market) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The discounted units, the forward price and σ√T."""
    terms, years = batch.terms, market.years_to(batch.terms["expiry"])
    growth = np.exp((terms["rate"] - terms["dividend"]) * years)
    spread = market.level(batch.factors["volatility"]) * terms["volatility"] * np.sqrt(years)
    units = batch.units * np.exp(-terms["rate"] * years)
    return units, market.level(batch.factors[UNDERLYING]) * growth, spread


@register("call")
class Call(Option):
    sign = 1.0


@register("put")
class Put(Option):
    sign = -1.0
