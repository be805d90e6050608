"""Cutting a run of forecasts into self-contained pieces of work."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from varbt.core.arrays import IntArray
from varbt.core.progress import tracked
from varbt.core.windows import Refits, Windows
from varbt.portfolio.scenarios import Scenarios

_MOST_WINDOWS = 256
_MOST_VALUES = 2**18
"""Losses in a batch: few enough that its arrays stay in the processor's cache."""


@dataclass(frozen=True, eq=False)
class Chunk:
    """Consecutive forecasts, with just the losses that they need."""

    history: Scenarios
    ends: range
    """Where each forecast's window stops, exclusive, in `history`."""
    length: int | None
    """The window's length; None for one that grows."""
    refits: range | None = None
    """Where the windows stop that these forecasts take held parameters from."""

    def batches(self, horizon: int, seed: int) -> Iterator[tuple[range, Windows]]:
        """The windows in batches of equal length, each with its ends."""
        held: tuple[range, Windows] | None = None
        batches = [self.ends] if self.length else [range(end, end + 1) for end in self.ends]
        for ends in tracked(batches, len(batches), "Forecasting"):
            windows = self.history.windows(ends, self.length or ends[0], horizon, seed)
            if self.refits is not None:
                index: IntArray = (np.array(ends) - self.refits.start) // self.refits.step
                used = self.refits[index[0] : index[-1] + 1]
                if held is None or held[0] != used:
                    held = used, self.history.windows(used, self.length or used[0], horizon, seed)
                windows = replace(windows, refits=Refits(held[1], index - index[0]))
            yield ends, windows

    def unequal_batches(self, seed: int) -> Iterator[tuple[range, Windows]]:
        """The windows in batches of unequal length, for a horizon of one period.

        There are none unless the windows grow, over a single series, and each has its own fit.
        """
        history, ends = self.history, self.ends
        if self.length or self.refits is not None:
            return
        if history.can_grow:
            size = max(2 * _MOST_VALUES // ends[-1], 1)
            batches = [ends[first : first + size] for first in range(0, len(ends), size)]
            for some in tracked(batches, len(batches), "Forecasting"):
                yield some, history.growing_windows(some, seed)


def cut(
    history: Scenarios, ends: range, length: int | None, horizon: int = 1, refit_every: int = 1
) -> Iterator[Chunk]:
    """Chunks for the forecasts at `ends`. Their bounds do not depend on where they will run."""
    size = _size(length)
    for first in range(0, len(ends), size):
        some = ends[first : first + size]
        refits = ends[first - first % refit_every : first + size : refit_every]
        start = refits[0] - length if length else 0
        yield Chunk(
            history[start : some[-1] + horizon],
            _shift(some, start),
            length,
            _shift(refits, start) if refit_every > 1 else None,
        )


def count_chunks(forecasts: int, length: int | None) -> int:
    """How many chunks `cut` gives."""
    return -(-forecasts // _size(length))


def _size(length: int | None) -> int:
    return max(min(_MOST_WINDOWS, _MOST_VALUES // length), 1) if length else _MOST_WINDOWS // 4


def _shift(ends: range, start: int) -> range:
    return range(ends.start - start, ends.stop - start, ends.step)


def keep_freed_pages() -> None:
    """Spare the batches that follow their page faults.

    Every batch makes and frees arrays of a few MB. glibc hands those back to the system, and faults
    their pages in again, until a larger block has been freed. This one is never touched.
    """
    np.empty(30 * 2**20, np.uint8)
