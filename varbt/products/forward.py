"""Currency forwards: an amount of one currency, bought for another on a later day."""

import datetime as dt
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.diagnostics import declare
from varbt.core.errors import InputError
from varbt.marketdata.currency_pairs import Pair, pair_in
from varbt.marketdata.factor_kinds import CURVE, FX
from varbt.marketdata.market import Market
from varbt.marketdata.market_data import MarketData
from varbt.products.product import UNDERLYING, Batch, Product, Requirement, register
from varbt.reading import Form, Holding, column

_NEAR, _FAR = math.log(1.05), math.log(2)

declare(
    {
        "forward.no-pair": "a forward's name is a pair of currencies, such as EURUSD, of which "
        "the first is bought. Give a forward on anything else as a future",
        "forward.no-base-currency": "a forward is in two currencies. Choose the book's, as in "
        "--currency {first}",
        "forward.undiscounted": "a currency of {names:some} has no curve, so its discount factor "
        "is 1, and the forward points are left out. --curve gives one.",
        "forward.far-strike": "the strike of {names:some} is far from its rate, or near the "
        "inverse. It is the price of the first currency in the second.",
    }
)


@register("forward")
@dataclass(frozen=True)
class Forward(Product):
    """Q·(S·DF₁ − K·DF₂), in the second currency."""

    noun, is_derivative = "a forward", True

    strike: float = column(Form.POSITIVE)
    maturity: dt.date = column(Form.DAY, also=("expiry",))
    pair: str = ""
    curves: tuple[str | None, ...] = ()

    def currency_of(self, row: Holding) -> str:
        return _pair(row)[1]

    def completed(self, row: Holding, data: MarketData, currency: str) -> Self:
        pair = _pair(row)
        if not data.currency:
            raise InputError.of("forward.no-base-currency", first=pair[0])
        return replace(self, pair="".join(pair), curves=tuple(map(data.curves.key_for, pair)))

    def doubts(self) -> Sequence[str]:
        return ["forward.undiscounted"] * (None in self.curves)

    def requires(self) -> Mapping[str, Requirement | None]:
        bought, sold = (None if e is None else Requirement(CURVE, e) for e in self.curves)
        return {UNDERLYING: Requirement(FX, self.pair), "bought": bought, "sold": sold}

    @property
    def end(self) -> dt.date:
        return self.maturity

    def check_units(self, level: float) -> str | None:
        off, off_inverse = abs(math.log(self.strike / level)), abs(math.log(self.strike * level))
        is_inverse = off_inverse < _NEAR and off > 2 * _NEAR
        return "forward.far-strike" if off > _FAR or is_inverse else None

    def stated_notional(self, price: float | None) -> float:
        return self.strike

    def numbers(self) -> Mapping[str, Any]:
        return {"strike": self.strike, "maturity": np.datetime64(self.maturity)}

    @classmethod
    def value(cls, batch: Batch, market: Market) -> FloatArray:
        years = market.years_to(batch.terms["maturity"])
        bought, sold = (
            np.exp(market.log_discounts(batch.factors[each], years)) for each in ("bought", "sold")
        )
        rate = market.level(batch.factors[UNDERLYING])
        return batch.units * (rate * bought - batch.terms["strike"] * sold)

    @classmethod
    def notional(cls, batch: Batch, market: Market) -> FloatArray:
        return batch.units * market.level(batch.factors[UNDERLYING])


def _pair(row: Holding) -> Pair:
    if (pair := pair_in(row.name)) is None:
        raise InputError.of("forward.no-pair")
    return pair
