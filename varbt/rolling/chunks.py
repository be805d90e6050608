"""Cutting a run of forecasts into self-contained pieces of work."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from varbt.arrays import FloatArray, IntArray
from varbt.windows import Members, Refits, Windows

_MOST_WINDOWS = 256
_MOST_VALUES = 2**18
"""Losses in a batch: few enough that its arrays stay in the processor's cache."""


@dataclass(frozen=True, eq=False)
class History:
    """A series of losses, with its members' if it is a portfolio."""

    losses: FloatArray
    loss_sign: int | None = -1
    weights: FloatArray | None = None
    member_losses: FloatArray | None = None
    """Of shape (members, days)."""

    def __getitem__(self, days: slice) -> "History":
        members = None if self.member_losses is None else self.member_losses[:, days]
        return replace(self, losses=self.losses[days], member_losses=members)

    def windows(self, ends: range, length: int, horizon: int, seed: int) -> Windows:
        """The windows of `length` losses that stop just before each of `ends`."""
        part = self[ends[0] - length : ends[-1]]

        def slide(losses: FloatArray) -> FloatArray:
            return sliding_window_view(losses, length, axis=-1)[..., :: ends.step, :]

        members = None
        if part.weights is not None and part.member_losses is not None:
            combined = np.zeros_like(part.losses)
            for weight, losses in zip(part.weights, part.member_losses, strict=True):
                combined += weight * losses
            each = slide(part.member_losses).swapaxes(0, 1)
            members = Members(part.weights, each, Windows(slide(combined)))
        return Windows(
            slide(part.losses),
            horizon,
            seed,
            self.loss_sign,
            members,
            history=part.losses if ends.step == 1 else None,
        )

    def outcomes(self, ends: range, horizon: int) -> FloatArray:
        """The loss over the `horizon` periods that follow each window."""
        return self.losses[np.array(ends)[:, None] + np.arange(horizon)].sum(axis=1)


@dataclass(frozen=True, eq=False)
class Chunk:
    """Consecutive forecasts, with just the losses that they need."""

    history: History
    ends: range
    """Where each forecast's window stops, exclusive, in `history`."""
    length: int | None
    """The window's length; None for one that grows."""
    refits: range | None = None
    """Where the windows stop that these forecasts take held parameters from."""

    def batches(self, horizon: int, seed: int) -> Iterator[tuple[range, Windows]]:
        """The windows in batches of equal length, each with its ends."""
        held: tuple[range, Windows] | None = None
        for ends in [self.ends] if self.length else [range(end, end + 1) for end in self.ends]:
            windows = self.history.windows(ends, self.length or ends[0], horizon, seed)
            if self.refits is not None:
                index: IntArray = (np.array(ends) - self.refits.start) // self.refits.step
                used = self.refits[index[0] : index[-1] + 1]
                if held is None or held[0] != used:
                    held = used, self.history.windows(used, self.length or used[0], horizon, seed)
                windows = replace(windows, refits=Refits(held[1], index - index[0]))
            yield ends, windows


def cut(
    history: History, ends: range, length: int | None, horizon: int = 1, refit_every: int = 1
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
