"""The stressed VaR: the year of scenarios on which today's holdings fare worst."""

from collections.abc import Iterator, Sequence

import numpy as np

from varbt.core.arrays import DateArray, FloatArray
from varbt.core.results import StressedVar
from varbt.distributions import Empirical
from varbt.portfolio.scenarios import SeriesScenarios

YEAR = 250


def worst_years(
    losses: FloatArray, levels: Sequence[float]
) -> Iterator[tuple[range, float, float]]:
    """At each level, the periods with the highest historical VaR, that VaR, and their ES.

    Of years with the same VaR it is the one with the highest ES, and then the earliest.
    """
    years = Empirical(SeriesScenarios(losses).windows(range(YEAR, len(losses) + 1), YEAR, 1, 0))
    for level in levels:
        var, es = years.var(level), years.es(level)
        first = int(np.argmax(np.where(var == var.max(), es, -np.inf)))
        yield range(first, first + YEAR), float(var[first]), float(es[first])


def stressed_years(
    series: str, losses: FloatArray, days: DateArray, levels: Sequence[float]
) -> list[StressedVar]:
    """The same as results."""
    return [
        StressedVar(series, level, var, es, str(days[year[0]]), str(days[year[-1]]))
        for level, (year, var, es) in zip(levels, worst_years(losses, levels), strict=True)
    ]
