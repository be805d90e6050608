"""Data that are not there though the files read well. No gate and no check may pass on them."""

from collections.abc import Iterable, Iterator, Sequence

from varbt.core.command_options import BacktestOptions
from varbt.core.diagnostics import Diagnostic
from varbt.marketdata.calendar import is_stale
from varbt.portfolio.profits import Profits
from varbt.reading import EMPTY_SERIES, Series


def passed_over(options: BacktestOptions, every: Sequence[Profits]) -> Iterator[Diagnostic]:
    """What a backtest of these series has passed over without an error.

    An empty column beside prices may be anything. Among own forecasts, it is a desk's lost record.
    """
    if options.var:
        yield from skipped(source for each in every for source in each.sources)
    wholes = (each for each in every if each.whole is None)
    yield from filter(None, map(frozen_prices, wholes))


def skipped(series: Iterable[Series]) -> list[Diagnostic]:
    """The reader's warnings on the series beside these that have no value at all."""
    warnings = dict.fromkeys(said for each in series for said in each.warnings)
    return [each for each in warnings if each.code == EMPTY_SERIES]


def frozen_prices(profits: Profits) -> Diagnostic | None:
    """A complaint if the prices have stood still for longer than a market is ever closed."""
    if profits.dates is None or not len(profits):
        return None
    days = profits.dates.astype("datetime64[D]")
    if (since := profits.last_move()) is None or not is_stale(days[days <= since], days[-1]):
        return None
    return Diagnostic("data.frozen", series=profits.name, since=since, day=days[-1])
