"""Series whose rows go on while their level stands still, as when a feed repeats itself."""

import numpy as np

from varbt.core.arrays import ONE_DAY, DateArray, FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.marketdata.calendar import LONGEST_CLOSURE, is_stale
from varbt.marketdata.currency_pairs import PEGGED
from varbt.marketdata.risk_factors import RiskFactor

_YEAR = 250
_MOST_STILL = 0.25
"""Spells longer than a market is ever closed may fill this much of the last year."""


def frozen_source(factor: RiskFactor, day: np.datetime64) -> Diagnostic | None:
    """A complaint of the first of a factor's series that has frozen by `day`."""
    for series in factor.feeds(day):
        days = np.asarray(series.dates).astype("datetime64[D]")
        stop = int(days.searchsorted(day + ONE_DAY))
        names = series.name.upper(), *(factor.pair or () if len(factor.sources) == 1 else ())
        is_pegged = factor.pair and any(code in name for code in PEGGED for name in names)
        if not stop or is_pegged or factor.kind.may_rest(series.values[stop - 1]):
            continue
        levels = series.values[:stop]
        if factor.proxy:  # It stands in where the own rows stand still.
            days, levels = factor.days, factor.levels_to(day)
        if found := standing_still(series.name, days[: len(levels)], levels):
            return found
    return None


def standing_still(name: str, days: DateArray, levels: FloatArray) -> Diagnostic | None:
    """A complaint if levels have not moved lately, or for much of the last year."""
    changes = np.flatnonzero(np.diff(levels)) + 1
    since = days[changes.max(initial=0)]
    if is_stale(days[days <= since], days[-1]):
        return Diagnostic("data.frozen", series=name, since=since, day=days[-1])
    first = max(len(levels) - _YEAR, 0)
    edges = np.concatenate([[first], changes[changes > first], [len(levels)]])
    rows, spans = np.diff(edges), days[edges[1:] - 1] - days[edges[:-1]]
    if (still := int(rows[(spans > LONGEST_CLOSURE) & (rows > 2)].sum())) > _MOST_STILL * _YEAR:
        return Diagnostic("book.long-frozen", series=name, still=still, count=len(levels) - first)
    return None
