"""The stressed VaR: the year of scenarios on which today's holdings fare worst."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from varbt.core.arrays import DateArray, FloatArray, IntArray
from varbt.core.diagnostics import Diagnostic, declare
from varbt.core.results import StressedVar
from varbt.distributions import Empirical
from varbt.portfolio.book_profits import BookProfits
from varbt.portfolio.profits import Profits
from varbt.portfolio.scenarios import SeriesScenarios

YEAR = 250
_LEAST_CUT = np.timedelta64(31, "D")
"""Files that were meant to start together differ by less."""
_MUCH_WORSE = 1.01

declare(
    {
        "stress.search-cut": "{series} has positions with prices from {earliest}, but its stress "
        "period is sought only from {start}, for want of earlier history of {names:some}."
        "{why_short:sentences}",
        "stress.worse-period-hidden": "the stressed VaR of {series} is incomplete: the short "
        "history of {names:some} hides {first} to {last}, when the positions that have prices had "
        "a {level:percent} VaR of {hidden:,.2f}, against {var:,.2f} in the worst year since "
        "{start}.{why_short:sentences}",
    }
)


class CutSearch(NamedTuple):
    """What is said of a search that young positions cut short, and of a worse year before it."""

    warning: Diagnostic
    worse: Diagnostic | None


def worst_years(
    losses: FloatArray, levels: Sequence[float], year: int = YEAR
) -> Iterator[tuple[range, float, float]]:
    """At each level, the periods with the highest historical VaR, that VaR, and their ES.

    Of years with the same VaR it is the one with the highest ES, and then the earliest.
    """
    years = Empirical(SeriesScenarios(losses).windows(range(year, len(losses) + 1), year, 1, 0))
    for level in levels:
        var, es = years.var(level), years.es(level)
        first = int(np.argmax(np.where(var == var.max(), es, -np.inf)))
        yield range(first, first + year), float(var[first]), float(es[first])


def stressed_years(
    series: str, losses: FloatArray, days: DateArray, levels: Sequence[float]
) -> list[StressedVar]:
    """The same as results."""
    return [
        StressedVar(series, level, var, es, str(days[year[0]]), str(days[year[-1]]))
        for level, (year, var, es) in zip(levels, worst_years(losses, levels), strict=True)
    ]


def cut_search(book: Profits, level: float, var: float, year: int = YEAR) -> CutSearch | None:
    """Whether young positions keep years out of the search that gave `var`, and a worse one."""
    if not isinstance(book, BookProfits):
        return None
    portfolio, history = book.portfolios[-1], book.history
    held = [each for each in portfolio.positions if each.factors]
    starts = [max(factor.days[0] for factor in each.factors) for each in held]
    # A long table of exchange rates behind some cash is no history of the book's.
    priced = [day for each, day in zip(held, starts, strict=True) if each.own_factors] or starts
    if not starts or (start := max(starts)) - (earliest := min(priced)) <= _LEAST_CUT:
        return None
    youngest_first = sorted(zip(starts, (each.id for each in held), strict=True), reverse=True)
    names = [name for day, name in youngest_first if day - earliest > _LEAST_CUT]
    about = {"series": book.name, "names": names, "start": start, "why_short": portfolio.why_short}
    warning = Diagnostic("stress.search-cut", earliest=earliest, **about)

    rates = [factor for each in held for factor in each.factors]
    own = history.trading_days([factor for each in held for factor in each.own_factors] or rates)
    days = own[history.days[own] >= earliest]
    days = days[: history.days[days].searchsorted(start) + year]
    if len(days) <= year:
        return CutSearch(warning, None)
    ((period, hidden, _),) = worst_years(_known_losses(book, days), [level], year)
    if not hidden > _MUCH_WORSE * max(var, 0):
        return CutSearch(warning, None)
    first, last = history.days[days[1:]][[period[0], period[-1]]]
    found = {"first": first, "last": last, "level": level, "hidden": hidden, "var": var}
    return CutSearch(warning, Diagnostic("stress.worse-period-hidden", **about, **found))


def _known_losses(book: BookProfits, days: IntArray) -> FloatArray:
    """Today's holdings under the moves between some days. A factor without a level stays."""
    held, history = book.past.today, book.history
    usable = history.usable[held.rows][:, days].T
    started = [history.days[0], *(each.days[0] for each in history.factors)]
    usable &= history.days[days, None] >= np.array(started)[held.rows]
    with np.errstate(all="ignore"):
        moves = book.past.markets(held, days).moves()
    moves = np.where(usable[1:] & usable[:-1] & np.isfinite(moves), moves, 0)
    return held.total_losses(book.past.eves(held, [len(book)]), moves[None])[0]
