"""Pekasiewicz, Table 1: three 95% intervals for the 99% quantile of heavy-tailed laws."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import integrate, stats

import varbt
from benchmarks.reproduce.simulation import SAMPLE_SIZE, coverage, draw, mean, results_of
from benchmarks.reproduce.table import Table

LEVEL = 0.99
LOWER_RANK, UPPER_RANK = 985, 998
CLASSIC = f"order-statistic:lower={LOWER_RANK},upper={UPPER_RANK}"
BOOTSTRAPS = ("bootstrap", "semiparametric")


@dataclass(frozen=True)
class LogGamma:
    """exp(G) + shift − 1, where G is gamma with this shape and scale.

    The paper gives no density. This one has the mean of 3 that it states for all three rows.
    """

    shape: float
    scale: float
    shift: float

    def isf(self, chance: float) -> float:
        return np.expm1(stats.gamma.isf(chance, self.shape, scale=self.scale)) + self.shift

    def rvs(self, size: tuple[int, int], random_state: np.random.Generator) -> NDArray[np.float64]:
        return np.expm1(random_state.gamma(self.shape, self.scale, size)) + self.shift


class Row(NamedTuple):
    """A law and its published figures; each pair is for the two `BOOTSTRAPS`."""

    name: str
    law: Any
    lengths: tuple[float, float]
    coverages: tuple[float, float]
    classic_length: float


PUBLISHED = (
    Row("t(3)", stats.t(3), (2.1148, 1.9098), (0.940, 0.955), 3.7491),
    Row("t(2)", stats.t(2), (4.5764, 4.0748), (0.910, 0.960), 9.2162),
    Row("t(1)", stats.t(1), (40.6448, 29.0684), (0.931, 0.892), 137.9481),
    Row("Pa(2, 3)", stats.pareto(3, scale=2), (3.8876, 3.4622), (0.937, 0.949), 6.9966),
    Row("Pa(1.5, 2)", stats.pareto(2, scale=1.5), (9.4868, 8.1446), (0.924, 0.935), 19.3847),
    Row("Pa(1, 1.5)", stats.pareto(1.5), (19.0926, 15.0672), (0.929, 0.944), 41.2171),
    Row("LG(1, 0.5, 2)", LogGamma(1, 0.5, 2), (6.4478, 5.5168), (0.931, 0.952), 12.9231),
    Row("LG(2, 0.5, 0)", LogGamma(2, 0.5, 0), (19.8290, 17.3168), (0.921, 0.939), 42.8796),
    Row("LG(1, 0.75, 0)", LogGamma(1, 0.75, 0), (31.6229, 23.6356), (0.924, 0.902), 77.5623),
)
CLASSIC_COVERAGE = 0.9495


def expected_length(law: Any, lower: int, upper: int) -> float:
    """The mean distance between two order statistics, by the paper's integral (11)."""

    def expected(rank: int) -> float:
        # The chance of a loss beyond the r-th of n is Beta(n − r + 1, r).
        beyond = stats.beta(SAMPLE_SIZE - rank + 1, rank)
        return integrate.quad(lambda u: law.isf(u) * beyond.pdf(u), 0, beyond.isf(1e-14))[0]

    return expected(upper) - expected(lower)


def tables(repetitions: int, seed: int) -> list[Table]:
    """A table for each interval, all three from the same samples."""
    rows: dict[str, list[dict[str, object]]] = {method: [] for method in (*BOOTSTRAPS, CLASSIC)}
    for number, row in enumerate(PUBLISHED):
        samples = draw(row.law, repetitions, seed, number)
        document = varbt.interval(
            samples, kind="losses", methods=list(rows), levels=LEVEL, seed=seed
        )
        lengths, coverages = (*row.lengths, row.classic_length), (*row.coverages, CLASSIC_COVERAGE)
        for method, length, covered in zip(rows, lengths, coverages, strict=True):
            intervals = results_of(document, method)
            rows[method].append(
                {
                    "Law": row.name,
                    "Length, paper": f"{length:.4f}",
                    **_exact_length(row.law, intervals[0]),
                    "Length, varbt": mean([each.upper - each.lower for each in intervals]),
                    "Coverage, paper": f"{covered:.{4 if method == CLASSIC else 3}f}",
                    "Coverage, varbt": coverage(intervals, row.law.isf(1 - LEVEL)),
                }
            )
    return [Table(f"Pekasiewicz, Table 1: `{method}`", found) for method, found in rows.items()]


def _exact_length(law: Any, interval: Any) -> dict[str, str]:
    """A column for an interval whose ends have the same ranks in every sample."""
    ranks = [interval.parameters.get(end) for end in ("lower_rank", "upper_rank")]
    return {} if None in ranks else {"Length, exact": f"{expected_length(law, *ranks):.4f}"}
