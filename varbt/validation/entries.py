"""What is to be judged at one level: the record of each own column and of each method."""

from dataclasses import dataclass, replace

import numpy as np

from varbt.core.arrays import FloatArray, IntArray
from varbt.core.command_options import BacktestOptions
from varbt.core.diagnostics import Diagnostic, about
from varbt.core.results import Backtest, TrafficLight
from varbt.core.run import Run
from varbt.portfolio.own_forecasts import Case, OwnForecasts
from varbt.rolling.forecasting import Figures
from varbt.rolling.schedule import Schedule
from varbt.validation.misjoined_forecasts import doubts, overlap_doubt
from varbt.validation.own_records import days_due, gap_warnings
from varbt.validation.record import Record
from varbt.validation.traffic_light import ZONES, traffic_light


@dataclass(frozen=True, eq=False)
class Entry:
    """A result that has no figures yet, and the record that they will come from."""

    row: Backtest
    record: Record
    days: IntArray
    """The position in `Case.outcomes` of the last day of each of the record's periods."""
    light: TrafficLight | None = None
    """The traffic light, where it rests on more days than are tested."""


def own_entry(
    run: Run[BacktestOptions], case: Case, plan: Schedule, own: OwnForecasts, row: Backtest
) -> Entry | None:
    """A column of own forecasts, or None if it has no day to test."""
    options, outcomes = run.options, case.outcomes
    horizon, who = options.horizon, {"series": row.series, "method": row.method}
    column = Record(own.level, own.losses, own.var, own.es, horizon=horizon, dates=outcomes.dates)
    # Gaps are found in the whole column, so that no cut can turn one into a late start.
    due = days_due(column)
    if options.last and not case.beside_methods:
        since = int(due[::horizon][-options.last :][0]) if len(due) else 0
    else:
        since = case.first_day(plan.starts[0]) + plan.span - 1
    tested = due[due >= since]
    record = column[tested]
    if record.missing.all():
        return None
    shown_from = 0 if options.last and len(tested) == len(due) else since
    remarks = [*gap_warnings(column, due, tested, shown_from, outcomes)]
    remarks += doubts(record.complete, overlapping=horizon > 1)
    early = column[due[due < since]]
    if not (options.last or options.start) and (early.breaches | early.missing).any():
        remarks.append(
            Diagnostic(
                "backtest.window-not-tested",
                count=len(early),
                lost=np.count_nonzero(early.breaches | early.missing),
            )
        )
    run.warn(*(Diagnostic("frame.method", **who, cause=each) for each in remarks))
    if not outcomes.kind.is_level and (doubt := overlap_doubt(own.losses, horizon)):
        run.warn(about(row.series, doubt))

    # The window of a method beside it takes no day from the column's light.
    whole = traffic_light(column[due])
    light = traffic_light(record) if options.last or options.start else whole
    if ZONES.index(whole.zone) > ZONES.index(light.zone):
        flag = "--last" if options.last else "--start"
        run.warn(
            Diagnostic(
                "backtest.worse-light-on-all-days",
                **who,
                zone=light.zone,
                flag=flag,
                whole=whole.zone,
                breaches=whole.breaches,
                days=whole.observations,
            )
        )
    return Entry(replace(row, fallbacks=0), record, tested, light)


def method_entry(
    run: Run[BacktestOptions],
    case: Case,
    plan: Schedule,
    figures: Figures,
    losses: FloatArray,
    row: Backtest,
    since: int,
) -> Entry | None:
    """A method's forecasts for the periods that end from `since` on, or None if there are none."""
    horizon, dates = run.options.horizon, case.profits.dates
    ends = np.array(plan.every_start) + horizon - 1
    days = case.days(ends)
    arrays = losses, figures.var, figures.es, figures.sf, figures.tail
    kept = slice(int(np.searchsorted(days, since)), None)
    record = Record(row.level, *arrays, horizon, None if dates is None else dates[ends])[kept]
    if not len(record):
        return None
    fallbacks = int(figures.fallbacks[kept][::horizon].sum())
    return Entry(
        replace(row, fallbacks=fallbacks, notes=_notes(run, row, figures)), record, days[kept]
    )


def _notes(run: Run[BacktestOptions], row: Backtest, figures: Figures) -> tuple[Diagnostic, ...]:
    who = {"series": row.series, "method": row.method, "level": row.level}
    warnings = (figures.counted(each) for each in figures.notes if each in figures.warnings)
    run.warn(*(Diagnostic("frame.at-level", **who, cause=each) for each in warnings))
    return tuple(map(figures.counted, figures.notes))
