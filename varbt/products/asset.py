"""Shares, funds and whatever else is worth its own price."""

from varbt.core.arrays import FloatArray
from varbt.marketdata.market import Market
from varbt.products.product import UNDERLYING, Batch, Linear, Sizing, register


@register("asset")
class Asset(Linear):
    """Q·P."""

    sizing, is_quoted = Sizing.OUTRIGHT, True

    @classmethod
    def value(cls, batch: Batch, market: Market) -> FloatArray:
        values = market.level(batch.factors[UNDERLYING])
        values *= batch.units
        if batch.fixed.any():
            values += batch.fixed_value(market)
        return values
