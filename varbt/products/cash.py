"""Money, whose only risk is that of its currency."""

from collections.abc import Mapping

from varbt.core.arrays import FloatArray
from varbt.marketdata.market import Market
from varbt.products.product import UNDERLYING, Batch, Linear, Requirement, Sizing, register


@register("cash")
class Cash(Linear):
    """Its price is always 1."""

    sizing = Sizing.MONEY

    def requires(self) -> Mapping[str, Requirement | None]:
        return {UNDERLYING: None}

    @classmethod
    def value(cls, batch: Batch, market: Market) -> FloatArray:
        return batch.units + batch.fixed_value(market)
