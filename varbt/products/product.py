"""What every product answers. Amounts are in the position's own currency."""

import datetime as dt
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from varbt.core.arrays import BoolArray, FloatArray, IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.registry import Registry
from varbt.marketdata.factor_kinds import PRICE, FactorKind
from varbt.marketdata.market import Market
from varbt.marketdata.market_data import MarketData
from varbt.reading import Form, Holding, Layout, column, terms_of

UNDERLYING = "underlying"
"""The role of the risk factor that a position's `name` stands for."""

_CACHED_MOVES = 2**13
"""Each day's scenarios are nearly the last day's. This many moves stay in the processor's cache,
and are too few for BLAS to split among threads, whose number would change the last digit."""


class Unpriced(InputError):
    """There is no market data for a position, which --skip-unpriced may then leave out."""


class Requirement(NamedTuple):
    """A risk factor that a product needs."""

    kind: FactorKind
    name: str | None = None
    """Its series, curve or pair. None is the position's own, for which a proxy may stand in."""


class Sizing(Enum):
    """What says how large a position is."""

    CONTRACTS = auto()
    """Its quantity, which it must have."""
    OUTRIGHT = auto()
    """Its quantity or its value. It is the underlying itself, so a value buys units of that."""
    MONEY = auto()
    """Its quantity, or else its value."""
    FACE = auto()
    """Its quantity, or else its value. Its price is in percent of that quantity."""
    VALUE = auto()
    """Its value, or else what its face comes to at its price."""


class Quote(NamedTuple):
    """What a row states of a product, in the product's own currency."""

    product: Any
    units: float | None
    price: float | None
    value: float | None
    doubts: tuple[str, ...] = ()
    """The codes of warnings, which name all the positions that have them."""
    fault: Diagnostic | None = None


@dataclass(frozen=True, eq=False)
class Batch:
    """Positions in one product, with an entry for each in every array."""

    units: FloatArray
    """Quantity × multiplier."""
    fixed: FloatArray
    fixed_rate: IntArray
    factors: Mapping[str, IntArray]
    """The market's columns, by role. A role that a position does without has a level of 1."""
    terms: Mapping[str, NDArray[Any]]

    def fixed_value(self, market: Market) -> FloatArray:
        """What is held as a constant value, and not as units."""
        return self.fixed * market.level(self.fixed_rate)

    def only(self, kept: BoolArray) -> "Batch":
        return Batch(
            self.units[kept],
            self.fixed[kept],
            self.fixed_rate[kept],
            {role: each[kept] for role, each in self.factors.items()},
            {name: each[kept] for name, each in self.terms.items()},
        )


@dataclass(frozen=True)
class Product(ABC):
    """The terms of one position, each declared by `column`. The class prices a batch of them."""

    type: ClassVar[str]
    noun: ClassVar[str] = "a position"
    sizing: ClassVar[Sizing] = Sizing.CONTRACTS
    is_funded: ClassVar[bool] = True
    """False if it is worth nothing, however large its risk."""
    is_derivative: ClassVar[bool] = False
    """Whether its value says nothing of its exposure."""
    has_multiplier: ClassVar[bool] = False
    """Whether its quantity counts contracts, each on so many units of its underlying."""
    is_quoted: ClassVar[bool] = False
    """Whether its own price is its underlying's level, with no model between them."""
    is_calibrated: ClassVar[bool] = False
    """Whether it has a `calibrated` of its own."""
    is_curved: ClassVar[bool] = False
    """Whether its gains are so far from linear that it has a `first_order` of its own."""
    most_in_a_batch: ClassVar[int] = 512
    """Bounds the memory that repricing takes, however many positions there are."""
    once_ended: ClassVar[str] = "book.matured"
    """The code of the warning that it is left out."""

    def currency_of(self, row: Holding) -> str | None:
        """The currency that it is valued in, if its terms settle that."""
        return None

    def completed(self, row: Holding, data: MarketData, currency: str) -> "Product":
        """With what the flags and the market data add to its row. That may choose its model."""
        return self

    @classmethod
    def calibrated(cls, quotes: Sequence[Quote], batch: Batch, market: Market) -> list[Quote]:
        """With the terms that make each product worth its stated price, on the day of that."""
        return list(quotes)

    def doubts(self) -> Sequence[str]:
        """The codes of the warnings that its terms call for."""
        return ()

    def unknown_risks(self) -> Sequence[str]:
        """Those of the warnings that a risk which its row names is not in the figures."""
        return ()

    def omitted_risks(self) -> Sequence[str]:
        """The risks that it has and its model lacks, as messages/omitted.toml names them."""
        return ()

    def requires(self) -> Mapping[str, Requirement | None]:
        """Its risk factors by role. Every position in a product names the same roles."""
        return {UNDERLYING: Requirement(PRICE)}

    @property
    def end(self) -> dt.date | None:
        """The day from which it is left out."""
        return None

    def describe(self, name: str) -> str:
        """What results call it, if it has no id."""
        return name

    def check_units(self, level: float) -> str | None:
        """The code of a warning, if its terms seem to be in another unit than its underlying."""
        return None

    def stated_notional(self, price: float | None) -> float:
        """That of one unit of a derivative, from its row alone; 0 if that does not tell."""
        return 0.0

    def identity(self) -> tuple[Any, ...]:
        """Its terms in a form that sorts."""
        terms = vars(self).values()
        return tuple((0, e) if isinstance(e, int | float) else (1, str(e)) for e in terms)

    def numbers(self) -> Mapping[str, Any]:
        """Its entries in the `terms` of a batch."""
        terms = ((name, each) for name, each in vars(self).items() if each is not None)
        return {name: np.datetime64(e) if isinstance(e, dt.date) else e for name, e in terms}

    @classmethod
    @abstractmethod
    def value(cls, batch: Batch, market: Market) -> FloatArray:
        """What each position is worth, along the last axis."""

    @classmethod
    def notional(cls, batch: Batch, market: Market) -> FloatArray:
        """What each exposes the book to: its value, or what a derivative is written on."""
        if not cls.is_derivative:
            return cls.value(batch, market)
        return batch.units * (market.level(batch.factors[UNDERLYING]) if cls.has_multiplier else 1)

    @classmethod
    def profits(cls, batch: Batch, market: Market, moves: FloatArray) -> FloatArray:
        """What each gains, (scenarios, positions), under moves of shape (scenarios, factors)."""
        gains = cls.value(batch, market.shifted(moves)) - cls.value(batch, market)
        return np.broadcast_to(gains, (len(moves), len(batch.units)))

    @classmethod
    def total_profits(cls, batch: Batch, markets: Market, moves: FloatArray) -> FloatArray:
        """What all gain together, with a first axis of days on the arguments and the result."""
        days = zip(markets, moves, strict=True)
        return np.array([row_sums(cls.profits(batch, *each)) for each in days])

    @classmethod
    def vega(cls, batch: Batch, market: Market) -> FloatArray | None:
        """What each gains from one point more volatility, which need be no risk factor."""
        return None

    @classmethod
    def first_order(cls, batch: Batch, market: Market, moves: FloatArray) -> FloatArray:
        """The `profits` of its sensitivities alone."""
        return cls.profits(batch, market, moves)


@dataclass(frozen=True)
class Linear(Product):
    """Gains in proportion to its underlying's move, so that a whole book's is a dot product."""

    maturity: dt.date | None = column(Form.DAY, optional=True, also=("expiry",), was_label=True)

    @property
    def end(self) -> dt.date | None:
        return self.maturity

    def numbers(self) -> Mapping[str, Any]:
        return {name: each for name, each in super().numbers().items() if name != "maturity"}

    @classmethod
    def exposures(cls, batch: Batch, market: Market) -> FloatArray:
        """What each position gains from a move of 1."""
        return cls.value(batch, market)

    @classmethod
    def profits(cls, batch: Batch, market: Market, moves: FloatArray) -> FloatArray:
        return cls.exposures(batch, market) * moves[:, batch.factors[UNDERLYING]]

    @classmethod
    def total_profits(cls, batch: Batch, markets: Market, moves: FloatArray) -> FloatArray:
        own = batch.factors[UNDERLYING]
        first, last = own.min(), own.max()
        width = last + 1 - first
        cells = width * np.arange(len(moves))[:, None] + (own - first)
        exposures = cls.exposures(batch, markets).ravel()
        by_factor = np.bincount(cells.ravel(), exposures).reshape(-1, width)
        # One product a day, in blocks that depend on the window alone and never on the batch.
        totals, step = np.empty(moves.shape[:2]), max(_CACHED_MOVES // width, 1)
        for start in range(0, moves.shape[1], step):
            some = moves[:, start : start + step, first : last + 1]
            np.matmul(some, by_factor[..., None], out=totals[:, start : start + step, None])
        return totals


def row_sums(values: FloatArray) -> FloatArray:
    """Sums over the last axis, added in an order that does not depend on the other axes."""
    return np.ascontiguousarray(values).sum(axis=-1)


P = TypeVar("P", bound=type[Product])

PRODUCTS: Registry[type[Product]] = Registry(
    "type", "varbt.products", ("asset", "cash", "future", "bond", "swap", "forward", "call", "put")
)


def register(name: str) -> Callable[[P], P]:
    """A class decorator that makes `name` a type of position."""

    def enter(product: P) -> P:
        product.type = name
        return PRODUCTS.register(name)(product)

    return enter


def layouts() -> dict[str, Layout]:
    """The columns of each type, for the reader."""
    return {
        name: Layout(each.noun, terms_of(each), each.sizing is Sizing.VALUE)
        for name, each in PRODUCTS.in_order().items()
    }


def product_of(holding: Holding) -> Product:
    """The product that a row describes."""
    return PRODUCTS.find(holding.type)(**holding.terms)
