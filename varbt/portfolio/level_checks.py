"""Whether the market levels that a book uses can be used, and what looks suspect in them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from varbt.core.arrays import ONE_DAY, IntArray
from varbt.core.diagnostics import Diagnostic, about
from varbt.core.vocabulary import Kind
from varbt.marketdata.calendar import LONGEST_CLOSURE, Calendar, calendar_of
from varbt.marketdata.market_history import MarketHistory
from varbt.marketdata.risk_factors import RiskFactor
from varbt.marketdata.spacing import suspect_spacing
from varbt.marketdata.suspect_values import find_suspects, warnings_about
from varbt.portfolio.faults import Faults
from varbt.portfolio.static_portfolios import StaticPortfolio
from varbt.reading import Series, take

_LEAST_TRADED = 0.75
"""Holidays close a market on far fewer of a book's days than the rest."""

_LONGEST_HOLIDAY = 6
_HOLE_DAYS = LONGEST_CLOSURE.item().days

Used = Sequence[tuple[StaticPortfolio, IntArray]]
"""Holdings, each with the days of the market's history that it is priced on."""


def check_levels(history: MarketHistory, used: Used) -> list[Diagnostic]:
    """Refuse a stale or impossible level on these days, and warn of what looks suspect."""
    faults = Faults()
    for portfolio, days in used:
        unusable = np.asarray((~history.usable[:, days]).any(axis=1))
        for position in portfolio.positions if unusable.any() else ():
            for factor, row in zip(position.factors, history.rows(position.factors), strict=True):
                if unusable[row]:
                    day = history.days[days[np.argmin(history.usable[row, days])]]
                    faults.add(position.holding, factor.why_unusable(day))
    faults.refuse()
    return list(_suspects(history, used))


def _suspects(history: MarketHistory, used: Used) -> Iterator[Diagnostic]:
    first, last = (
        history.days[min(d[0] for _, d in used)],
        history.days[max(d[-1] for _, d in used)],
    )
    positions = [each for portfolio, _ in used for each in portfolio.positions]
    own = dict.fromkeys(each.underlying for each in positions if each.underlying)
    if young := [f for f in own if f.proxy and f.own_from is not None and f.own_from > first]:
        stand_ins = [
            Diagnostic(
                "phrase.stand-in", proxy=f.proxy and f.proxy.name, name=f.name, own_from=f.own_from
            )
            for f in young
        ]
        yield Diagnostic("book.proxies", stand_ins=list(dict.fromkeys(stand_ins)))

    portfolio, days = used[-1]
    factors = list(dict.fromkeys(factor for each in portfolio.positions for factor in each.factors))
    traded = history.traded[np.ix_(history.rows(factors), days)].mean(axis=1)
    rare = [f for f, share in zip(factors, traded, strict=True) if share < _LEAST_TRADED]
    if rare and len(days) > _LONGEST_HOLIDAY / (1 - _LEAST_TRADED):
        yield Diagnostic("book.thinly-traded", names=list(dict.fromkeys(f.name for f in rare)))

    every = dict.fromkeys(factor for each in positions for factor in each.factors)
    kinds = {each: Kind.LEVELS for factor in every for each in _sources(factor, first)}
    moving = (f for each in positions for f in (*each.requirements.values(), each.fx) if f)
    prices = (each for each in dict.fromkeys(moving) if each.kind.checked_as is Kind.PRICES)
    kinds |= {each: Kind.PRICES for factor in prices for each in _sources(factor, first)}
    parts = {each: _between(each, kind, first, last) for each, kind in kinds.items()}
    parts = {each: part for each, part in parts.items() if len(part.values)}
    # A tenor may come and go, and a proxy fills a holding's holes: the factor's own days count.
    lapsing = [f for f in every if f.proxy or len(f.with_parts) > 1]
    for factor in (f for f in lapsing if f.sources and f not in rare):
        days = factor.days[(factor.days >= first) & (factor.days <= last)]
        if spacing := suspect_spacing(Calendar(days), _HOLE_DAYS):
            yield about(factor.name, spacing)
    # The spacing of a rare series is not the book's, and says nothing of the VaR's period.
    parts |= {
        each: replace(parts[each], dates=None)
        for f in (*rare, *lapsing)
        for each in f.sources
        if each in parts
    }
    tenors = {each: t for f in lapsing for t in f.with_parts[1:] for each in t.sources}
    for each, part in parts.items():
        found = warnings_about([part], hole_days=_HOLE_DAYS)
        usual = _usual_in(tenors[each], part, first, last) if found and each in tenors else ()
        yield from (warning for warning in found if warning.code not in usual)


def _usual_in(
    tenor: RiskFactor, part: Series, first: np.datetime64, last: np.datetime64
) -> list[str]:
    """The codes that are no fault of a tenor, which may start late and rest at the floor."""
    is_quoted = ~np.isnan(tenor.levels[(tenor.days >= first) & (tenor.days <= last)])
    usual = ["columns.rows-dropped"] if is_quoted[is_quoted.argmax() :].all() else []
    moving = take(part, np.flatnonzero([not tenor.kind.may_rest(e) for e in part.values]))
    is_stale = any(each.code == "data.unchanged" for each in find_suspects(moving))
    return usual if is_stale else [*usual, "data.unchanged"]


def _sources(factor: RiskFactor, first: np.datetime64) -> tuple[Series, ...]:
    is_young = factor.own_from is not None and factor.own_from > first
    stands_in = is_young or factor.own_until is not None or not factor.sources
    return (*factor.sources, factor.proxy) if factor.proxy and stands_in else factor.sources


def _between(series: Series, kind: Kind, first: np.datetime64, last: np.datetime64) -> Series:
    start, stop = np.searchsorted(np.asarray(series.dates), [first, last + ONE_DAY])
    part = replace(take(series, slice(start, stop)), kind=kind)
    if start == stop or len(closes := calendar_of(part).closes) >= len(part.values):
        return part
    daily = take(part, closes)
    said = Diagnostic("book.intraday-rows", series=series.name)
    return replace(daily, warnings=(*daily.warnings, said))
