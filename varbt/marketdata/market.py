"""The levels of risk factors on a day. A scenario and a shock are both a shifted market."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from varbt.core.arrays import BoolArray, DateArray, FloatArray, IntArray

WORST_RETURN = -0.99
"""A rescaled return must leave a price above zero."""


@dataclass(frozen=True, eq=False, slots=True)
class Market:
    """The market of one day; or of several days or scenarios, along a first axis."""

    levels: FloatArray
    """A column for each risk factor. The first is a level of 1 that never moves."""
    day: DateArray
    absolute: BoolArray
    """Which factors move by differences. The others move by simple returns."""

    def __len__(self) -> int:
        return len(self.levels)

    def __getitem__(self, days: int | slice) -> "Market":
        return Market(self.levels[days], self.day[days], self.absolute)

    def __iter__(self) -> Iterator["Market"]:
        return map(self.__getitem__, range(len(self)))

    def level(self, factors: IntArray) -> FloatArray:
        """Some of the levels, with each day's together in memory, as indexing would not give."""
        return self.levels.take(factors, axis=-1)

    def years_to(self, days: DateArray) -> FloatArray:
        """Calendar days over 365."""
        return (days - self.day[..., None]).astype(float) / 365

    def moves_to(self, later: "Market") -> FloatArray:
        """Each factor's simple return or difference."""
        moves = later.levels - self.levels
        return np.divide(moves, self.levels, out=moves, where=~self.absolute)

    def moves(self, step: int = 1) -> FloatArray:
        """Those over every run of `step` of its days."""
        return self[:-step].moves_to(self[step:])

    def shifted(self, moves: FloatArray) -> "Market":
        """One day's market under moves of shape (scenarios, factors). No time passes."""
        levels = self.levels + moves * np.where(self.absolute, 1, self.levels)
        return Market(levels, self.day, self.absolute)

    def possible(self, moves: FloatArray) -> FloatArray:
        """Rescaled moves, kept from taking a price to zero."""
        floor = np.where(self.absolute, -np.inf, WORST_RETURN)
        return np.ascontiguousarray(np.maximum(moves, floor))
