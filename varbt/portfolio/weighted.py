"""Several series and their weights, as one series that is rebalanced every period."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from varbt.core.errors import InputError, suggest
from varbt.core.size_limits import MAX_MAGNITUDE
from varbt.core.text import some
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
            raise InputError(f"--weights: there is no series '{name}'. {hint}")
        if member.name in matched:
            raise InputError(f"--weights: {member.name} is given twice.")
        if not abs(weight) <= MAX_MAGNITUDE:
            raise InputError(f"--weights: the weight of {name} is {weight}, which is out of range.")
        matched[member.name] = float(weight)
    if not any(matched.values()):
        raise InputError("--weights: there is no weight other than 0.")
    if left_out := [each.name for each in series if each.name not in matched]:
        warn(f"--weights gives no weight to {some(left_out)}: left out of the portfolio.")
    # Weights of levels are units held: a spread is 1 of one and -1 of another.
    total = math.fsum(matched.values())
    if series[0].kind is not Kind.LEVELS and not math.isclose(total, 1, abs_tol=_ROUNDING):
        warn(f"the weights sum to {total:.6g}, not 1. They are used as given.")
    return [by_name[name] for name in matched], matched


def better_as_positions(
    weights: Mapping[str, float], value: float | None, methods: Collection[str]
) -> Iterator[str]:
    """Where weights on returns give another figure than the same holdings do as a book."""
    gross = math.fsum(map(abs, weights.values()))
    if value is not None and gross > 1 + _ROUNDING:
        yield (
            f"the weights' absolute values sum to {gross:.6g}, so with --value {value:,.10g} they "
            f"hold {gross * value:,.0f} in all, and the figures in money depend on how that is "
            "split between weights and value. For numbers of shares or amounts of money, use "
            "--positions."
        )
    linear = [name for name in ("normal", "student-t") if name in methods]
    if linear and (short := [name for name, weight in weights.items() if weight < 0]):
        yield (
            f"under {' and '.join(linear)}, the members' log returns are weighted, which "
            f"understates the losses of a short position ({some(short)}). --positions reprices it."
        )


def combine(members: Sequence[Series], weights: Mapping[str, float], warn: Warn) -> SeriesProfits:
    """The portfolio on the dates that all its members share. Returns are taken after aligning."""
    if currencies := mixed_currencies(members):
        warn(currencies)
    aligned = align(members, warn)
    each = [series_profits(member) for member in aligned]
    values = np.array([member.gains for member in each])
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
            f"the portfolio's return on {portfolio.when(day)} is {total[day]:.1%}, and a loss of "
            "100% or more has no log return",
            "Weights are shares of the capital (0.6, not 60): check them, or lower the leverage. "
            "For numbers of shares or amounts of money, use --positions.",
        )
        for day in np.flatnonzero(ruined).tolist()
    )
    return replace(portfolio, gains=np.log1p(np.where(ruined, np.nan, total)), flaws=flaws)
