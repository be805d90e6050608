"""The levels of risk factors on a day. A scenario and a shock are both a shifted market."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple, cast

import numpy as np

from varbt.core.arrays import BoolArray, DateArray, FloatArray, IntArray
from varbt.marketdata.tenors import filled_moves
from varbt.pricing.discount_curves import DiscountCurve, Quoting, build_curve, flat_curve

WORST_RETURN = -0.99
"""A rescaled return must leave a price above zero."""


class Tenors(NamedTuple):
    """What turns the columns that follow a curve's own into discount factors."""

    months: tuple[float, ...]
    quoting: Quoting

    def after(self, column: int) -> slice:
        return slice(column + 1, column + 1 + len(self.months))


@dataclass(frozen=True, eq=False, slots=True)
class Market:
    """The market of one day; or of several days or scenarios, along a first axis."""

    levels: FloatArray
    """A column for each risk factor. The first is a level of 1 that never moves.

    A tenor is NaN on a day when it is not quoted."""
    day: DateArray
    absolute: BoolArray
    """Which factors move by differences. The others move by simple returns."""
    curves: Mapping[int, Tenors] = field(default_factory=dict)
    weekdays: int = 0
    """The time that passes in its scenarios, for the products that heed that."""

    def __len__(self) -> int:
        return len(self.levels)

    def __getitem__(self, days: int | slice) -> "Market":
        return Market(self.levels[days], self.day[days], self.absolute, self.curves, self.weekdays)

    def __iter__(self) -> Iterator["Market"]:
        return map(self.__getitem__, range(len(self)))

    @property
    def today(self) -> np.datetime64:
        """The day of one day's market."""
        return cast(np.datetime64, self.day[()])

    def level(self, factors: IntArray) -> FloatArray:
        """Some of the levels, with each day's together in memory, as indexing would not give."""
        return self.levels.take(factors, axis=-1)

    def years_to(self, days: DateArray) -> FloatArray:
        """Calendar days over 365."""
        return (days - self.day[..., None]).astype(float) / 365

    def curve(self, column: int, moves: FloatArray | None = None) -> DiscountCurve:
        """One day's curve, built again under each row of `moves`. Column 0 discounts nothing."""
        if not column:
            return flat_curve()
        tenors, day = self.curves[column], self.today
        yields = self.levels[..., tenors.after(column)]
        if moves is not None:
            yields = yields + moves[:, tenors.after(column)]
        kept = _day_curve if yields.ndim == 1 else _scenario_curves
        return kept(day, tenors, yields.shape, yields.tobytes())

    def log_discounts(
        self, curves: IntArray, years: FloatArray, moves: FloatArray | None = None
    ) -> FloatArray:
        """Those of each position's curve, at its own time."""
        if not curves.any():
            return np.zeros(len(curves))
        if self.day.ndim:
            days = zip(self, np.broadcast_to(years, (len(self), len(curves))), strict=True)
            return np.array([each.log_discounts(curves, times) for each, times in days])
        found = np.zeros((*(self.levels if moves is None else moves).shape[:-1], len(curves)))
        for column in np.unique(curves[curves > 0]).tolist():
            own = curves == column
            found[..., own] = self.curve(column, moves).log_discounts(years[own])
        return found

    def moves_to(self, later: "Market") -> FloatArray:
        """Each factor's simple return or difference."""
        moves = later.levels - self.levels
        return self.filled(np.divide(moves, self.levels, out=moves, where=~self.absolute))

    def filled(self, moves: FloatArray) -> FloatArray:
        """In these rows of moves, give each tenor without one that of its curve's others."""
        for column, tenors in self.curves.items():
            own = tenors.after(column)
            moves[:, own] = filled_moves(moves[:, own], np.array(tenors.months))
        return moves

    def moves(self, step: int = 1) -> FloatArray:
        """Those over every run of `step` of its days."""
        return self[:-step].moves_to(self[step:])

    def shifted(self, moves: FloatArray) -> "Market":
        """One day's market under moves of shape (scenarios, factors). No time passes."""
        return replace(self, levels=self.levels + moves * np.where(self.absolute, 1, self.levels))

    def possible(self, moves: FloatArray) -> FloatArray:
        """Rescaled moves, kept from taking a price to zero."""
        floor = np.where(self.absolute, -np.inf, WORST_RETURN)
        return np.ascontiguousarray(np.maximum(moves, floor))


def _built(
    day: np.datetime64, tenors: Tenors, shape: tuple[int, ...], yields: bytes
) -> DiscountCurve:
    quotes = np.frombuffer(yields).reshape(shape)
    return build_curve(day, np.array(tenors.months), quotes, tenors.quoting)


# Every product, and every block of positions, asks for the same curves.
_day_curve, _scenario_curves = lru_cache(1024)(_built), lru_cache(16)(_built)
