"""A series as a book worth 1, so that a method scales it to a horizon in money and not in logs."""

from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.command_options import RiskOptions
from varbt.core.windows import Rescale, Windows
from varbt.portfolio.scenarios import SeriesScenarios
from varbt.portfolio.series_profits import SeriesProfits


class MoneyScenarios(SeriesScenarios):
    """Its windows hold the money lost. Like a book's, they have no highs and lows."""

    @property
    def can_grow(self) -> bool:
        return False

    def _windows(self, ends: range, length: int, step: int) -> Windows:
        logs, sign = super()._windows(ends, length, step), self.loss_sign or -1
        returns = np.expm1(sign * logs.rows)

        def repriced(rescale: Rescale) -> FloatArray:
            if logs.repriced is not None:
                return sign * np.expm1(sign * logs.repriced(rescale))
            return sign * np.array([rescale(each[:, None])[:, 0] for each in returns])

        return Windows(sign * returns, loss_sign=None, repriced=repriced)


@dataclass(frozen=True, eq=False, kw_only=True)
class MoneyProfits(SeriesProfits):
    """Prices or returns whose VaR is a share of their value already."""

    @classmethod
    def of(cls, profits: SeriesProfits) -> Self:
        return cls(**_fields(profits))

    def scenarios(self, options: RiskOptions) -> MoneyScenarios:
        return MoneyScenarios(**_fields(super().scenarios(options)))


def _fields(instance: Any) -> dict[str, Any]:
    return {each.name: getattr(instance, each.name) for each in fields(instance) if each.init}
