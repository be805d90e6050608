"""From the files to the funds under test, each with its desks and its benchmark."""

import datetime as dt
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from varbt.core.command_options import CheckOptions, ReadOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError, suggest
from varbt.core.option_checks import Weights
from varbt.core.run import Run
from varbt.core.vocabulary import Defaults, Kind, Side
from varbt.marketdata.as_of import check_age, up_to
from varbt.marketdata.series_names import Catalogue
from varbt.portfolio.book import PricedBook, price_book
from varbt.portfolio.book_profits import BookProfits
from varbt.portfolio.coverage import UNPRICED, shortfall
from varbt.portfolio.given_weights import given_weights
from varbt.portfolio.loading import load_book
from varbt.portfolio.series_loading import as_input, load
from varbt.portfolio.series_profits import SeriesProfits
from varbt.reading import Holding, Holdings, Series, gather, hints_in
from varbt.regimes.common.dates import day_of_check, old_holdings
from varbt.regimes.common.fund import Fund, Needs
from varbt.regimes.common.regime import YEAR
from varbt.validation.missing_data import skipped

_ALREADY_READ: dict[str, Any] = {each.keyword: each.default for each in ReadOptions.flags()}


def load_funds(needs: Needs, run: Run[CheckOptions], data: Any) -> list[Fund]:
    """The book, the portfolio, or each series but the benchmark."""
    funds = [_book(needs, run, data)] if run.options.positions else _series(needs, run, data)
    for fund in funds:
        if fund.benchmark is not None:
            fund.benchmark.window = fund.window
    return funds


def require_none_skipped(series: Sequence[Series]) -> None:
    """Other commands pass over a series without a value, and a check would then pass without it."""
    for warning in skipped(series):
        raise InputError.of("frame.nothing-skipped", cause=warning)


def _book(needs: Needs, run: Run[CheckOptions], data: Any) -> Fund:
    book = load_book(run, data, past=YEAR + 2)  # No rule or chart looks further back.
    _require_priced(book.series[0])
    run.warn(*old_holdings(book.held.files, book.summary.as_of, run.options.max_age))
    whole, *desks = book.series
    day = day_of_check(run, [whole.dates])
    fund = Fund(run, whole, needs, day, incomplete=whole.past_shortfalls())
    # A desk may be tested without the book, and so must check the levels itself.
    fund.desks = [
        replace(
            fund,
            profits=replace(each, is_checked=False),
            incomplete=each.past_shortfalls(),
            _known={},
        )
        for each in desks
    ]
    if (name := run.options.benchmark) is not None:
        fund.benchmark = _held_alone(fund, book, _benchmark(name, book.data.catalogue))
    return fund


def _require_priced(book: BookProfits) -> None:
    """Too much without prices is bad input, whichever limits there are."""
    skipped = [each for each in book.portfolios[-1].left_out if each.code == UNPRICED]
    if skipped and (fault := shortfall(book.exposures(len(book))[1].sum(), skipped)):
        raise InputError(fault)


def _held_alone(fund: Fund, priced: PricedBook, series: Series) -> Fund:
    """A book of the benchmark alone, priced in the currency that the fund's book gives it."""
    run, data, book = fund.run, priced.data, priced.summary
    currencies = (
        each.currency
        for each in priced.series[0].portfolios[-1].positions
        if each.underlying and each.underlying.kind.in_currency
        if data.tidied(series) in each.underlying.sources
    )
    currency = next(currencies, data.currency)
    if series.dates is None:
        raise InputError.of("check.benchmark-undated", series=series.name)
    holding = Holding(
        place="--benchmark",
        name=str(run.options.benchmark),
        currency=currency,
        value=book.net_value(run.options.value) or 1.0,
        value_currency=data.currency,
    )
    day = dt.date.fromisoformat(book.as_of)
    used = replace(up_to(series, day), kind=Kind.PRICES)
    check_age(series.name, used, run.options)
    if series.name not in {each.series for each in run.inputs}:
        run.inputs.append(as_input(used))
    if len({currency, book.currency, *(each.currency for each in book.positions)} - {None}) > 1:
        run.in_force["benchmark_currency"] = currency
    whole: dict[str, Any] = {"by": None, "value": None, "skip_unpriced": False, "max_age": None}
    whole |= {"pence": False} | dict.fromkeys(("curves", "spreads", "volatilities", "proxies"), ())
    alone = replace(run, options=replace(run.options, as_of=day, currency=book.currency, **whole))
    files = [Holdings(file=None, sha256=None, rows=[holding])]
    (profits,) = price_book(alone, files, data.catalogue, past=math.inf, name=series.name).series
    return Fund(alone, profits, fund.needs, fund.day)


def _series(needs: Needs, run: Run[CheckOptions], data: Any) -> list[Fund]:
    options = run.options
    series, benchmark = _with_benchmark(options, data)
    weights = None
    if options.weights is not None:
        weights = given_weights(options.weights, hints_in(options), run.warn)
    if weights is None:
        require_none_skipped(series)
    if benchmark is not None and benchmark.name.casefold() not in map(str.casefold, weights or ()):
        series = [each for each in series if each is not benchmark]
        if not series:
            raise InputError.of("check.benchmark-alone", name=benchmark.name)
        if options.weights is not None and weights is None:
            run.warn(Diagnostic("check.benchmark-not-weighted", name=benchmark.name))
    held = _profits(needs, run, series, weights=weights or options.weights)
    # A portfolio ends with the first of its members to end, which the others show to be stale.
    members = [each.dates for each in series if each.name in held[0].weights]
    day = day_of_check(run, members or [each.dates for each in held])
    funds = [Fund(run, each, needs, day) for each in held]
    if benchmark is not None:
        long = replace(options, weights=None, side=Side.LONG)
        (profits,) = _profits(needs, replace(run, options=long, in_force={}), [benchmark])
        for fund in funds:
            fund.benchmark = Fund(replace(run, options=long), profits, needs, day)
    return funds


def _profits(
    needs: Needs, run: Run[CheckOptions], series: Sequence[Series], weights: Weights | None = None
) -> list[SeriesProfits]:
    """Suspect values are looked for in one window, which must reach as far back as the rule."""
    seven_day_years = math.ceil(needs.window * 365 / YEAR)
    window = run.options.window or max(Defaults.WINDOW, seven_day_years)
    reach: Any = "all" if window == "all" or needs.all_history else window + needs.past
    options = replace(run.options, window=reach, weights=weights, **_ALREADY_READ)
    return load(replace(run, options=options), series)


def _with_benchmark(options: CheckOptions, data: Any) -> tuple[list[Series], Series | None]:
    series, name = gather(data, options), options.benchmark
    if name is None:
        return series, None
    if options.columns and Catalogue(series).find(name, guess=False) is None:
        with suppress(InputError):
            chosen = gather(data, replace(options, columns=(name,)))
            return series, _benchmark(name, Catalogue(chosen))
    return series, _benchmark(name, Catalogue(series))


def _benchmark(name: str, catalogue: Catalogue) -> Series:
    if (found := catalogue.find(name, guess=False)) is None:
        hint = suggest(name, (each.name for each in catalogue.series))
        raise InputError.of("check.unknown-benchmark", name=name, hint=hint)
    return found
