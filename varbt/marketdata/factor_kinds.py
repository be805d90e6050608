"""The kinds of risk factor. Each owns its moves, its shocks and the checks of its units."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.errors import InputError
from varbt.core.vocabulary import Kind
from varbt.marketdata.suspect_kinds import HIGHEST_YIELD

_RECENT = 250
_HIGHEST_FRACTION, _FRACTIONS_STEP = 0.25, 0.003
"""A yield in percent can be this low too, but then still moves by more from day to day."""
_LOWEST_VOLATILITY = 2


@dataclass(frozen=True)
class FactorKind:
    """Unless a kind says otherwise, it moves by its simple return, and a shock is a percentage."""

    name: ClassVar[str]
    absolute: ClassVar[bool] = False
    """Whether it moves by differences, and so may be zero or negative."""
    may_lapse: ClassVar[bool] = False
    """Whether it may be without a level on some of its days."""
    checked_as: ClassVar[Kind] = Kind.LEVELS
    """Yields and volatilities jump in ways that would be suspect in a price."""
    in_currency: ClassVar[bool] = False
    """Whether its levels are amounts of a position's currency."""

    @property
    def read_as(self) -> Kind:
        """What a document's inputs call its series."""
        return Kind.LEVELS if self.absolute else Kind.PRICES

    def shock(self, name: str, size: float, unit: str, level: float) -> float:
        """The move that a shock stands for. `unit` is %, bp or empty, and `level` is today's."""
        if unit != "%":
            raise InputError.of("stress.needs-percentage", name=name)
        if size < -100:
            raise InputError.of("stress.below-zero", name=name)
        return size / 100

    def check_units(self, levels: FloatArray) -> str | None:
        """The code of a warning, if the levels up to today seem to be in another unit."""
        return None

    def may_rest(self, level: float) -> bool:
        """Whether a sound series can stay at this level for weeks."""
        return False


class Price(FactorKind):
    name, checked_as, in_currency = "price", Kind.PRICES, True

    def may_rest(self, level: float) -> bool:
        return level == 1  # A money-market fund's.


class AbsolutePrice(FactorKind):
    """A future's price, where that may cross zero."""

    name, absolute, in_currency = "price", True, True

    def shock(self, name: str, size: float, unit: str, level: float) -> float:
        return size * {"": 1.0, "bp": 0.01, "%": abs(level) / 100}[unit]


class ExchangeRate(FactorKind):
    name, checked_as = "fx", Kind.PRICES

    def shock(self, name: str, size: float, unit: str, level: float) -> float:
        if unit != "%" or size <= -100:
            raise InputError.of("stress.bad-fx-shock", name=name)
        return size / 100


class InterestRate(FactorKind):
    """A yield, in percent."""

    name, absolute = "rate", True

    def shock(self, name: str, size: float, unit: str, level: float) -> float:
        if unit != "bp":
            raise InputError.of("stress.needs-basis-points", name=name)
        return size / 100

    def check_units(self, levels: FloatArray) -> str | None:
        recent = levels[-_RECENT:]
        steps, is_low = np.diff(recent), np.abs(recent).max() < _HIGHEST_FRACTION
        if recent[-1] > HIGHEST_YIELD:
            return "book.price-for-yield"
        is_fraction = is_low and steps.any() and steps.std() < _FRACTIONS_STEP
        return "book.fraction-for-yield" if is_fraction else None

    def may_rest(self, level: float) -> bool:
        return abs(level) <= _HIGHEST_FRACTION  # A central bank holds it at its floor.


class Tenor(InterestRate):
    """One of a curve's yields."""

    may_lapse = True


class WholeCurve(InterestRate):
    """Its units are checked with its quotes."""

    def check_units(self, levels: FloatArray) -> str | None:
        return None


class CreditSpread(InterestRate):
    """Over a curve, in percent."""

    name = "spread"

    def check_units(self, levels: FloatArray) -> str | None:
        return super().check_units(levels) and "book.spread-not-in-percent"


class Volatility(FactorKind):
    """In percent a year."""

    name = "volatility"

    def check_units(self, levels: FloatArray) -> str | None:
        return "book.low-volatility" if levels[-1] < _LOWEST_VOLATILITY else None


PRICE, ABSOLUTE_PRICE, FX = Price(), AbsolutePrice(), ExchangeRate()
RATE, TENOR, CURVE, SPREAD = InterestRate(), Tenor(), WholeCurve(), CreditSpread()
VOLATILITY = Volatility()

CLASSES = tuple(each.name for each in (PRICE, RATE, SPREAD, FX, VOLATILITY))
"""The classes of risk, in the order in which they are shown."""
