"""Holdings that have been read, priced as one series for the book and one for each desk."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from varbt.core.command_options import BookOptions, RiskOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.results import Book
from varbt.core.run import Run
from varbt.core.size_limits import MAX_POSITIONS
from varbt.core.vocabulary import Kind, Scaling
from varbt.marketdata.market_data import MarketData
from varbt.marketdata.market_history import MarketHistory
from varbt.marketdata.risk_factors import RiskFactor
from varbt.marketdata.series_names import Catalogue
from varbt.portfolio.book_profits import BookProfits
from varbt.portfolio.coverage import in_money
from varbt.portfolio.currencies import with_currencies
from varbt.portfolio.daily_files import as_snapshots
from varbt.portfolio.labels import Labels
from varbt.portfolio.snapshots import Snapshot, SnapshotBuilder
from varbt.portfolio.static_portfolios import StaticPortfolio, scenarios_of, static_portfolios
from varbt.portfolio.summary import summarise
from varbt.portfolio.valuation_day import check_last_day
from varbt.products import layouts
from varbt.reading import Hints, Holdings, hints_in, read_beside_data, read_holdings

NAME = "book"


@dataclass(frozen=True)
class HeldBook:
    """What has been read and matched with the market, and is not yet laid out over time."""

    name: str
    builder: SnapshotBuilder
    snapshots: Sequence[Snapshot]
    sources: Sequence[Holdings]
    files: Sequence[Holdings]
    """The same, with one book's daily files joined."""
    past: float


@dataclass(frozen=True)
class PricedBook:
    """A priced book: the whole of it first, then each label of --by."""

    series: list[BookProfits]
    summary: Book
    held: HeldBook

    @property
    def data(self) -> MarketData:
        return self.held.builder.data


def read_holdings_of(source: object, options: BookOptions) -> Holdings:
    """One source of positions, read with those of the reading flags that fit it."""

    def read(each: object, hints: Hints) -> Holdings:
        return read_holdings(each, layouts(), hints)

    return read_beside_data(read, source, hints_in(options))


def price_book(
    run: Run[RiskOptions],
    files: Sequence[Holdings],
    catalogue: Catalogue,
    *,
    past: float = 0,
    name: str = NAME,
) -> PricedBook:
    """Price holdings that have been read. Every fault in them is refused at once."""
    return priced(run, held_book(run, files, catalogue, past=past, name=name))


def held_book(
    run: Run[RiskOptions],
    files: Sequence[Holdings],
    catalogue: Catalogue,
    *,
    past: float = 0,
    name: str = NAME,
) -> HeldBook:
    """`past` is how many of the latest trading days need their own holdings. It may be infinite.

    With --by all do, so that a desk that has closed is still named.
    """
    options = run.options
    run.warn(*(warning for each in files for warning in each.warnings))
    currency, files = with_currencies(files, options.currency, run.warn, pence=options.pence)
    data, books = MarketData(catalogue, currency, options), as_snapshots(files, run.warn)
    _limit_size(books)
    labels = Labels(options.by, [row for each in books for row in each.rows], currency)
    builder = SnapshotBuilder(data, options, data.last_day(options.as_of), run.warn, labels)
    snapshots = builder.snapshots(books, math.inf if past and labels else past)
    if not any(each.positions for each in snapshots):
        builder.faults.refuse()
        raise InputError.of("book.nothing-priced")
    return HeldBook(name, builder, snapshots, files, books, past)


def priced(run: Run[RiskOptions], held: HeldBook) -> PricedBook:
    """Its scenarios on every day, and what it holds on the last."""
    options, builder, snapshots = run.options, held.builder, held.snapshots
    factors = [f for each in snapshots for position in each.positions for f in position.factors]
    run.warn(*(doubts := list(builder.data.warnings(factors, builder.today))))
    history = MarketHistory(factors or [_days_of_cash(builder)], options.as_of)
    portfolios = static_portfolios(history, snapshots)[None if held.past else -1 :]
    check_last_day(run, builder, history, snapshots[-1], portfolios[-1])
    builder.faults.refuse()
    if guesses := [f"{name} as {e}" for name, e in builder.data.catalogue.guesses.items()]:
        run.warn(Diagnostic("book.names-guessed", guesses=guesses))

    whole = _profits(held, options, history, portfolios)
    summary = summarise(run, held.sources, builder, whole)
    said = (*(warning for each in held.sources for warning in each.warnings), *doubts)
    unread = [in_money(each, summary.gross) for each in said if each.left_out is not None]
    whole = replace(whole, net_value=summary.net_value(options.value), unread=unread)
    labels = dict.fromkeys(p.label for each in portfolios for p in each.positions if p.label)
    desks = [
        replace(
            whole,
            name=label if label != held.name else f"{options.by} {label}",
            past=scenarios_of(history, portfolios, growing=whole.past.growing, label=label),
            whole=whole,
            label=label,
            is_checked=True,
        )
        for label in labels
    ]
    return PricedBook([whole, *desks], summary, held)


def _limit_size(files: Sequence[Holdings]) -> None:
    """The limit is on what is held at one time, however many snapshots there are."""
    count = sum(max(Counter(row.date for row in e.rows).values(), default=0) for e in files)
    if count > MAX_POSITIONS:
        raise InputError.of("book.too-many-positions", count=count, limit=MAX_POSITIONS)


def _days_of_cash(builder: SnapshotBuilder) -> RiskFactor:
    """Cash in the book's currency depends on no series, and borrows the days of one."""
    for series in builder.data.catalogue.series:
        if series.dates is not None and len(series.dates):
            factor = builder.data.factor(series)
            if factor.days[0] <= builder.today:
                return factor
    builder.faults.refuse()
    raise InputError.of("book.as-of-too-early", today=builder.today)


def _profits(
    held: HeldBook,
    options: RiskOptions,
    history: MarketHistory,
    portfolios: Sequence[StaticPortfolio],
) -> BookProfits:
    labels, dated = held.builder.labels, held.snapshots[0].start is not None and held.past > 0
    past = scenarios_of(history, portfolios, growing=options.window == "all", by_label=bool(labels))
    past = replace(past, by_factor=labels.by_factor)
    return BookProfits(
        name=held.name,
        kind=Kind.PNL,
        dates=history.days[past.targets],
        earliest=portfolios[0].first if dated else 0,
        why_short=portfolios[0].why_short,
        history=history,
        portfolios=portfolios,
        past=past,
        rooted=options.horizon > 1 and options.scaling is Scaling.MODEL,
    )
