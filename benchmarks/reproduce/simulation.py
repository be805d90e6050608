"""Seeded samples, varbt's results on them, and summaries with Monte Carlo standard errors."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

SAMPLE_SIZE = 1000


@dataclass(frozen=True)
class Figure:
    """A simulated figure and its standard error."""

    value: float
    error: float

    def __str__(self) -> str:
        digits = 1 - math.floor(math.log10(self.error)) if self.error else 3
        value, error = (round(each, digits) for each in (self.value, self.error))
        return f"{value:.{max(digits, 0)}f} ± {error:.{max(digits, 0)}f}"


def draw(law: Any, repetitions: int, seed: int, row: int) -> NDArray[np.float64]:
    """One sample in each column. Each row of a table has its own stream of random numbers."""
    rng = np.random.default_rng([seed, row])
    return law.rvs((repetitions, SAMPLE_SIZE), random_state=rng).T


def results_of(document: Any, method: str) -> list[Any]:
    """One method's results. A failure stops the run: leaving it out would bias the table."""
    found = [result for result in document.results if result.method == method]
    for result in found:
        if result.error:
            raise RuntimeError(f"{method} failed on the series {result.series}: {result.error}")
    return found


def mean(values: ArrayLike) -> Figure:
    values = np.asarray(values, dtype=float)
    return Figure(values.mean(), values.std(ddof=1) / math.sqrt(len(values)))


def median(values: Sequence[float]) -> Figure:
    """Its rank is binomial, so the quantiles at ½ ± 1/√n lie two standard errors either side."""
    step = min(1 / math.sqrt(len(values)), 0.5)
    below, middle, above = np.quantile(values, [0.5 - step, 0.5, 0.5 + step])
    return Figure(middle, (above - below) / 4)


def coverage(intervals: Iterable[Any], truth: float) -> Figure:
    """The share of intervals that hold `truth`. An unbounded upper end cannot miss it."""
    return mean(
        [each.lower <= truth and (each.upper is None or truth <= each.upper) for each in intervals]
    )
