"""How a book was read and priced. The names of the fields are `varbt inspect`'s JSON."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from varbt.core.command_options import InspectOptions, RiskOptions
from varbt.core.diagnostics import Diagnostic, Severity, at
from varbt.core.errors import InputError
from varbt.core.grouped_warnings import grouped
from varbt.core.plain_values import HIDDEN, plain
from varbt.core.results import Book
from varbt.core.run import Run
from varbt.core.vocabulary import Defaults
from varbt.marketdata.inspection import Dropped, dropped_lines
from varbt.marketdata.market_data import MarketData
from varbt.marketdata.risk_factors import Curve
from varbt.marketdata.series_names import Catalogue, parse_aliases
from varbt.portfolio.book import price_book
from varbt.portfolio.currencies import with_currencies
from varbt.portfolio.faults import faults_in
from varbt.portfolio.lots import lot_of
from varbt.portfolio.positions import stated_id
from varbt.products import Unpriced
from varbt.reading import Holding, Holdings, Series

_BLANK = Holding(place="", name="")
_COMMON_TERMS = ("multiplier", "proxy", "beta")


@dataclass(frozen=True, kw_only=True)
class Lot:
    """One row of positions as the file states it, and with market data, what prices it."""

    place: str
    id: str
    name: str
    type: str
    quantity: float | None
    price: float | None
    currency: str | None
    value: float | None
    value_currency: str | None
    """Where the file shows that it is not `currency`."""
    date: str | None
    identifiers: tuple[str, ...]
    terms: Mapping[str, Any]
    """Those that differ from an empty cell's, such as a multiplier or a strike."""
    unpriced: Diagnostic | None
    """Why there is nothing to price it with."""
    series: str | None = None
    rates: tuple[str, ...] = ()
    """The series that its exchange rate comes from: two for a cross."""
    other_series: tuple[str, ...] = ()
    """Its proxy, and the curves and other risk factors that its product requires."""
    tenors: tuple[tuple[str | None, str], ...] = field(default=(), metadata=HIDDEN)
    """The file and the name of each series of those curves."""


@dataclass(frozen=True)
class PositionsFile:
    """One file of positions. `columns` maps each field that it has to its column's name."""

    file: str | None
    sha256: str | None
    columns: Mapping[str, str]
    rows: list[Lot]
    skipped: list[Dropped]


@dataclass(frozen=True)
class BookInspection:
    """The files of positions, and with market data the book of those that have prices."""

    positions: list[PositionsFile]
    book: Book | None
    faults: list[Diagnostic]
    """What the other commands would refuse, even with --skip-unpriced."""
    warnings: list[Diagnostic]
    diagnostics: list[Diagnostic] = field(metadata=HIDDEN)


def inspect_book(
    files: Sequence[Holdings], market: Sequence[Series], options: InspectOptions
) -> BookInspection:
    """Go as far as `estimate` would before it fits, and keep what it would refuse."""
    given = {each.keyword: getattr(options, each.keyword) for each in options.flags()}
    run = Run(replace(RiskOptions(**given), skip_unpriced=True))
    run.warn(*(warning for each in files for warning in each.warnings))
    faults, book, data = [fault for each in files for fault in each.faults], None, None
    if market:
        catalogue = Catalogue(market, parse_aliases(options, market, run.warn))
        try:
            currency, files = with_currencies(
                files, options.currency, run.warn, pence=options.pence
            )
            data = MarketData(catalogue, currency, options)
            priced = price_book(run, [replace(each, faults=()) for each in files], catalogue)
            book, whole = priced.summary, priced.series[0]
            run.warn(*whole.check_use(len(whole), min(len(whole), Defaults.WINDOW)))
        except InputError as error:
            faults += faults_in(error)
    ends = [each.dates[-1] for each in market if each.dates is not None and len(each.dates)]
    day = np.datetime64(options.as_of or max(ends, default="NaT"), "D")

    def lot(row: Holding) -> Lot:
        try:
            return _priced(row, data, day) if data else _stated(row)
        except InputError as error:
            if not faults:  # Then it is of an earlier snapshot, which only a backtest needs.
                run.warn(at(row.place, Diagnostic("frame.sentence", cause=error.diagnostic)))
            return _stated(row)

    found = [
        PositionsFile(
            each.file,
            each.sha256,
            each.columns,
            list(map(lot, each.rows)),
            dropped_lines(each.skipped),
        )
        for each in files
    ]
    # Nobody has asked to skip a position: each row says for itself that it is unpriced.
    warnings = [each for each in run.warnings if each.code != "book.unpriced-skipped"]
    names = {name for each in market for name in (each.name, each.file) if name}
    unpriced = [
        row.unpriced.graded(Severity.WARNING, position=row.id)
        for each in found
        for row in each.rows
        if row.unpriced
    ]
    diagnostics = [*warnings, *unpriced, *(each.graded(Severity.ERROR) for each in faults)]
    return BookInspection(
        found, None if faults else book, faults, grouped(warnings, names), diagnostics
    )


def _stated(row: Holding) -> Lot:
    common = (name for name in _COMMON_TERMS if getattr(row, name) != getattr(_BLANK, name))
    return Lot(
        place=row.place,
        id=stated_id(row) or "cash",
        name=row.name,
        type=row.type,
        quantity=row.quantity,
        price=row.price,
        currency=row.currency or None,
        value=row.value,
        value_currency=row.value_currency or None,
        date=plain(row.date),
        identifiers=row.identifiers,
        terms=plain({name: getattr(row, name) for name in common} | dict(row.terms)),
        unpriced=row.unpriceable,
    )


def _priced(row: Holding, data: MarketData, day: np.datetime64) -> Lot:
    try:
        position = lot_of(row, data, day)
    except Unpriced as error:
        return replace(_stated(row), unpriced=error.diagnostic)
    own, rate = position.underlying, position.fx
    more = (each for each in position.requirements.values() if each and each is not own)
    others = [own and own.proxy, *(e if isinstance(e, Curve) else e.sources[0] for e in more)]
    tenors = (tenor for each in others if isinstance(each, Curve) for tenor in each.tenors)
    return replace(
        _stated(row),
        series=(own.name if own.pair else own.sources[0].name) if own and own.sources else None,
        rates=tuple(each.name for each in rate.sources) if rate else (),
        other_series=tuple(each.name for each in others if each),
        tenors=tuple((each.file, each.name) for tenor in tenors for each in tenor.sources),
    )
