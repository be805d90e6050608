"""Dudziński and Wasilewska, Table 1: the k-th records that bound a quantile with 95% confidence."""

from typing import NamedTuple

from scipy import stats

import varbt
from benchmarks.reproduce.simulation import coverage, draw, results_of
from benchmarks.reproduce.table import Table

LAW = stats.t(3)
"""Any continuous law gives the same coverage."""


class Row(NamedTuple):
    """`coverage` is from Table 3, where that table has the same k and pair."""

    level: float
    k: int
    pair: tuple[int, int]
    coverage: float | None
    source: str = "Table 1"


PUBLISHED = (
    Row(0.5, 5, (1, 9), 0.959),
    Row(0.6, 4, (1, 9), 0.961),
    Row(0.7, 3, (1, 9), 0.961),
    Row(0.8, 3, (1, 9), 0.954),
    Row(0.9, 2, (1, 10), None),
    Row(0.9, 4, (1, 10), 0.951, source="Table 3"),
)


def tables(repetitions: int, seed: int) -> list[Table]:
    """The pair that varbt chooses for the paper's k, and the coverage of the paper's pair."""
    rows = []
    for number, row in enumerate(PUBLISHED):
        samples, (i, j) = draw(LAW, repetitions, seed, number), row.pair
        free, printed = f"k-record:k={row.k}", f"k-record:k={row.k},i={i},j={j}"
        # The choice of a pair never looks at the data, so one sample shows it.
        first = varbt.interval(samples[:, 0], kind="losses", methods=free, levels=row.level)
        (chosen,) = results_of(first, free)
        every = varbt.interval(samples, kind="losses", methods=printed, levels=row.level)
        intervals = results_of(every, printed)
        rows.append(
            {
                "From": row.source,
                "p": row.level,
                "k": row.k,
                "(i, j), paper": row.pair,
                "(i, j), varbt": (chosen.parameters["i"], chosen.parameters["j"]),
                "γ, paper": row.coverage or "–",
                "γ, varbt": f"{intervals[0].coverage:.4f}",
                "γ, simulated": coverage(intervals, LAW.ppf(row.level)),
            }
        )
    return [Table("Dudziński and Wasilewska, Table 1: γ is the coverage of the paper's pair", rows)]
