"""A single series or a weighted portfolio as a book, for the commands that need holdings."""

from dataclasses import replace
from typing import Any

import numpy as np

from varbt.core.command_options import RiskOptions
from varbt.core.errors import InputError
from varbt.core.run import Run
from varbt.core.vocabulary import Kind
from varbt.marketdata.returns import as_gains, loss_sign
from varbt.marketdata.series_names import Catalogue
from varbt.portfolio.book import PricedBook, price_book
from varbt.portfolio.loading import load_book
from varbt.portfolio.series_loading import load
from varbt.portfolio.series_profits import SeriesProfits
from varbt.reading import Holding, Holdings, Series


def load_books(run: Run[RiskOptions], data: Any) -> list[PricedBook]:
    """The book of --positions, or else one worth --value for each series."""
    if run.options.positions:
        return [load_book(run, data)]
    series = load(run, data)
    levels = {source: _as_levels(source) for each in series for source in each.sources}
    catalogue = Catalogue(list(levels.values()))
    options = replace(run.options, kind=None, value=run.options.value or 1.0)
    inner = replace(run, options=options, inputs=[])
    books = [
        price_book(inner, [_holdings(each, options)], catalogue, name=each.name) for each in series
    ]
    if series[0].kind.is_amount:
        for book in books:
            book.series[0] = replace(book.series[0], net_value=None)
    return books


def _holdings(profits: SeriesProfits, options: RiskOptions) -> Holdings:
    rows = []
    for name, weight in (profits.weights or {profits.sources[0].name: 1.0}).items():
        size = -loss_sign(options.side) * weight * (options.value or 1.0)
        row = Holding(place=name, name=name, value=size)
        if profits.kind.is_amount:
            row = replace(row, type="future", quantity=size, value=None, terms={"absolute": True})
        rows.append(row)
    return Holdings(file=None, sha256=None, rows=rows)


def _as_levels(series: Series) -> Series:
    """Returns or profits, added up from the weekday before the first."""
    if series.dates is None or not len(series.dates):
        raise InputError.of("stress.needs-dates", series=series.name)
    if series.kind.is_level:
        return series
    total = np.concatenate([[0], np.cumsum(as_gains(series.values, series.kind))])
    eve = np.busday_offset(series.dates[0].astype("datetime64[D]"), -1, "forward")
    levels = total if series.kind.is_amount else np.nan_to_num(np.exp(total))
    dates = np.concatenate([[eve], series.dates])
    return Series(series.name, Kind.LEVELS, levels, dates, file=series.file)
