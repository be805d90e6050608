"""Series whose rows go on while their level stands still, as when a feed repeats itself."""

import re

import numpy as np

from varbt.core.arrays import ONE_DAY, DateArray, FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.marketdata.calendar import LONGEST_CLOSURE, is_stale
from varbt.marketdata.currency_pairs import PEGS, pair_in
from varbt.marketdata.risk_factors import RiskFactor

_MONEY_FUND = re.compile(r"(?i)cash|money|mmf|sweep|liquidity|deposit")
_YEAR, _SHORTEST_SPELL = 250, 4
_MOST_STILL = 0.25
"""Spells longer than a market is ever closed may fill this much of the last year."""


def frozen_source(factor: RiskFactor, day: np.datetime64) -> Diagnostic | None:
    """A complaint of the first of a factor's series that has frozen by `day`."""
    for series in factor.feeds(day):
        days = np.asarray(series.dates).astype("datetime64[D]")
        levels = series.values[: days.searchsorted(day + ONE_DAY)]
        if (
            not len(levels)
            or _is_pegged(factor, series.name)
            or _rests(factor, series.name, levels)
        ):
            continue
        if factor.proxy:  # It stands in where the own rows stand still.
            days, levels = factor.days, factor.levels_to(day)
        if found := standing_still(series.name, days[: len(levels)], levels):
            return found
    return None


def ever_stands_still(factor: RiskFactor) -> bool:
    """A quick test, which spares most factors a search of every day."""
    repeats = (np.diff(each.values) == 0 for each in factor.sources)
    runs = (np.diff(np.flatnonzero(~np.r_[False, each, False])).max() for each in repeats)
    return max(runs, default=0) > _SHORTEST_SPELL


def is_money_fund(name: str, levels: FloatArray) -> bool:
    """Whether a price is meant never to move: it has always been 1, or its name says so."""
    return not np.ptp(levels) and bool(levels[0] == 1 or _MONEY_FUND.search(name))


def _rests(factor: RiskFactor, name: str, levels: FloatArray) -> bool:
    return (
        is_money_fund(name, levels) if factor.kind.in_currency else factor.kind.may_rest(levels[-1])
    )


def _is_pegged(factor: RiskFactor, name: str) -> bool:
    if factor.pair is None:
        return False
    codes = factor.pair if len(factor.sources) == 1 else pair_in(name)
    if codes is None:  # One leg of a cross, named by its bare code.
        return any(code in name.upper() for code in PEGS)
    return len({PEGS.get(code, code) for code in codes}) == 1


def stopped(name: str, days: DateArray, since: np.datetime64) -> Diagnostic | None:
    """A complaint if the last move, on `since`, is longer ago than a market is ever closed."""
    if not is_stale(days[days <= since], days[-1]):
        return None
    return Diagnostic("data.frozen", series=name, since=since, day=days[-1])


def standing_still(name: str, days: DateArray, levels: FloatArray) -> Diagnostic | None:
    """A complaint if levels have not moved lately, or for much of the last year."""
    changes = np.flatnonzero(np.diff(levels)) + 1
    if found := stopped(name, days, days[changes.max(initial=0)]):
        return found
    first = max(len(levels) - _YEAR, 0)
    edges = np.concatenate([[first], changes[changes > first], [len(levels)]])
    rows, spans = np.diff(edges), days[edges[1:] - 1] - days[edges[:-1]]
    if (still := int(rows[(spans > LONGEST_CLOSURE) & (rows > 2)].sum())) > _MOST_STILL * _YEAR:
        return Diagnostic("book.long-frozen", series=name, still=still, count=len(levels) - first)
    return None
