"""Data that are not there though the files read well. No gate and no check may pass on them."""

from collections.abc import Iterable, Iterator, Sequence

from varbt.core.command_options import BacktestOptions
from varbt.core.diagnostics import Diagnostic, about
from varbt.core.results import Backtest
from varbt.marketdata.frozen import stopped
from varbt.portfolio.profits import Profits
from varbt.reading import EMPTY_SERIES, Series

_FEWEST_OUTCOMES = 20


def passed_over(
    options: BacktestOptions, every: Sequence[Profits], results: Sequence[Backtest]
) -> Iterator[Diagnostic]:
    """What a backtest of these series has passed over without an error."""
    yield from skipped(source for each in every for source in each.sources if options.var)
    tested: dict[str, list[Backtest]] = {}
    for row in (each for each in results if each.error is None):
        tested.setdefault(row.series, []).append(row)
    for profits in (each for each in every if each.name in tested):
        rows = tested[profits.name]
        if (count := min(each.observations or 0 for each in rows)) < _FEWEST_OUTCOMES:
            yield _too_few(profits, count)
        first = min(each.first_date or "" for each in rows)
        earlier = (
            e for end, e in profits.past_shortfalls() if (profits.day(end - 1) or "") >= first
        )
        if fault := why_no_pass(profits) or next(earlier, None):
            yield fault if fault.subject == profits.name else about(profits.name, fault)


def skipped(series: Iterable[Series]) -> list[Diagnostic]:
    """The reader's warnings on the series beside these that have no value at all."""
    warnings = dict.fromkeys(said for each in series for said in each.warnings)
    return [each for each in warnings if each.code == EMPTY_SERIES]


def why_no_pass(profits: Profits) -> Diagnostic | None:
    """Why nothing may pass on these profits: they are too few, dead, or not all of the risk."""
    if 0 < len(profits) < _FEWEST_OUTCOMES:
        return _too_few(profits, len(profits))
    if profits.dates is not None and len(profits) and (since := profits.last_move()) is not None:
        days = profits.dates.astype("datetime64[D]")
        if found := stopped(profits.name, days, since):
            return found
    if profits.has_died(_FEWEST_OUTCOMES):
        return Diagnostic("check.dead-outcomes", series=profits.name, count=_FEWEST_OUTCOMES)
    return profits.shortfall()


def _too_few(profits: Profits, count: int) -> Diagnostic:
    return Diagnostic(
        "check.too-few-outcomes", series=profits.name, count=count, least=_FEWEST_OUTCOMES
    )
