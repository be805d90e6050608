"""--hedge: the trades that make the ES of the scenario losses least.

This is the linear programme of Rockafellar and Uryasev (2000).
"""

from dataclasses import replace
from functools import partial

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.command_options import EstimateOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.run import Run
from varbt.core.windows import ROUNDING
from varbt.portfolio.book import PricedBook
from varbt.portfolio.book_parts import PositionParts
from varbt.risk.allocation import comparable_losses
from varbt.rolling.schedule import latest_length

_INFEASIBLE = 2


def best_hedge(
    run: Run[EstimateOptions], rescaled: bool, book: PricedBook, count: int
) -> list[float]:
    """The units of each of a book's last `count` trades, which are one unit each."""
    options, whole = run.options, book.series[0]
    length, scenarios = latest_length(Run(options), whole), whole.scenarios(options)
    overlap = scenarios.overlap and 1 < options.horizon < length
    evening = replace(scenarios, growing=False).last_evening(
        length, options.horizon if overlap else 1
    )
    held, first = evening.held, len(evening.held.parts)
    candidate = held.trades - (held.trades.max() - count + 1)
    held = replace(held, owners=np.where(candidate >= 0, first + candidate, held.owners))
    parts = PositionParts(held.parts, replace(evening, held=held))
    losses = partial(comparable_losses, parts, rescaled=rescaled, centred=scenarios.zero_mean)
    unhedged = np.sum([losses(some).sum(axis=0) for some in parts.blocks()], axis=0)
    units, names = losses(range(first, first + count)), list(dict.fromkeys(options.hedges))
    if idle := [name for name, each in zip(names, units, strict=True) if not each.any()]:
        raise InputError.of("trade.hedge-without-risk", names=idle)
    if (found := least_es(unhedged, units, options.distinct_levels[0])) is None:
        raise InputError.of("trade.hedge-unbounded", names=names)
    run.warn(Diagnostic("trade.hedge-in-sample", count=len(unhedged)))
    return found.tolist()


def least_es(losses: FloatArray, hedges: FloatArray, level: float) -> FloatArray | None:
    """The x that makes the ES of losses + x·hedges least; None if it falls without end.

    The dual is solved, which has a row for each hedge and not for each scenario: it weights the
    scenarios as an ES may, so that no hedge gains or loses, and x is the price of that.
    """
    from scipy.optimize import linprog

    size, sizes = max(np.abs(losses).max(), ROUNDING), np.abs(hedges).max(axis=1)
    rows = np.vstack([hedges / sizes[:, None], np.ones(len(losses))])
    most = 1 / ((1 - level) * len(losses))
    sums = np.append(np.zeros(len(hedges)), 1)
    found = linprog(-losses / size, A_eq=rows, b_eq=sums, bounds=(0, most), method="highs")
    if found.status == _INFEASIBLE:
        return None
    if not found.success:
        raise InputError.of("trade.hedge-not-found", reason=found.message)
    return found.eqlin.marginals[:-1] * size / sizes
