"""From one series' forecasts to its results: tests, verdicts, ranks and comparisons."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from varbt import validation
from varbt.api.own_forecasts import Case
from varbt.api.schedule import Schedule
from varbt.api.study import Study
from varbt.arrays import BoolArray, FloatArray, IntArray
from varbt.data.returns import loss_sign
from varbt.results import Backtest, Daily
from varbt.rolling.forecast import Failure, Figures, Outcome
from varbt.validation import Forecasts
from varbt.vocabulary import Battery, Rule, percent


@dataclass(frozen=True)
class Criteria:
    """How forecasts are judged."""

    significance: float
    sts_cost: float
    tests: Battery
    rule: Rule


def unjudged(
    study: Study, case: Case, specs: Sequence[str], levels: Sequence[float], error: str
) -> list[Backtest]:
    """The rows of a series that cannot be tested."""
    pairs = [(each.name, each.level) for each in case.own]
    pairs += [(spec, level) for spec in specs for level in levels]
    return [replace(_blank(study, case, *pair), error=error) for pair in pairs]


def judge(
    study: Study,
    case: Case,
    plan: Schedule,
    outcomes: Mapping[str, Outcome],
    levels: Sequence[float],
    criteria: Criteria,
    keep_forecasts: bool,
) -> list[Backtest]:
    """The rows of one series, with each method's levels together."""
    returns, horizon = case.returns, study.settings.horizon
    starts = np.array(plan.starts)
    losses = study.history(returns).outcomes(plan.starts, horizon)
    rows: list[Backtest] = []
    for place, level in enumerate(levels):
        own = [each for each in case.own if each.level == level]
        tested = _days_with_forecasts(study, case, plan, level, losses)
        entries: list[tuple[Backtest, Forecasts | None]] = []
        for each in own:
            name = f"{each.name} (own)" if each.name in outcomes else each.name
            row, days = replace(_blank(study, case, name, level), fallbacks=0), starts[tested]
            if not len(days):
                entries.append(_failed(study, row, "no day tested has every forecast."))
                continue
            es = None if each.es is None else each.es[days]
            forecasts = Forecasts(level, losses[tested], each.var[days], es)
            study.warn(
                *(f"{returns.name}, {name}: {text}" for text in validation.doubts(forecasts))
            )
            entries.append((row, forecasts))
        for spec, outcome in outcomes.items():
            row = replace(_blank(study, case, spec, level), window=plan.window)
            if isinstance(outcome, Failure):
                day = returns.when(plan.starts[outcome.window] + horizon - 1)
                entries.append(_failed(study, row, f"no forecast for {day}: {outcome.message}"))
            elif not tested.any():
                entries.append(_failed(study, row, "no day tested has every forecast."))
            else:
                figures = outcome[place]
                arrays = (losses, figures.var, figures.es, figures.sf, figures.tail)
                kept = [None if each is None else each[tested] for each in arrays]
                row = replace(
                    row,
                    fallbacks=int(figures.fallbacks[tested].sum()),
                    notes=_notes(study, row, figures, plan),
                )
                entries.append((row, Forecasts(level, *kept)))  # type: ignore[arg-type]
        ends = starts[tested] + horizon - 1
        rows += _score(study, case, entries, ends, criteria, keep_forecasts)
    order = list(dict.fromkeys(row.method for row in rows))
    return sorted(rows, key=lambda row: (row.method in outcomes, order.index(row.method)))


def _blank(study: Study, case: Case, method: str, level: float) -> Backtest:
    horizon = study.settings.horizon
    return Backtest(
        series=case.returns.name, method=method, level=level, horizon=horizon, window=None
    )


def _failed(study: Study, row: Backtest, error: str) -> tuple[Backtest, None]:
    study.warn(f"{row.series}, {row.method} could not be computed: {error}")
    return replace(row, error=error, fallbacks=None), None


def _days_with_forecasts(
    study: Study, case: Case, plan: Schedule, level: float, losses: FloatArray
) -> BoolArray:
    """Methods are ranked and compared on the same days, so a gap in one column drops the day."""
    own = [each for each in case.own if each.level == level]
    tested = np.ones(len(plan.starts), dtype=bool)
    for each in own:
        for what, values in (("forecast", each.var), ("ES", each.es)):
            if values is None:
                continue
            missing = np.flatnonzero(np.isnan(values[plan.starts]) & tested)
            if len(missing):
                tested[missing] = False
                breached = np.any([losses > other.var[plan.starts] for other in own], axis=0)
                hidden = np.count_nonzero(breached[missing])
                study.warn(
                    f"{case.returns.name}, {each.name}: {len(missing)} day(s) have no {what}, the "
                    f"first being {case.returns.when(plan.starts[missing[0]])}. They are dropped "
                    f"from every test at {percent(level)}"
                    + (f", though {hidden} of them breach a VaR." if hidden else ".")
                )
    return tested


def _notes(study: Study, row: Backtest, figures: Figures, plan: Schedule) -> tuple[str, ...]:
    total, who = len(figures.var), f"{row.series}, {row.method} at {percent(row.level)}"
    notes = []
    for text, count in figures.notes.items():
        notes.append(text if count == total else f"in {count} of {total} windows, {text}")
        if text in figures.warnings:
            study.warn(f"{who}: {notes[-1]}.")
    if plan.left_over:
        notes.append(
            f"the last {plan.left_over} return(s) do not fill a period, and are not tested"
        )
    return tuple(notes)


def _score(
    study: Study,
    case: Case,
    entries: Sequence[tuple[Backtest, Forecasts | None]],
    ends: IntArray,
    criteria: Criteria,
    keep_forecasts: bool,
) -> list[Backtest]:
    """Test the entries of one level, whose periods end at `ends`, and set them side by side."""
    returns, seed = case.returns, study.settings.seed
    every = [forecasts for _, forecasts in entries if forecasts is not None]
    assessments = [
        validation.assess(
            forecasts,
            battery=criteria.tests,
            rule=criteria.rule,
            significance=criteria.significance,
            sts_cost=criteria.sts_cost,
            seed=seed,
        )
        for forecasts in every
    ]
    compared: Sequence[validation.Comparison | None] = [None] * len(every)
    if criteria.tests is Battery.ALL:
        compared = validation.compare(every, seed=seed)
    found = zip(assessments, validation.rank(assessments), compared, strict=True)
    dates = None if returns.dates is None else returns.dates[ends]
    rows = []
    for row, forecasts in entries:
        if forecasts is None:
            rows.append(row)
            continue
        assessment, ranks, comparison = next(found)
        tests = assessment.tests
        remarks = (f"{name}: {test.note}" for name, test in tests.items() if test.note)
        gains = loss_sign(study.settings.side) * forecasts.losses
        daily = Daily(
            dates=dates, returns=gains, losses=forecasts.losses, var=forecasts.var, es=forecasts.es
        )
        rows.append(
            replace(
                row,
                first_date=returns.day(ends[0]),
                last_date=returns.day(ends[-1]),
                observations=forecasts.days,
                breaches=forecasts.count,
                expected=forecasts.expected,
                tests=tests,
                losses=assessment.losses,
                traffic_light=assessment.traffic_light,
                verdict=assessment.verdict,
                reasons=assessment.reasons,
                concerns=assessment.concerns,
                ranks=ranks,
                comparison=comparison,
                notes=(*row.notes, *assessment.notes, *remarks),
                breach_periods=tuple(np.flatnonzero(forecasts.breaches).tolist()),
                forecasts=daily if keep_forecasts else None,
            )
        )
    return rows
