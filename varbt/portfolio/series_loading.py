"""From the data that a command is given to the returns that it runs on."""

import datetime as dt
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from varbt.core.command_options import BacktestOptions, IntervalOptions, RiskOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.method_specs import ESTIMATORS, load_plug_ins
from varbt.core.results import Input
from varbt.core.run import Run
from varbt.core.vocabulary import Defaults
from varbt.marketdata.as_of import check_age, up_to
from varbt.marketdata.returns import first_return_row
from varbt.marketdata.stamps import tidy
from varbt.marketdata.suspect_values import warnings_about
from varbt.portfolio.given_weights import given_weights
from varbt.portfolio.series_profits import SeriesProfits, series_profits
from varbt.portfolio.weighted import better_as_positions, choose_members, combine
from varbt.reading import Series, gather, hints_in, iso_day


def load(run: Run[RiskOptions], data: Any, extras: Sequence[str] = ()) -> list[SeriesProfits]:
    """Read `data` and take its returns."""
    run.warn(*load_plug_ins())
    found = _prepare([tidy(each) for each in gather(data, run.options, extras)], run)
    run.inputs += [as_input(source) for each in found for source in each.sources]
    run.in_force |= {"kind": found[0].kind, "weights": found[0].weights or None}
    return found


def as_input(series: Series) -> Input:
    """What a document records of a series."""
    dates = series.dates if len(series.values) else None
    return Input(
        series=series.name,
        file=series.file,
        sha256=series.sha256,
        column=series.column,
        kind=series.kind.value,
        observations=max(len(series.values) - first_return_row(series.kind), 0),
        first_date=None if dates is None else iso_day(dates[0]),
        last_date=None if dates is None else iso_day(dates[-1]),
    )


def _prepare(series: list[Series], run: Run[RiskOptions]) -> list[SeriesProfits]:
    """Cut the series at --as-of, check them, and take their returns or their portfolio's."""
    options, warn, kind = run.options, run.warn, series[0].kind
    options.check_value(kind)
    weights = None
    if options.weights is not None:
        given = given_weights(options.weights, hints_in(options), warn)
        series, weights = choose_members(series, given, warn)
    if options.as_of is not None:
        series = _all_up_to(series, options.as_of, every=weights is not None)
    for each in series:
        check_age(each.name, each, options)
    first_rows = _first_rows_used(series, options, together=weights is not None)
    warn(*warnings_about(series, first_rows, bool(series[0].extras) and options.horizon > 1))
    if weights is None:
        return [series_profits(each) for each in series]
    if not kind.is_amount:
        warn(*better_as_positions(weights, options.value, _estimator_names(options)))
    portfolio = combine(series, weights, warn)
    check_age("the portfolio", portfolio.sources[0], options)
    return [portfolio]


def _first_rows_used(series: list[Series], options: RiskOptions, together: bool) -> list[int]:
    """For each series, a row before which no result reaches."""
    firsts = [_first_row_used(each, options) for each in series]
    dates = [each.dates for each in series if each.dates is not None and len(each.dates)]
    if not together or len(dates) < len(series):
        return firsts
    # A window of shared dates reaches as far back as that of the sparsest member.
    start = min(days[first] for days, first in zip(dates, firsts, strict=True))
    return [int(np.searchsorted(days, start)) for days in dates]


def _first_row_used(series: Series, options: RiskOptions) -> int:
    if options.window == "all":
        return 0
    forecast = len(series.values)
    if isinstance(options, BacktestOptions):
        if options.last is not None:
            forecast -= (options.last + 1) * options.horizon
        elif options.start is not None and series.dates is not None:
            forecast = int(np.searchsorted(series.dates, np.datetime64(options.start)))
        else:
            return 0
    return max(forecast - (options.window or Defaults.WINDOW) - first_return_row(series.kind), 0)


def _estimator_names(options: RiskOptions) -> Collection[str]:
    if isinstance(options, IntervalOptions):
        return ()
    names = {spec.partition(":")[0].strip().lower() for spec in options.methods}
    return ESTIMATORS.defaults if not names or "all" in names else names


def _all_up_to(series: list[Series], as_of: dt.date, every: bool) -> list[Series]:
    """The rows up to a day. Some series must have one; if `every`, all must."""
    cut, too_late = [], []
    for each in series:
        if each.dates is None:
            raise InputError.of("data.as-of-needs-dates", series=each.name)
        cut.append(up_to(each, as_of))
        if len(each.values) and not len(cut[-1].values):
            first, last = map(iso_day, each.dates[[0, -1]])
            too_late.append(
                Diagnostic("phrase.runs-from", series=each.name, first=first, last=last)
            )
    if too_late and (every or len(too_late) == len(series)):
        raise InputError.of("data.as-of-too-early", as_of=as_of, too_late=too_late[0])
    return cut
