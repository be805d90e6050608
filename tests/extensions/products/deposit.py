"""A product whose name is no series: a deposit, discounted at the yield that its row names."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from varbt.marketdata.factor_kinds import RATE
from varbt.products import Product, Requirement, register
from varbt.reading import Form, column


@register("deposit")
@dataclass(frozen=True)
class Deposit(Product):
    funding: str = column(Form.SERIES)
    notice: dt.date | None = column(Form.DAY, optional=True)

    def requires(self):
        return {"interest": Requirement(RATE, self.funding)}

    @classmethod
    def value(cls, batch, market):
        return batch.units * np.exp(-market.level(batch.factors["interest"]) / 100)
