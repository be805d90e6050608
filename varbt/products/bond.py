"""Bonds, by their duration and convexity."""

from collections.abc import Mapping
from dataclasses import dataclass

from varbt.core.arrays import FloatArray
from varbt.core.diagnostics import declare
from varbt.marketdata.factor_kinds import RATE
from varbt.marketdata.market import Market
from varbt.products.product import UNDERLYING, Batch, Product, Requirement, Sizing, register
from varbt.reading import Form, column

declare(
    {
        "bond.duration-without-type": "has a duration but no type. Write bond, or asset if its "
        "series is a price."
    }
)


@register("bond")
@dataclass(frozen=True)
class Bond(Product):
    """It gains V·(−D·Δy + C·Δy²/2) on a yield in percent, with no carry."""

    noun, sizing = "a bond", Sizing.VALUE

    duration: float = column(Form.NUMBER, if_untyped="bond.duration-without-type")
    convexity: float = column(Form.NUMBER, 0.0)

    def requires(self) -> Mapping[str, Requirement | None]:
        return {UNDERLYING: Requirement(RATE)}

    @classmethod
    def value(cls, batch: Batch, market: Market) -> FloatArray:
        return batch.fixed_value(market)

    @classmethod
    def profits(cls, batch: Batch, market: Market, moves: FloatArray) -> FloatArray:
        rise = moves[:, batch.factors[UNDERLYING]] / 100
        duration, convexity = batch.terms["duration"], batch.terms["convexity"]
        return cls.value(batch, market) * rise * (convexity * rise / 2 - duration)
