"""One window's losses, split among a portfolio's members or a book's positions."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from varbt.core.arrays import BoolArray, FloatArray
from varbt.core.windows import Members, Rescale, Windows
from varbt.marketdata.market import WORST_RETURN

_BLOCK = 128


@dataclass(frozen=True, eq=False)
class Parts(ABC):
    """There may be too many to hold at once, so they are asked for a block at a time."""

    names: Sequence[str]

    def blocks(self) -> list[range]:
        """The parts' numbers, in blocks."""
        every = range(len(self.names))
        return [every[first : first + _BLOCK] for first in every[::_BLOCK]]

    @abstractmethod
    def losses(self, some: range) -> FloatArray:
        """Their losses in each scenario, (parts, scenarios), in a form that adds up."""

    def linear(self, some: range) -> FloatArray:
        """Their losses as `normal` and `student-t` add them up."""
        return self.losses(some)

    @abstractmethod
    def apart(self, some: range) -> tuple[Windows, Windows]:
        """A window for each of them alone, and one for the whole without each."""


@dataclass(frozen=True, eq=False)
class MemberParts(Parts):
    """A portfolio's members. Simple returns add up across them, and log returns over days."""

    weights: FloatArray
    own_losses: FloatArray
    """Each member's one-period losses, (members, length)."""
    loss_sign: int | None
    step: int
    _moves: dict[Rescale | None, FloatArray] = field(default_factory=dict)

    def losses(self, some: range) -> FloatArray:
        return running_sums((self.loss_sign or -1) * self._gains(some, None), self.step)

    def linear(self, some: range) -> FloatArray:
        return self.weights[some, None] * self._each.rows[some]

    def apart(self, some: range) -> tuple[Windows, Windows]:
        def rest(rescale: Rescale | None) -> FloatArray:
            own = self._gains(some, rescale)
            return np.vecdot(self._moves[rescale], self.weights) - own

        own, linear = np.equal.outer(some, np.arange(len(self.names))), self.linear(some)
        whole = np.vecdot(self._each.losses.T, self.weights)
        return (
            self._windows(partial(self._gains, some), linear, own),
            self._windows(rest, whole - linear, ~own),
        )

    @cached_property
    def _each(self) -> Windows:
        return Windows(running_sums(self.own_losses, self.step))

    def _gains(self, some: range, rescale: Rescale | None) -> FloatArray:
        if rescale not in self._moves:
            moves = member_moves(self.own_losses, self.loss_sign)
            self._moves[rescale] = moves if rescale is None else rescale(moves)
        return self.weights[some, None] * self._moves[rescale].T[some]

    def _windows(
        self, gains: Callable[[Rescale | None], FloatArray], linear: FloatArray, held: BoolArray
    ) -> Windows:
        def losses(rescale: Rescale | None) -> FloatArray:
            return running_sums(portfolio_losses(gains(rescale), self.loss_sign), self.step)

        subsets = self._each, held & (self.weights != 0)
        members = Members(np.ones(1), linear[:, None], Windows(linear), subsets)
        return Windows(losses(None), loss_sign=self.loss_sign, members=members, repriced=losses)


def running_sums(losses: FloatArray, step: int) -> FloatArray:
    """The sums of every run of `step` periods, along the last axis."""
    count = losses.shape[-1] - step + 1
    return np.asarray(sum(losses[..., day : day + count] for day in range(step)))


def member_moves(losses: FloatArray, loss_sign: int | None) -> FloatArray:
    """A window's simple returns or changes, (length, members), from losses (members, length)."""
    days = np.ascontiguousarray(losses.T)
    return -days if loss_sign is None else np.expm1(loss_sign * days)


def portfolio_losses(gains: FloatArray, loss_sign: int | None) -> FloatArray:
    """The losses of a portfolio whose weighted moves sum to `gains`. It keeps at least 1%."""
    return -gains if loss_sign is None else loss_sign * np.log1p(np.maximum(gains, WORST_RETURN))
