"""Futures, which are settled every day."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.diagnostics import declare
from varbt.marketdata.factor_kinds import ABSOLUTE_PRICE, PRICE
from varbt.marketdata.market import Market
from varbt.products.product import UNDERLYING, Batch, Linear, Requirement, register
from varbt.reading import Form, column

declare(
    {
        "future.changes-on-other-type": "has absolute changes, which only a future takes. Make it "
        "one, or clear them."
    }
)


@register("future")
@dataclass(frozen=True)
class Future(Linear):
    """Worth nothing. It gains Q·P·R, or Q·ΔP if its changes are absolute."""

    is_funded, is_quoted = False, True
    is_derivative = has_multiplier = True

    absolute: bool = column(
        Form.WORD,
        False,
        name="changes",
        words={"relative": False, "absolute": True},
        if_other_type="future.changes-on-other-type",
    )

    def requires(self) -> Mapping[str, Requirement | None]:
        return {UNDERLYING: Requirement(ABSOLUTE_PRICE if self.absolute else PRICE)}

    def stated_notional(self, price: float | None) -> float:
        return price or 0.0

    @classmethod
    def value(cls, batch: Batch, market: Market) -> FloatArray:
        return np.zeros_like(market.level(batch.factors[UNDERLYING]))

    @classmethod
    def exposures(cls, batch: Batch, market: Market) -> FloatArray:
        prices = market.level(batch.factors[UNDERLYING])
        return batch.units * np.where(batch.terms["absolute"], 1, prices)
