"""A book's latest window, split among its positions or among its risk factors."""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import Any, Self, TypeVar

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.windows import ROUNDING, Repricings, Rescale, Windows
from varbt.marketdata.factor_kinds import CLASSES
from varbt.marketdata.market import Market
from varbt.portfolio.evenings import Evenings
from varbt.portfolio.parts import Parts
from varbt.portfolio.revaluation import Revaluation

T = TypeVar("T")

CROSS = "cross"
"""What is left of a loss when each part's own is taken off."""


@dataclass(frozen=True, eq=False)
class BookParts(Parts):
    """Every split is a repricing of the one evening."""

    evening: Evenings

    @abstractmethod
    def losses(self, some: range, rescale: Rescale | None = None) -> FloatArray: ...

    def apart(self, some: range) -> tuple[Windows, Windows]:
        @cache
        def others(horizon: int) -> list[tuple[Windows, Windows]]:
            return [each.apart(some) for each in self._for_curvature(horizon)]

        def without(rescale: Rescale | None) -> FloatArray:
            whole, each = self._whole(rescale), alone(rescale)
            # What rounding leaves of the only part with any risk is no loss.
            return np.where(np.isclose(whole, each, rtol=1e-13, atol=0), 0, whole - each)

        def windows(place: int, losses: Callable[[Rescale | None], FloatArray]) -> Windows:
            def repricings(horizon: int) -> Repricings:
                return Repricings(*(each[place].rows for each in others(horizon)))

            curved = repricings if self.evening.held.is_curved else None
            return Windows(losses(None), loss_sign=None, repriced=losses, repricings=curved)

        alone = cache(partial(self.losses, some))
        return windows(0, alone), windows(1, without)

    def _for_curvature(self, horizon: int) -> list[Self]:
        evenings = partial(self.evening.for_curvature, horizon)
        return self._kept(horizon, lambda: [replace(self, evening=each) for each in evenings()])

    def _whole(self, rescale: Rescale | None) -> FloatArray:
        total, markets = self.evening.held.total_losses, self.evening.markets
        return self._kept(("whole", rescale), lambda: total(markets, self._moves(rescale)[None]))

    def _moves(self, rescale: Rescale | None) -> FloatArray:
        if rescale is None:
            return self.evening.moves[0]
        return self._kept(("moves", rescale), lambda: self.evening.rescaled(0, rescale))

    def _kept(self, key: Hashable, compute: Callable[[], T]) -> T:
        if key not in self._known:
            self._known[key] = compute()
        return self._known[key]

    @cached_property
    def _known(self) -> dict[Hashable, Any]:
        return {}


class PositionParts(BookParts):
    """The positions, or the labels, that the holdings name as their parts."""

    def losses(self, some: range, rescale: Rescale | None = None) -> FloatArray:
        return self.evening.held.losses_of(self.evening.markets[0], self._moves(rescale), some)


@dataclass(frozen=True, eq=False)
class FactorParts(BookParts):
    """Groups of risk factors, each moving alone, and last their cross effect."""

    groups: Sequence[str]
    """That of each of the market's columns."""

    @classmethod
    def of(cls, evening: Evenings, groups: Sequence[str]) -> Self:
        return cls(names_of(groups), evening, groups)

    def losses(self, some: range, rescale: Rescale | None = None) -> FloatArray:
        def every() -> FloatArray:
            held, markets, moves = self.evening.held, self.evening.markets, self._moves(rescale)
            return split(held, markets, moves, self.groups, self._whole(rescale)[0])

        return self._kept(("every", rescale), every)[some.start : some.stop]


def names_of(groups: Sequence[str]) -> list[str]:
    """The classes of risk keep their usual order."""
    found = dict.fromkeys(filter(None, groups))
    return [*dict.fromkeys([*(each for each in CLASSES if each in found), *found]), CROSS]


def split(
    held: Revaluation, markets: Market, moves: FloatArray, groups: Sequence[str], whole: FloatArray
) -> FloatArray:
    """The `whole` loss in each scenario, as a row for each of `names_of(groups)`."""
    names, of_column = names_of(groups), np.array(groups)
    losses = np.zeros((len(names), len(moves)))
    if len(names) == 2 and not markets.weekdays:
        losses[0] = whole
        return losses
    for row, name in zip(losses, names[:-1], strict=False):
        row += held.losses_from(markets, moves, of_column == name)
    cross = whole - losses.sum(axis=0)
    losses[-1] = np.where(np.abs(cross) > ROUNDING * np.abs(losses).max(), cross, 0)
    return losses
