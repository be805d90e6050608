"""A sample whose losses over a threshold are replaced by a generalised Pareto tail."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from varbt.core.arrays import BoolArray, FloatArray, IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.windows import Windows
from varbt.distributions.base import Note, Shocks, once_per_level
from varbt.distributions.empirical import Empirical, count_beyond

_HEAVY = 1.75


def pareto_excess(
    shape: FloatArray | float, scale: FloatArray | float, chance: FloatArray | float
) -> FloatArray:
    """The excess that a GPD passes with probability `chance`; continuous through a shape of 0."""
    depth = -np.log(chance)
    return scale * depth * scipy.special.exprel(shape * depth)


@dataclass(frozen=True, eq=False)
class ParetoTail(Shocks):
    """The peaks-over-threshold distribution: historical up to the threshold, a GPD above it."""

    sample: Windows
    threshold: FloatArray
    exceedances: IntArray
    shape: FloatArray
    scale: FloatArray

    @cached_property
    def rate(self) -> FloatArray:
        """The chance of a loss over the threshold."""
        return self.exceedances / self.sample.n

    @once_per_level
    def below_tail(self, level: float) -> BoolArray:
        """Whether 1 − level ≥ rate, in exact arithmetic."""
        return count_beyond(self.sample, level) >= self.exceedances

    @once_per_level
    def var(self, level: float) -> FloatArray:
        below = self.below_tail(level)
        fitted = self.threshold + self._excess_at(level)
        return np.where(below, Empirical(self.sample).var(level), fitted) if below.any() else fitted

    @once_per_level
    def es(self, level: float) -> FloatArray:
        below = self.below_tail(level)
        with np.errstate(divide="ignore", invalid="ignore"):
            mean_excess = (self._excess_at(level) + self.scale) / (1 - self.shape)
        es = self.threshold + np.where(self.shape < 1, mean_excess, np.inf)
        if not below.any():
            return es
        # Below the tail, the levels up to the threshold are historical and the rest are fitted.
        observed = self.sample.mean_of(np.maximum(self.sample.losses - self.threshold[:, None], 0))
        correction = (self.rate * (es - self.threshold) - observed) / (1 - level)
        return np.where(below, Empirical(self.sample).es(level) + correction, es)

    def sf(self, loss: FloatArray) -> FloatArray:
        excess = np.maximum(loss - self.threshold, 0) / self.scale
        with np.errstate(divide="ignore", invalid="ignore"):
            depth = np.log1p(np.maximum(self.shape * excess, -1)) / self.shape
        tail = self.rate * np.exp(-np.where(self.shape == 0, excess, depth))
        return np.where(loss > self.threshold, tail, Empirical(self.sample).sf(loss))

    def isf(self, chance: FloatArray) -> FloatArray:
        fitted = self.threshold + self._excess(chance)
        return np.where(chance < self.rate, fitted, Empirical(self.sample).isf(chance))

    def quantiles(self, levels: FloatArray) -> FloatArray:
        table = Empirical(self.sample).quantiles(levels)
        upper = slice(np.searchsorted(levels, 1 - self.rate.max()), None)
        chance = (1 - levels[upper])[:, None]
        fitted = self.threshold + self._excess(chance)
        table[:, upper] = np.where(chance < self.rate, fitted, table[:, upper].T).T
        return table

    def notes_at(self, level: float) -> tuple[Note, ...]:
        text = Diagnostic("method.level-below-tail")
        return (*self.notes, Note(text, self.below_tail(level)), self._too_heavy(level))

    @once_per_level
    def _too_heavy(self, level: float) -> Note:
        return Note(
            Diagnostic("method.heavy-tail", heavy=_HEAVY),
            self._outruns_sample(level),
            warning=True,
            # Among thousands of fits, some are this heavy by chance.
            tolerated=0.2,
        )

    def _outruns_sample(self, level: float) -> BoolArray:
        sample = self.sample
        # Beyond its two largest losses the sample's ES stops growing, and any tail outruns it.
        highest = 1 - 2 / int(sample.n.min())
        if level > highest and sample.lengths is not None:
            # Each length has its own highest level.
            alone = (self._of_length(rows, n) for rows, n in sample.groups)
            return np.concatenate([tail._outruns_sample(level) for tail in alone])
        level = min(level, highest)
        fitted, observed = (each.es(level) - sample.mean for each in (self, Empirical(sample)))
        return fitted > _HEAVY * observed

    def _of_length(self, rows: slice, n: int) -> "ParetoTail":
        sample = Windows(self.sample.rows[rows, :n])
        fit = self.threshold[rows], self.exceedances[rows], self.shape[rows], self.scale[rows]
        return ParetoTail(sample, *fit)

    @once_per_level
    def _excess_at(self, level: float) -> FloatArray:
        return self._excess(1 - level)

    def _excess(self, chance: FloatArray | float) -> FloatArray:
        return pareto_excess(self.shape, self.scale, np.minimum(chance / self.rate, 1))
