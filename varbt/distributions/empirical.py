"""Distributions whose VaR is an order statistic of the window, or a weighting of them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from varbt.core.arrays import FloatArray, IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.windows import Windows
from varbt.distributions.base import Distribution, Note, Shocks

Weights = tuple[FloatArray, FloatArray]
"""The weights that give the VaR and the ES, each on as many of the largest losses as it needs."""


@lru_cache(maxsize=1024)
def exact(level: float) -> Fraction:
    """The level as it was typed. In floating point, 0.55 × 100 rounds up to the wrong rank."""
    return Fraction(repr(float(level)))


@lru_cache(maxsize=1024)
def rank_at(n: int, level: float) -> int:
    """⌈n × level⌉: the rank, from the smallest, of the historical VaR."""
    return math.ceil(n * exact(level))


@lru_cache(maxsize=256)
def tail_shares(n: int, level: float) -> FloatArray:
    """For each rank from the VaR's up, the share of the levels to 1 at which it is the VaR."""
    rank, position = rank_at(n, level), n * exact(level)
    shares = np.ones(n - rank + 1)
    shares[0] = rank - position
    return shares / float(n - position)


def count_beyond(sample: Windows, level: float) -> IntArray:
    """How many losses rank above the historical VaR: one entry per window, or one for all."""
    return np.array([n - rank_at(n, level) for _, n in sample.groups])


def weigh(sample: Windows, weights_for: Callable[[int], FloatArray]) -> FloatArray:
    """The mean of the largest of n losses under `weights_for(n)`, exact where they are equal."""
    groups = [(rows, weights_for(n)) for rows, n in sample.groups]
    largest = sample.largest(max(len(weights) for _, weights in groups))
    means = np.empty(sample.count)
    for rows, weights in groups:
        top = largest[rows, -len(weights) :]
        pivot = top[:, weights.argmax()]
        means[rows] = pivot + ((top - pivot[:, None]) * weights).sum(axis=1)
    return means


@lru_cache(maxsize=256)
def _fewest_for(level: float) -> int:
    return math.ceil(1 / (1 - exact(level)))


def beyond_the_sample(n: IntArray | int, level: float) -> Note:
    """The warning for a level that n losses cannot resolve."""
    needed = _fewest_for(level)
    return Note(
        Diagnostic("method.level-beyond-sample", needed=needed),
        where=n < needed,
        warning=True,
    )


@dataclass(frozen=True, eq=False)
class Ranked(Distribution):
    """A fixed weighting of the order statistics, given by `weights(n, level)`."""

    sample: Windows
    weights: Callable[[int, float], Weights]

    def var(self, level: float) -> FloatArray:
        return weigh(self.sample, lambda n: self.weights(n, level)[0])

    def es(self, level: float) -> FloatArray:
        return weigh(self.sample, lambda n: self.weights(n, level)[1])

    def notes_at(self, level: float) -> tuple[Note, ...]:
        return (*self.notes, beyond_the_sample(self.sample.n, level))


@dataclass(frozen=True, eq=False)
class Empirical(Shocks):
    """Each loss of the sample with equal probability, and no interpolation."""

    sample: Windows

    def var(self, level: float) -> FloatArray:
        k = count_beyond(self.sample, level) + 1
        return self.sample.largest(k.max())[np.arange(self.sample.count), -k]

    def es(self, level: float) -> FloatArray:
        return weigh(self.sample, lambda n: tail_shares(n, level))

    def sf(self, loss: FloatArray) -> FloatArray:
        losses = self.sample.losses
        if len(losses) == 1:
            return 1 - np.searchsorted(np.sort(losses[0]), loss, side="right") / losses.size
        return np.count_nonzero(losses > loss[:, None], axis=1) / self.sample.length

    def isf(self, chance: FloatArray) -> FloatArray:
        n = self.sample.length
        return self._ordered(n - np.minimum(n * chance, n - 1).astype(int))

    def quantiles(self, levels: FloatArray) -> FloatArray:
        n = self.sample.length
        return self.sample.largest(n)[:, np.ceil(n * levels).astype(int) - 1]

    def notes_at(self, level: float) -> tuple[Note, ...]:
        return (*self.notes, beyond_the_sample(self.sample.n, level))

    def _ordered(self, ranks: IntArray) -> FloatArray:
        """Each window's loss at its own rank, from 1 for the smallest."""
        return self.sample.largest(self.sample.length)[np.arange(self.sample.count), ranks - 1]


@dataclass(frozen=True, eq=False)
class Interpolated(Empirical):
    """The sample's quantile, interpolated at rank (n + 1) × level and held at both ends."""

    def var(self, level: float) -> FloatArray:
        return weigh(self.sample, lambda n: _interpolation_weights(n, level)[0])

    def es(self, level: float) -> FloatArray:
        return weigh(self.sample, lambda n: _interpolation_weights(n, level)[1])

    def sf(self, loss: FloatArray) -> FloatArray:
        n = self.sample.length
        ordered = self.sample.largest(n)
        below = np.count_nonzero(ordered <= loss[:, None], axis=1)
        inner = np.clip(below, 1, n - 1)
        left, right = np.take_along_axis(ordered, np.stack([inner - 1, inner], axis=1), axis=1).T
        with np.errstate(divide="ignore", invalid="ignore"):
            position = inner + (loss - left) / (right - left)
        return np.select([below == 0, below == n], [1.0, 0.0], 1 - position / (n + 1))

    def isf(self, chance: FloatArray) -> FloatArray:
        n = self.sample.length
        position = np.clip((n + 1) * (1 - chance), 1, n)
        rank = position.astype(int)
        left, right = self._ordered(rank), self._ordered(np.minimum(rank + 1, n))
        return left + (right - left) * (position - rank)

    def quantiles(self, levels: FloatArray) -> FloatArray:
        n = self.sample.length
        return interpolate(self.sample.largest(n), (n + 1) * levels - 1)


def interpolate(table: FloatArray, positions: FloatArray) -> FloatArray:
    """Every row of `table` at the same fractional columns, held at both ends."""
    last = table.shape[1] - 1
    positions = np.clip(positions, 0, last)
    left = np.minimum(positions.astype(int), last - 1)
    # Unlike indexing, `take` keeps each row together in memory, as the kernels need it.
    found = np.diff(table, axis=1).take(left, axis=1)
    found *= positions - left
    found += table.take(left, axis=1)
    return found


@lru_cache(maxsize=256)
def _interpolation_weights(n: int, level: float) -> Weights:
    position = (n + 1) * exact(level)
    rank = math.floor(position)
    if rank >= n:
        return np.ones(1), np.ones(1)
    part = float(position - rank)
    var = np.zeros(n - rank + 1)
    var[:2] = 1 - part, part
    # The area under the broken line from the VaR to rank n + 1, where it is level with rank n.
    area = np.ones_like(var)
    area[0] = (1 - part) ** 2 / 2
    area[1] -= part**2 / 2
    area[-1] += 0.5
    return var, area / area.sum()
