"""Windows of scenario losses and their outcomes, as the arrays that a worker is sent."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from varbt.core.arrays import FloatArray
from varbt.core.errors import MethodError
from varbt.core.windows import Members, Rescale, Windows, padded
from varbt.portfolio.parts import (
    MemberParts,
    Parts,
    member_moves,
    portfolio_losses,
    running_sums,
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Scenarios(ABC):
    """The periods of a series or of a book. A slice of it is all that a worker is sent."""

    overlap: bool = False
    zero_mean: bool = False

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def __getitem__(self, days: slice) -> Self: ...

    @abstractmethod
    def outcomes(self, ends: range, horizon: int) -> FloatArray:
        """The loss over the `horizon` periods that follow each window."""

    @abstractmethod
    def _windows(self, ends: range, length: int, step: int) -> Windows:
        """The losses over every run of `step` periods within each window."""

    @abstractmethod
    def parts(self, length: int, step: int) -> Parts | None:
        """The latest window's losses over `step` periods, by part; None for a single series."""

    def classes(self, length: int, step: int) -> Parts | None:
        """The same by class of risk; None unless it is a book."""
        return None

    @property
    def can_grow(self) -> bool:
        """Whether it gives `growing_windows`."""
        return False

    def growing_windows(self, ends: range, seed: int) -> Windows:
        """The windows from the first period to each of `ends`, as one batch."""
        raise NotImplementedError

    def windows(self, ends: range, length: int, horizon: int, seed: int) -> Windows:
        """The windows of `length` losses that stop just before each of `ends`."""
        shared = partial(replace, seed=seed, zero_mean=self.zero_mean)

        def overlapping() -> Windows:
            if length <= horizon:
                raise MethodError.of("method.overlap-needs-longer-window", horizon=horizon)
            return shared(self._windows(ends, length, horizon))

        return shared(
            self._windows(ends, length, 1),
            horizon=horizon,
            overlapping=overlapping if self.overlap and horizon > 1 else None,
        )

    def latest(self, length: int, horizon: int = 1, seed: int = 0) -> Windows:
        """The window that ends with the last period."""
        return self.windows(range(len(self), len(self) + 1), length, horizon, seed)


@dataclass(frozen=True, eq=False)
class SeriesScenarios(Scenarios):
    """A series of losses, with its members' if it is a portfolio."""

    losses: FloatArray
    loss_sign: int | None = -1
    weights: FloatArray | None = None
    member_losses: FloatArray | None = None
    """Of shape (members, days)."""
    ranges: FloatArray | None = None
    names: Sequence[str] = ()
    """The members'."""

    def __len__(self) -> int:
        return len(self.losses)

    def __getitem__(self, days: slice) -> Self:
        return replace(
            self,
            losses=self.losses[days],
            member_losses=None if self.member_losses is None else self.member_losses[:, days],
            ranges=None if self.ranges is None else self.ranges[days],
        )

    def outcomes(self, ends: range, horizon: int) -> FloatArray:
        return self.losses[np.array(ends)[:, None] + np.arange(horizon)].sum(axis=1)

    @property
    def can_grow(self) -> bool:
        return self.weights is None

    def growing_windows(self, ends: range, seed: int) -> Windows:
        lengths = np.array(ends)

        def grow(values: FloatArray) -> FloatArray:
            return padded(np.broadcast_to(values[: ends[-1]], (len(ends), ends[-1])), lengths)

        return Windows(
            grow(self.losses),
            seed=seed,
            loss_sign=self.loss_sign,
            ranges=None if self.ranges is None else grow(self.ranges),
            zero_mean=self.zero_mean,
            lengths=lengths,
        )

    def parts(self, length: int, step: int) -> Parts | None:
        if self.weights is None or self.member_losses is None:
            return None
        losses = self.member_losses[:, -length:]
        return MemberParts(self.names, self.weights, losses, self.loss_sign, step)

    def _windows(self, ends: range, length: int, step: int) -> Windows:
        part = self[ends[0] - length : ends[-1]]._summed(step)

        def slide(losses: FloatArray) -> FloatArray:
            return sliding_window_view(losses, length - step + 1, axis=-1)[..., :: ends.step, :]

        members = None
        if part.weights is not None and part.member_losses is not None:
            combined = np.zeros_like(part.losses)
            for weight, losses in zip(part.weights, part.member_losses, strict=True):
                combined += weight * losses
            each = slide(part.member_losses).swapaxes(0, 1)
            members = Members(part.weights, each, Windows(slide(combined)))
        return Windows(
            slide(part.losses),
            loss_sign=self.loss_sign,
            members=members,
            history=part.losses if ends.step == 1 else None,
            ranges=None if part.ranges is None else slide(part.ranges),
            repriced=partial(part._rebalanced, length - step + 1, ends.step) if members else None,
        )

    def _summed(self, step: int) -> Self:
        """The losses over every run of `step` periods."""
        if step == 1:
            return self
        members = None if self.member_losses is None else running_sums(self.member_losses, step)
        losses = running_sums(self.losses, step)
        return replace(self, losses=losses, member_losses=members, ranges=None)

    def _rebalanced(self, length: int, stride: int, rescale: Rescale) -> FloatArray:
        assert self.member_losses is not None and self.weights is not None
        moves = member_moves(self.member_losses, self.loss_sign)
        firsts = range(0, len(moves) - length + 1, stride)
        gains = [np.vecdot(rescale(moves[day : day + length]), self.weights) for day in firsts]
        return portfolio_losses(np.array(gains), self.loss_sign)
