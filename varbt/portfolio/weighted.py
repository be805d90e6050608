"""Several series and their weights, as one series that is rebalanced every period."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError, suggest
from varbt.core.size_limits import MAX_MAGNITUDE
from varbt.core.vocabulary import Kind
from varbt.marketdata.matching import align
from varbt.marketdata.returns import Flaw
from varbt.marketdata.suspect_values import mixed_currencies
from varbt.portfolio.series_profits import SeriesProfits, series_profits
from varbt.reading import Series, Warn, pair_names

NAME = "portfolio"
_ROUNDING = 1e-6


def choose_members(
    series: Sequence[Series], weights: Mapping[str, float] | None, warn: Warn
) -> tuple[list[Series], dict[str, float]]:
    """The series that `weights` name, in any letter case, and the weights under their own names.

    None stands for equal weights on every series.
    """
    if weights is None:
        return list(series), {each.name: 1 / len(series) for each in series}
    by_name = {n.casefold(): each for each in series for n in pair_names(each.column, each.name)}
    by_name |= {each.name.casefold(): each for each in series}
    by_name |= {each.name: each for each in series}
    matched: dict[str, float] = {}
    for name, weight in weights.items():
        member = by_name.get(name) or by_name.get(name.casefold())
        if member is None:
            hint = suggest(name, (each.name for each in series))
            raise InputError.of("weights.unknown-series", name=name, hint=hint)
        if member.name in matched:
            raise InputError.of("weights.given-twice", name=member.name)
        if not abs(weight) <= MAX_MAGNITUDE:
            raise InputError.of("weights.out-of-range", name=name, weight=weight)
        matched[member.name] = float(weight)
    if not any(matched.values()):
        raise InputError.of("weights.all-zero")
    if left_out := [each.name for each in series if each.name not in matched]:
        warn(Diagnostic("weights.series-left-out", left_out=left_out))
    # Weights of levels are units held: a spread is 1 of one and -1 of another.
    total = math.fsum(matched.values())
    if series[0].kind is not Kind.LEVELS and not math.isclose(total, 1, abs_tol=_ROUNDING):
        warn(Diagnostic("weights.sum-not-one", total=total))
    return [by_name[name] for name in matched], matched


def better_as_positions(
    weights: Mapping[str, float], value: float | None, methods: Collection[str]
) -> Iterator[Diagnostic]:
    """Where weights on returns give another figure than the same holdings do as a book."""
    gross = math.fsum(map(abs, weights.values()))
    if value is not None and gross > 1 + _ROUNDING:
        yield Diagnostic("weights.leveraged-value", gross=gross, value=value, held=gross * value)
    linear = [name for name in ("normal", "student-t") if name in methods]
    if linear and (short := [name for name, weight in weights.items() if weight < 0]):
        yield Diagnostic("weights.short-in-log-returns", linear=linear, short=short)


def combine(members: Sequence[Series], weights: Mapping[str, float], warn: Warn) -> SeriesProfits:
    """The portfolio on the dates that all its members share. Returns are taken after aligning."""
    if currencies := mixed_currencies(members):
        warn(currencies)
    aligned = align([each for each in members if weights[each.name]], warn)
    each = [series_profits(member) for member in aligned]
    gains = iter(member.gains for member in each)  # A weight of zero changes nothing.
    values = np.array([next(gains) if e else np.zeros(len(each[0])) for e in weights.values()])
    kind = aligned[0].kind
    total = np.zeros(values.shape[1])
    with np.errstate(over="ignore"):
        for weight, row in zip(weights.values(), values, strict=True):
            total += weight * (row if kind.is_amount else np.expm1(row))
    flaws = tuple(flaw for member in each for flaw in member.flaws)
    portfolio = SeriesProfits(
        name=NAME,
        kind=kind,
        dates=each[0].dates,
        sources=tuple(aligned),
        gains=total,
        flaws=flaws,
        weights=weights,
        members=values,
    )
    if kind.is_amount:
        return portfolio
    ruined = (total <= -1) | np.isinf(total)
    flaws += tuple(
        Flaw(
            day,
            Diagnostic("weights.total-loss", day=portfolio.when(day), total=total[day]),
            Diagnostic("phrase.weights-are-shares"),
        )
        for day in np.flatnonzero(ruined).tolist()
    )
    return replace(portfolio, gains=np.log1p(np.where(ruined, np.nan, total)), flaws=flaws)
