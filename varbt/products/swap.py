"""Interest-rate swaps: a fixed leg against a floating one at par."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Self

from varbt.core.arrays import FloatArray
from varbt.marketdata.market import Market
from varbt.marketdata.market_data import MarketData
from varbt.products.fixed_payments import FixedPayments, Leg
from varbt.products.product import Unpriced, register
from varbt.reading import Holding


@register("swap")
class Swap(FixedPayments):
    """A positive notional receives fixed. Accruals are left out of both legs."""

    noun, is_derivative = "a swap", True

    def completed(self, row: Holding, data: MarketData, currency: str) -> Self:
        if (curve := self.curve_in(data, currency)) is None:
            raise Unpriced.of("bond.no-curve", currency=currency or "USD")
        return replace(self, curve=curve, frequency=self.frequency_on(curve, data, currency))

    def doubts(self) -> Sequence[str]:
        return ["bond.odd-coupon"] * self.has_odd_coupon

    def stated_notional(self, price: float | None) -> float:
        return 1.0

    @classmethod
    def price(cls, leg: Leg, market: Market) -> FloatArray:
        return super().price(leg, market) - leg.payments.accrued - 1
