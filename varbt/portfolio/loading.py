"""From --positions and the market files to the series that a command runs on."""

import datetime as dt
import math
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from varbt.core.command_options import BookOptions, ReadOptions, RiskOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.method_specs import load_plug_ins
from varbt.core.run import Run
from varbt.core.vocabulary import Defaults, Kind
from varbt.marketdata.as_of import up_to
from varbt.marketdata.series_names import Catalogue, parse_aliases
from varbt.portfolio.book import HeldBook, PricedBook, held_book, priced, read_holdings_of
from varbt.portfolio.positions import Position
from varbt.portfolio.profits import Profits
from varbt.portfolio.series_loading import as_input, load
from varbt.portfolio.trades import Trader, sized
from varbt.reading import (
    Holdings,
    Series,
    Warn,
    expanded,
    gather,
)


def load_profits(
    run: Run[RiskOptions], data: Any, extras: Sequence[str] = (), *, past: float = 0
) -> Sequence[Profits]:
    """The series of a command: a book's, or else the data's own. `past` is in trading days."""
    if not run.options.positions:
        return load(run, data, extras)
    return load_book(run, data, past=past).series


Hedger = Callable[[PricedBook, int], Sequence[float]]
"""Given a book whose last so many trades are one unit of each candidate, the units to trade."""


def load_book(
    run: Run[RiskOptions], data: Any, *, past: float = 0, hedger: Hedger | None = None
) -> PricedBook:
    """Read the positions and the market data, make any trades, and record all that in the run."""
    run.warn(*load_plug_ins())
    files = read_positions(run.options)
    held = held_book(run, files, _market_data(data, run.options, run.warn), past=past)
    texts, hedges = (getattr(run.options, each, ()) for each in ("trades", "hedges"))
    book = _traded(run, held, texts, hedges, hedger) if texts or hedges else priced(run, held)
    run.book = book.summary
    run.in_force |= {"kind": Kind.PRICES, "currency": book.summary.currency}
    run.in_force["positions"] = [each.file for each in files]
    sources = {
        series: factor.kind.read_as
        for factor in book.series[0].history.factors
        for series in filter(None, (*factor.sources, factor.proxy))
    }
    as_of = run.options.as_of
    run.inputs += [as_input(replace(up_to(s, as_of), kind=kind)) for s, kind in sources.items()]
    return book


def _traded(
    run: Run[RiskOptions],
    held: HeldBook,
    texts: Sequence[str],
    hedges: Sequence[str],
    hedger: Hedger | None,
) -> PricedBook:
    """Only the book that the results are of is warned of."""
    before = priced(Run(run.options), held)
    trader = Trader(held, day := np.datetime64(before.summary.as_of))
    lots = list(trader.lots(texts))

    def with_legs(own: Run[RiskOptions], legs: Sequence[Position]) -> PricedBook:
        book = trader.with_legs(legs)
        if any(f.days[-1] > day for each in legs for f in each.factors):
            # A series with later rows must not move the day; nor may that hide a stale one.
            if own.options.max_age is not None:
                priced(Run(own.options), book)
            as_of = dt.date.fromisoformat(before.summary.as_of)
            own = replace(own, options=replace(own.options, as_of=as_of))
        return priced(own, book)

    if hedger and (units := [trader.unit(each, "--hedge") for each in dict.fromkeys(hedges)]):
        trial = with_legs(Run(run.options), trader.settled([*lots, *units])[0])
        lots += map(sized, units, hedger(trial, len(units)))
    legs, run.trades = trader.settled(lots)
    after = with_legs(run, legs)
    old, new = (each.series[0].portfolios[-1] for each in (before, after))
    window = math.inf if run.options.window == "all" else run.options.window or Defaults.WINDOW
    if new.last < min(old.last, float(window)):
        run.warn(Diagnostic("trade.shorter-history", count=new.last, why_short=new.why_short))
    earlier = {each.name: each for each in before.series}
    return replace(after, series=[replace(e, before=earlier.get(e.name)) for e in after.series])


def read_positions(options: BookOptions) -> list[Holdings]:
    """Each source of positions, as read."""
    paths = [path for each in options.positions if (path := _path(each))]
    if twice := [each for each in paths if paths.count(each) > 1]:
        raise InputError.of("book.positions-twice", file=twice[0])
    return [read_holdings_of(each, options) for each in options.positions]


def _path(source: Any) -> str | None:
    return os.path.realpath(source) if isinstance(source, str | os.PathLike) else None


def market_files(files: Sequence[Any], options: BookOptions) -> list[Any]:
    """Without the positions, the aliases and the trades, which *.csv takes in too."""
    others = set(
        map(_path, (*options.positions, *options.aliases, *getattr(options, "trades", ())))
    ) - {None}
    return [each for each in files if _path(each) not in others]


def _market_data(data: Any, options: BookOptions, warn: Warn) -> Catalogue:
    """The series in `data`, whatever their sign: a yield or a future may be below zero."""
    items = expanded(data if isinstance(data, list | tuple) else [data])
    if any(map(_path, items)):
        data = market_files(items, options) or data
    read = all(isinstance(each, Series) for each in items)
    reading = {each.keyword: getattr(options, each.keyword) for each in ReadOptions.flags()}
    reading["kind"] = None if read else Kind.LEVELS
    series = gather(data, ReadOptions(**reading), all_wanted=False)
    if not series[0].kind.is_level:
        raise InputError.of("book.not-prices", kind=series[0].kind)
    return Catalogue(series, parse_aliases(options, series, warn))
