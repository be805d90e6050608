"""Stachura and Wodecka, Table 1: the 95% VaR and the parameters of generalised Pareto samples."""

from typing import Any

import numpy as np
from scipy import stats

import varbt
from benchmarks.reproduce.simulation import draw, median
from benchmarks.reproduce.table import Table

LEVEL = 0.95

# The paper's column, the method that gives it, and the figure read from that method's result.
COLUMNS = (
    ("kw", "historical", "var"),
    ("M1", "pot:threshold=0", "var"),
    ("M2", "k-record:threshold=0", "var"),
    ("M1u", f"pot:quantile={LEVEL}", "var"),
    ("M2u", f"k-record:quantile={LEVEL}", "var"),
    ("MNW ξ", "pot:threshold=0", "shape"),
    ("MNW σ", "pot:threshold=0", "scale"),
    ("ZMNW ξ", "k-record:threshold=0", "record_shape"),
    ("ZMNW σ", "k-record:threshold=0", "scale"),
)

# For each true shape, in the order of COLUMNS.
PUBLISHED_MEDIANS = {
    0.2: (4.087, 4.114, 4.191, 4.106, 4.106, 0.2006, 1.0010, 0.2186, 0.9859),
    1: (18.81, 18.92, 19.56, 18.83, 18.83, 0.9981, 1.000, 1.017, 0.9901),
    5: (592900, 626400, 756700, 592900, 592900, 4.991, 1.001, 5.065, 0.9896),
}
PUBLISHED_HALF_RANGES = {
    0.2: (0.826, 0.607, 1.471, 0.825, 0.825, 0.1324, 0.1926, 0.3360, 0.2724),
    1: (11.795, 7.49, 15.78, 11.79, 11.79, 0.2025, 0.2213, 0.37645, 0.2834),
    5: (4270040, 1837450, 38171685, 4270040, 4270040, 0.614, 0.36695, 1.576, 0.40135),
}


def tables(repetitions: int, seed: int) -> list[Table]:
    """A table for each shape."""
    return [
        _table(shape, repetitions, seed, number) for number, shape in enumerate(PUBLISHED_MEDIANS)
    ]


def _table(shape: float, repetitions: int, seed: int, number: int) -> Table:
    law = stats.genpareto(shape)
    methods = list(dict.fromkeys(method for _, method, _ in COLUMNS))
    samples = draw(law, repetitions, seed, number)
    document = varbt.estimate(samples, kind="losses", methods=methods, levels=LEVEL)
    rows = []
    for (column, method, name), printed_median, printed_half_range in zip(
        COLUMNS, PUBLISHED_MEDIANS[shape], PUBLISHED_HALF_RANGES[shape], strict=True
    ):
        results = [each for each in document.results if each.method == method]
        values = [value for each in results if (value := _figure(each, name)) is not None]
        rows.append(
            {
                "Column": column,
                "Median, paper": printed_median,
                "Median, varbt": median(values),
                "Half range, paper": printed_half_range,
                "Half range, varbt": np.format_float_positional(
                    np.ptp(values) / 2, precision=4, fractional=False, trim="-"
                ),
                "Fallbacks": sum(result.parameters.get("fallback", 0) for result in results),
                "No figure": repetitions - len(values),
            }
        )
    title = f"Stachura and Wodecka, Table 1: ξ = {shape}, true VaR {law.ppf(LEVEL):.7g}"
    return Table(title, rows)


def _figure(result: Any, name: str) -> float | None:
    return result.var if name == "var" else result.parameters.get(name)
