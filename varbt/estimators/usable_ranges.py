"""Which of a window's highs and lows can be believed. The close stands in for the others."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from varbt.core.arrays import BoolArray, FloatArray, IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.windows import Windows, padded
from varbt.distributions import Note
from varbt.estimators.early_ranges import belong_to_next_day
from varbt.estimators.memory_weights import memory_of

# A usual range is about 1.6 times the closes' volatility, which no misprinted high can disturb.
_NARROWEST, _WIDEST = 0.1, 10
_NARROW, _SPELL = 0.6, 5
"""One day can be this narrow, but so many in a row are a vendor's filler."""
_FEWEST = 30
"""Fewer ranges than this cannot be put on the closes' scale."""


@dataclass(frozen=True, eq=False)
class UsableRanges:
    """The days of each window whose range is used."""

    usable: BoolArray
    sizes: FloatArray
    """Each day's range, scaled to the mean absolute return of those days; or else that return."""
    n: IntArray
    """The windows' number of days."""
    early: BoolArray
    """Whether the window's ranges belong to the next day, so that none is used."""

    @cached_property
    def unusable(self) -> IntArray:
        """The number of days on which the close stands in."""
        return self.n - np.count_nonzero(self.usable, axis=1)

    @property
    def absent(self) -> BoolArray:
        """Whether the window does without ranges altogether."""
        return self.unusable == self.n

    @property
    def notes(self) -> tuple[Note, ...]:
        absent, fault = self.absent, Diagnostic("phrase.bad-range")
        some = Diagnostic("phrase.close-stands-in", fault=fault)
        last = self.usable[np.arange(len(self.usable)), self.n - 1]
        faulty = absent & ~self.early
        return (
            Note(Diagnostic("method.unusable-ranges", close=some), (self.unusable > 0) & ~absent),
            Note(Diagnostic("method.last-range-unusable"), ~last & ~absent),
            Note(Diagnostic("method.no-usable-range", fault=fault), faulty, fallback=True),
            Note(Diagnostic("method.ranges-of-next-day"), self.early, fallback=True),
        )


def usable_ranges(windows: Windows) -> UsableRanges:
    """Sort the ranges of windows that have them."""
    return windows.shared("usable ranges", lambda: _sorted_out(windows))


def _sorted_out(windows: Windows) -> UsableRanges:
    ranges, moves = np.array(windows.ranges, order="C"), np.abs(windows.losses)
    evening = np.ascontiguousarray(memory_of(windows.losses.T).sigma[1:].T)
    usable = (ranges > _NARROWEST * evening) & (ranges < _WIDEST * evening + 2 * moves)
    usable &= ~_in_spells(padded(~(ranges > _NARROW * evening), windows.lengths))
    # A range that three days share was filled forward.
    usable[:, 2:] &= (ranges[:, 2:] != ranges[:, 1:-1]) | (ranges[:, 2:] != ranges[:, :-2])
    enough = np.count_nonzero(usable & (moves > 0), axis=1) >= np.minimum(_FEWEST, windows.n / 2)
    usable &= enough[:, None]
    early = belong_to_next_day(ranges, moves, usable)
    usable &= ~early[:, None]
    sizes = np.where(usable, matched(windows, ranges, moves, usable), moves)
    return UsableRanges(usable, sizes, windows.n, early)


def _in_spells(days: BoolArray) -> BoolArray:
    """Those of each row's `days` that lie in a run of at least `_SPELL`."""
    count, found = days.shape[1] - _SPELL + 1, np.zeros_like(days)
    starts = np.logical_and.reduce([days[:, lag : lag + count] for lag in range(_SPELL)])
    for lag in range(_SPELL):
        found[:, lag : lag + count] |= starts
    return found


def matched(
    windows: Windows, values: FloatArray, target: FloatArray, days: BoolArray
) -> FloatArray:
    """`values`, scaled so that each row has the sum of `target` over these days."""
    found, wanted = (windows.sum_of(np.where(days, each, 0)) for each in (values, target))
    return values * np.divide(wanted, found, out=np.ones_like(found), where=found > 0)[:, None]
