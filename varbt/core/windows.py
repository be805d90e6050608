"""A batch of windows of losses: what every method is given."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from varbt.core.arrays import BoolArray, FloatArray, IntArray
from varbt.core.errors import MethodError

T = TypeVar("T")
Array = TypeVar("Array", bound=NDArray[Any])

STALE_SHARE = 0.2
"""With more zero returns than this, a t likelihood is unbounded or close to it."""

ROUNDING = 1e-10
"""Differences below this share of a window's largest value are rounding noise, and so ties."""

Rescale = Callable[[FloatArray], FloatArray]
"""Makes new market moves of one window's. Both have the shape (length, series), and hold simple
returns, or plain changes for a yield or another series that may cross zero."""


@dataclass(frozen=True, eq=False)
class Members:
    """The members of a portfolio, over the same windows."""

    weights: FloatArray
    losses: FloatArray
    """Each member's own losses, as a view of shape (windows, members, length)."""
    combined: Windows
    """The weighted sum of those losses. Its variance is w′Σw, with no matrix built."""
    subsets: tuple[Windows, BoolArray] | None = None
    """Where each window is some of one portfolio's members: theirs, and which each one holds."""


@dataclass(frozen=True, eq=False)
class Refits:
    """The windows on which slow models are fitted, when that is not done for every forecast."""

    windows: Windows
    index: IntArray
    """For each window of the batch, the row of `windows` whose parameters it uses."""


class Repricings(NamedTuple):
    """What shows the curvature of a book with options. Each has a row for each window."""

    overlapping: FloatArray
    """Its losses over the horizon."""
    linear: FloatArray
    """Its daily losses, with each option replaced by its delta and its vega."""
    linear_overlapping: FloatArray


@dataclass(frozen=True, eq=False)
class Windows:
    """Windows, one per row, each in time order.

    A method must treat each row on its own, and draw the same random numbers for every row.
    They are of equal length, except for those of varbt's own methods that can do without.
    """

    rows: FloatArray
    horizon: int = 1
    seed: int = 0
    loss_sign: int | None = -1
    """What turns a loss into a log return, −1 or 1; None if losses are amounts, which add up."""
    members: Members | None = None
    refits: Refits | None = None
    history: FloatArray | None = None
    """The series that the rows slide over, one step at a time, if they do."""
    ranges: FloatArray | None = None
    """Each period's ln(high / low), shaped like `rows`. NaN where the file gives no number."""
    zero_mean: bool = False
    """Whether the forecast must carry no mean."""
    overlapping: Callable[[], Windows] | None = None
    """Under `--scaling overlap`: each window's overlapping losses over the horizon."""
    repriced: Callable[[Rescale], FloatArray] | None = None
    """For a book or a portfolio: the losses, shaped like `rows`, under rescaled market moves."""
    lengths: IntArray | None = None
    """Each window's length, if they differ. Its row then ends in zeros, which are no losses."""
    repricings: Callable[[int], Repricings] | None = None
    """For a book with options, given a horizon. varbt applies them after a method has answered."""
    _shared: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    @property
    def count(self) -> int:
        """The number of windows."""
        return self.rows.shape[0]

    @property
    def length(self) -> int:
        """The number of losses in each window."""
        if self.lengths is not None:
            raise ValueError("these windows have no common length")
        return self.rows.shape[1]

    @cached_property
    def n(self) -> IntArray:
        """The number of losses: one entry per window, or one for all."""
        return np.array([self.length]) if self.lengths is None else self.lengths

    @cached_property
    def groups(self) -> list[tuple[slice, int]]:
        """The rows that each entry of `n` stands for, with that entry."""
        if self.lengths is None:
            return [(slice(None), self.length)]
        return [(slice(row, row + 1), n) for row, n in enumerate(self.lengths.tolist())]

    def length_of(self, row: int) -> int:
        """The number of losses in one window."""
        return self.length if self.lengths is None else int(self.lengths[row])

    def by_length(
        self, compute: Callable[[FloatArray], FloatArray], values: FloatArray
    ) -> FloatArray:
        """`compute` on rows of `values` that are cut to their windows' length, one result a row.

        Even zeros change the order of a sum's terms, and so every sum along a row comes here.
        """
        return np.concatenate([compute(values[rows, :n]) for rows, n in self.groups])

    def sum_of(self, values: FloatArray) -> FloatArray:
        """The sum over each window's days."""
        return self.by_length(partial(np.add.reduce, axis=1), values)

    def mean_of(self, values: FloatArray) -> FloatArray:
        """The mean over each window's days."""
        return self.sum_of(values) / self.n

    def std_of(self, values: FloatArray, ddof: int = 0) -> FloatArray:
        """The standard deviation over each window's days, with divisor n − `ddof`."""
        squares = values - self.mean_of(values)[:, None]
        squares *= squares
        return np.sqrt(self.sum_of(squares) / (self.n - ddof))

    @cached_property
    def losses(self) -> FloatArray:
        """The losses, of shape (count, length).

        They are contiguous, because numpy sums a strided view in an order that depends on the
        number of rows, and a forecast must not depend on its batch even in the last digit.
        """
        losses = np.ascontiguousarray(self.rows).view()
        losses.flags.writeable = False
        return losses

    @cached_property
    def mean(self) -> FloatArray:
        """The mean loss."""
        return self.mean_of(self.losses)

    @cached_property
    def sigma(self) -> FloatArray:
        """The sample standard deviation, with divisor n − 1."""
        return self.std_of(self.losses, ddof=1)

    @cached_property
    def extreme(self) -> FloatArray:
        """The largest absolute loss."""
        return np.maximum(self.losses.max(axis=1), -self.losses.min(axis=1))

    @cached_property
    def flat(self) -> BoolArray:
        """Whether the window has no variance."""
        return self.sigma <= ROUNDING * self.extreme

    @cached_property
    def zeros(self) -> IntArray:
        """The number of losses that are exactly 0."""
        return self.n - (self.losses != 0).sum(axis=1)

    @cached_property
    def stale(self) -> BoolArray:
        """Whether too many returns are zero for a t likelihood."""
        return self.zeros > STALE_SHARE * self.n

    @cached_property
    def centred(self) -> Windows:
        """The same windows, each less its mean. So are a portfolio's members."""
        members = self.members
        if members is not None:
            each = np.ascontiguousarray(members.losses)
            each = each - each.mean(axis=2, keepdims=True)
            members = replace(members, losses=each, combined=members.combined.centred)
        rows = padded(self.losses - self.mean[:, None], self.lengths)
        return replace(self, rows=rows, members=members, history=None)

    def last(self, days: int) -> Windows:
        """Just the losses of each window's last `days` periods, or of all that it has."""
        if self.lengths is None:
            return Windows(self.rows[:, -days:])
        lengths = np.minimum(self.lengths, min(days, self.rows.shape[1]))
        columns = (self.lengths - lengths)[:, None] + np.arange(lengths.max())
        return Windows(np.take_along_axis(self.rows, columns, axis=1), lengths=lengths)

    def only(self, rows: IntArray) -> Windows:
        """Some of the windows."""
        members, repriced, repricings = self.members, self.repriced, self.repricings
        if members is not None:
            subsets = members.subsets and (members.subsets[0], members.subsets[1][rows])
            members = Members(
                members.weights, members.losses[rows], members.combined.only(rows), subsets
            )
        return Windows(
            self.rows[rows],
            self.horizon,
            self.seed,
            self.loss_sign,
            members,
            ranges=None if self.ranges is None else self.ranges[rows],
            zero_mean=self.zero_mean,
            repriced=None if repriced is None else lambda rescale: repriced(rescale)[rows],
            lengths=None if self.lengths is None else self.lengths[rows],
            repricings=repricings
            and (lambda days: Repricings(*(e[rows] for e in repricings(days)))),
        )

    def require(self, length: int) -> None:
        """Give up on windows shorter than `length`."""
        if (shortest := self.n.min()) < length:
            raise MethodError.of("method.window-too-short", length=length, shortest=shortest)

    def shared(self, key: Hashable, compute: Callable[[], T]) -> T:
        """The result of `compute`, worked out once for all the methods that ask with this key."""
        if key not in self._shared:
            self._shared[key] = compute()
        return self._shared[key]

    def largest(self, k: int) -> FloatArray:
        """The k largest losses of each window, in rising order. −∞ stands for any it lacks."""
        known = self._shared.get("largest")
        if known is None or known.shape[1] < k:
            known = self._shared["largest"] = self._select(k)
        return known[:, known.shape[1] - k :]

    def _select(self, k: int) -> FloatArray:
        rows, width = padded(self.rows, self.lengths, -np.inf), self.rows.shape[1]
        if self.history is not None and self.count > 1 and 4 * k <= width - self.count + 1:
            return _largest_of_sliding(self.history, self.length, k)
        if 4 * k > width:
            return np.sort(rows, axis=1)
        return np.sort(np.partition(rows, -k, axis=1)[:, -k:], axis=1)


def padded(rows: Array, lengths: IntArray | None, filler: float = 0) -> Array:
    """`rows`, with `filler` after each one's length, if they have lengths."""
    if lengths is None:
        return rows
    filled, shortest = rows.copy(), lengths.min()
    filled[:, shortest:][np.arange(shortest, rows.shape[1]) >= lengths[:, None]] = filler
    return filled


def _largest_of_sliding(history: FloatArray, length: int, k: int) -> FloatArray:
    """The k largest of every window, from a single sort of the few values that can be among them.

    All the windows hold the days from the last one's start to the first one's end. Only the k
    largest of those days, and any other day that beats one of them, are candidates.
    """
    count = len(history) - length + 1
    common = slice(count - 1, length)
    best = np.argpartition(history[common], -k)[-k:] + common.start
    wanted = history > history[best[0]]
    wanted[best] = True
    days = np.flatnonzero(wanted)
    days = days[np.argsort(history[days])]

    # The answer changes only when a candidate enters or leaves, so work it out only then.
    changes = np.zeros(count, dtype=bool)
    changes[0] = True
    changes[days[days < count - 1] + 1] = True
    changes[days[days >= length] - length + 1] = True
    starts = np.flatnonzero(changes)[:, None]
    inside = (days >= starts) & (days < starts + length)
    held = np.flatnonzero(inside)
    ends = held.searchsorted(len(days) * np.arange(1, len(starts) + 1))
    top = history[days][held[ends[:, None] + np.arange(-k, 0)] % len(days)]
    return top.take(changes.cumsum() - 1, axis=0)
