"""A quantity of a product, tied to the risk factors that price it."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from varbt.marketdata.market_columns import Columns
from varbt.marketdata.risk_factors import RiskFactor
from varbt.products import UNDERLYING, Batch, Product, Sizing, product_of
from varbt.reading import Holding


@dataclass(frozen=True, eq=False, kw_only=True)
class Position:
    """`quantity` units, and beside them a holding that is always worth `fixed`."""

    id: str
    name: str
    label: str
    """Its entry in the column of --by."""
    holding: Holding
    """The row that states it."""
    product: Product
    requirements: Mapping[str, RiskFactor | None]
    """What the product requires, by role."""
    currency: str
    fx: RiskFactor | None = None
    """None in the book's own currency."""
    unit_ratio: float = 1.0
    """0.01 for a price in pence in a book of pounds."""
    quantity: float = 0.0
    fixed: float = 0.0
    fixed_rate: RiskFactor | None = None
    """If `fixed` is in another currency, the price of that in its own."""
    trade: int = 0
    """The number of the trade that it is a leg of, counted from 1; 0 if it is held already."""
    doubts: tuple[str, ...] = ()
    """The codes of the warnings that its calibration gave."""

    @property
    def underlying(self) -> RiskFactor | None:
        return self.requirements.get(UNDERLYING)

    @property
    def factors(self) -> list[RiskFactor]:
        """All that it depends on."""
        return list(filter(None, (*self.requirements.values(), self.fx, self.fixed_rate)))

    @property
    def is_outright(self) -> bool:
        """Whether it is its underlying itself, as a share is."""
        return self.product.sizing is Sizing.OUTRIGHT

    @property
    def own_factors(self) -> list[RiskFactor]:
        """Those whose rows are its trading days: the first that it requires."""
        return list(filter(None, self.requirements.values()))[:1]

    def is_live(self, day: np.datetime64) -> bool:
        """Whether it has not ended by then."""
        return self.product.end is None or bool(day < np.datetime64(self.product.end))

    @cached_property
    def contract(self) -> tuple[object, ...]:
        """What lots must share to be one position. It sorts them, too."""
        row, fixed_in = self.holding, self.fixed_rate.name if self.fixed_rate else ""
        terms = self.product.identity()
        model = self.product.type, type(self.product).__name__
        common = self.currency, model, self.name, row.proxy, row.beta, row.multiplier
        return *common, *terms, fixed_in

    @property
    def instrument(self) -> tuple[object, ...]:
        """Its contract, in whatever currency a value was stated. A trade in it adds to it."""
        return self.contract[:-1]

    def value_on(self, day: np.datetime64) -> float:
        """What it is worth in its own currency."""
        columns = Columns()
        batch = batch_of([self], columns.of)
        return float(self.product.value(batch, columns.market_on(day))[0])


def batch_of(positions: Sequence[Position], column: Callable[[RiskFactor | None], int]) -> Batch:
    """Positions in one product as arrays. `column` says where a factor stands in the market."""
    columns = [[*map(column, (*p.requirements.values(), p.fixed_rate))] for p in positions]
    *by_role, fixed_rate = np.array(columns).T.copy()
    terms = [each.product.numbers() for each in positions]
    return Batch(
        np.array([each.quantity * each.holding.multiplier for each in positions]),
        np.array([each.fixed for each in positions]),
        fixed_rate,
        dict(zip(positions[0].requirements, by_role, strict=True)),
        {name: np.array([each[name] for each in terms]) for name in terms[0]},
    )


def stated_id(holding: Holding) -> str:
    """What results call a row, before its series is known."""
    return holding.id or product_of(holding).describe(holding.name)


def add_up(lots: Iterable[Position]) -> list[Position]:
    """One position for the lots of each id, label and contract, in the order of the file."""
    same: dict[tuple[object, ...], list[Position]] = {}
    for lot in lots:
        same.setdefault((lot.id, lot.label, lot.contract), []).append(lot)
    positions = (each[0] if len(each) == 1 else _sum(each) for each in same.values())
    return [each if each.quantity or each.fixed else _closed(each) for each in positions]


def _closed(position: Position) -> Position:
    """Of size zero, it depends on no series, whose days or history would shape the book's."""
    nothing = dict.fromkeys(position.requirements)
    return replace(position, requirements=nothing, fx=None, fixed_rate=None)


def _sum(lots: Sequence[Position]) -> Position:
    quantity, fixed = math.fsum(e.quantity for e in lots), math.fsum(e.fixed for e in lots)
    return replace(lots[0], quantity=quantity, fixed=fixed)
