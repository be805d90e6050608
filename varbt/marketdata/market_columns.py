"""Where each risk factor stands in a market."""

import numpy as np

from varbt.core.arrays import BoolArray
from varbt.marketdata.market import Market, Tenors
from varbt.marketdata.risk_factors import Curve, RiskFactor


class Columns:
    """A factor gets its column when it is first asked for. A curve's tenors follow it."""

    def __init__(self) -> None:
        self.factors: dict[RiskFactor | None, int] = {None: 0}
        self.curves: dict[int, Tenors] = {}

    def of(self, factor: RiskFactor | None) -> int:
        if factor and factor not in self.factors:
            column = len(self.factors)
            self.factors |= {each: column + i for i, each in enumerate(factor.with_parts)}
            if isinstance(factor, Curve):
                self.curves[column] = Tenors(factor.months, factor.quoting)
        return self.factors[factor]

    @property
    def absolute(self) -> BoolArray:
        return np.array([each is not None and each.kind.absolute for each in self.factors])

    @property
    def kinds(self) -> list[str]:
        """The class of risk that each belongs to. The first is of none."""
        return [each.kind.name if each else "" for each in self.factors]

    @property
    def names(self) -> list[str]:
        """What results call each. A curve's own column never moves, and has no name."""
        rates: dict[frozenset[str], str] = {}  # A rate and its inverse are one risk factor.
        names = [""] + [
            rates.setdefault(frozenset(each.pair), "".join(each.pair)) if each.pair else each.name
            for each in filter(None, self.factors)
        ]
        for column, tenors in self.curves.items():
            curve, own = names[column].rstrip("*"), tenors.after(column)
            names[column] = ""
            names[own] = [
                e if e.upper().startswith(curve.upper()) else f"{curve} {e}" for e in names[own]
            ]
        return names

    def market_on(self, day: np.datetime64) -> Market:
        levels = np.array([each.level_on(day) if each else 1.0 for each in self.factors])
        return Market(levels, np.array(day), self.absolute, self.curves)
