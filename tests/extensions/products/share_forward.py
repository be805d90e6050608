"""A product that varbt does not have: a share forward, with a second series for its interest."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from varbt.core.diagnostics import declare
from varbt.marketdata.factor_kinds import PRICE, RATE
from varbt.products import UNDERLYING, Product, Requirement, register
from varbt.reading import Form, column

declare({"share-forward.far-price": "the delivery price of {names:some} is far from its share's."})


@register("share-forward")
@dataclass(frozen=True)
class ShareForward(Product):
    """Q·(P − K·exp(−y·T))."""

    noun = "a share forward"

    agreed: float = column(Form.POSITIVE, name="delivery price")
    delivery: dt.date = column(Form.DAY)
    funding: str = column(Form.SERIES)

    def requires(self):
        return {UNDERLYING: Requirement(PRICE), "interest": Requirement(RATE, self.funding)}

    @property
    def end(self):
        return self.delivery

    def check_units(self, level):
        return "share-forward.far-price" if self.agreed > 10 * level else None

    @classmethod
    def value(cls, batch, market):
        price, interest = (market.level(batch.factors[each]) for each in (UNDERLYING, "interest"))
        discount = np.exp(-interest / 100 * market.years_to(batch.terms["delivery"]))
        return batch.units * (price - batch.terms["agreed"] * discount)
