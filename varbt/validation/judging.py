"""From one series' forecasts to its results: tests, verdicts, ranks and comparisons."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from varbt.core.command_options import BacktestOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.results import Backtest, Comparison, Daily, Exceeded
from varbt.core.run import Run
from varbt.core.vocabulary import Battery
from varbt.marketdata.returns import loss_sign
from varbt.portfolio.own_forecasts import Case
from varbt.rolling.forecasting import Failure, Outcome
from varbt.rolling.schedule import Schedule
from varbt.validation.assessment import assess
from varbt.validation.comparison import compare
from varbt.validation.entries import Entry, method_entry, own_entry
from varbt.validation.money_figures import with_money, with_totals
from varbt.validation.ranking import on_shared_days, rank


def unjudged(
    run: Run[BacktestOptions], case: Case, specs: Sequence[str], error: Diagnostic
) -> list[Backtest]:
    """The rows of a series that cannot be tested."""
    pairs = [(each.name, each.level) for each in case.own]
    pairs += [(spec, level) for spec in specs for level in case.levels(run.options)]
    return [replace(_blank(run, case, *pair), error=error) for pair in pairs]


def judge(
    run: Run[BacktestOptions],
    case: Case,
    plan: Schedule,
    outcomes: Mapping[str, Outcome],
) -> list[Backtest]:
    """The rows of one series, with each method's levels together."""
    profits, horizon = case.profits, run.options.horizon
    losses = np.zeros(0)
    if outcomes:
        losses = profits.scenarios(run.options).outcomes(plan.every_start, horizon)
    rows: list[Backtest] = []
    for place, level in enumerate(case.levels(run.options)):
        entries: list[Entry | Backtest] = []
        for own in (each for each in case.own if each.level == level):
            name = f"{own.name} (own)" if own.name in outcomes else own.name
            row = _blank(run, case, name, level)
            entries.append(own_entry(run, case, plan, own, row) or _failed(run, row))
        since = min((int(each.days[0]) for each in entries if isinstance(each, Entry)), default=0)
        for spec, outcome in outcomes.items():
            row = replace(_blank(run, case, spec, level), window=plan.window)
            if isinstance(outcome, Failure):
                day = profits.when(plan.every_start[outcome.window] + horizon - 1)
                entries.append(
                    _failed(
                        run, row, Diagnostic("frame.no-forecast", day=day, cause=outcome.message)
                    )
                )
            else:
                entry = method_entry(run, case, plan, outcome[place], losses, row, since)
                entries.append(entry or _failed(run, row))
        scored = iter(_side_by_side(run, case, [e for e in entries if isinstance(e, Entry)]))
        rows += [next(scored) if isinstance(each, Entry) else each for each in entries]
    order = list(dict.fromkeys(row.method for row in rows))
    return sorted(rows, key=lambda row: (row.method in outcomes, order.index(row.method)))


def _blank(run: Run[BacktestOptions], case: Case, method: str, level: float) -> Backtest:
    horizon = run.options.horizon
    return Backtest(
        series=case.profits.name, method=method, level=level, horizon=horizon, window=None
    )


def _failed(run: Run[BacktestOptions], row: Backtest, error: Diagnostic | None = None) -> Backtest:
    error = error or Diagnostic("backtest.nothing-to-test")
    run.warn(
        Diagnostic("frame.could-not-compute", series=row.series, method=row.method, cause=error)
    )
    return replace(row, error=error)


def _side_by_side(
    run: Run[BacktestOptions], case: Case, entries: Sequence[Entry]
) -> list[Backtest]:
    """Test the entries of one level, each on its own days, and rank them on those they share."""
    options = run.options
    rows = [_score(run, case, entry) for entry in entries]
    accepted = [place for place, row in enumerate(rows) if row.verdict == "accept"]
    shared = on_shared_days(
        [entries[place].record for place in accepted], [entries[place].days for place in accepted]
    )
    for place, record, ranks in zip(accepted, shared, rank(shared, options.sts_cost), strict=True):
        notes = rows[place].notes
        if len(record) < entries[place].record.complete.days:
            notes += (Diagnostic("backtest.ranks-on-shared-days", count=len(record)),)
        rows[place] = replace(rows[place], ranks=ranks, notes=notes)
    if options.tests is not Battery.ALL:
        return rows
    shared = on_shared_days([each.record for each in entries], [each.days for each in entries])
    compared = [Comparison(None, None, None)] * len(rows)
    if all(map(len, shared)):
        every = [each.complete for each in shared]
        compared = compare(every, seed=options.seed, horizon=options.horizon)
    return [replace(row, comparison=each) for row, each in zip(rows, compared, strict=True)]


def _score(run: Run[BacktestOptions], case: Case, entry: Entry) -> Backtest:
    """The counts, the dates and the forecasts that are kept are those of the first offset."""
    options, record = run.options, entry.record
    found = assess(
        record,
        battery=options.tests,
        rule=options.rule,
        significance=options.significance,
        sts_cost=options.sts_cost,
        seed=options.seed,
    )
    first = record.offsets[0]
    known, days = first.complete, entry.days[record.offset_rows[0]][~first.missing]
    daily = Daily(
        dates=None if first.dates is None else first.dates[~first.missing],
        returns=loss_sign(options.side) * known.losses,
        losses=known.losses,
        var=known.var,
        es=known.es,
    )
    remarks = (
        Diagnostic("frame.test", test=name, cause=test.note)
        for name, test in found.tests.items()
        if test.note
    )
    row = replace(
        entry.row,
        first_date=case.outcomes.day(days[0]),
        last_date=case.outcomes.day(days[-1]),
        observations=known.days,
        breaches=known.count,
        expected=known.expected,
        offsets=found.offsets,
        tests=found.tests,
        combined_p_values=found.combined_p_values,
        losses=found.losses,
        traffic_light=entry.light or found.traffic_light,
        verdict=found.verdict,
        reasons=found.reasons,
        concerns=found.concerns,
        notes=(*entry.row.notes, *found.notes, *remarks),
        breach_periods=tuple(np.flatnonzero(known.breaches).tolist()),
    )
    if options.breaches:
        dates = (case.outcomes.day(day) for day in days[known.breaches])
        figures = (each[known.breaches].tolist() for each in (known.losses, known.var))
        row = replace(row, breach_days=tuple(map(Exceeded, dates, *figures)))
    if case.profits.is_money:
        row = with_totals(row, record)
    elif options.value is not None and not case.profits.kind.is_amount:
        row, daily = with_money(row, daily, record, options.value, options.side)
    return replace(row, forecasts=daily if run.keep_forecasts else None)
