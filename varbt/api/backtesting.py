"""Rolling forecasts for every series, handed on to be judged."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass
from datetime import date
from functools import partial
from itertools import islice
from typing import Any

from varbt.api.judging import Criteria, judge, unjudged
from varbt.api.own_forecasts import Case, check_usage, pair_up
from varbt.api.schedule import Schedule, schedule
from varbt.api.settings import Day, Level, choice, day, fraction, names, whole
from varbt.api.study import Study, TooShort
from varbt.errors import InputError
from varbt.estimators import DEFAULTS, ESTIMATORS
from varbt.methods import resolve
from varbt.results import Backtest, Document
from varbt.rolling.chunks import count_chunks, cut
from varbt.rolling.forecast import Job, Outcome, forecast_chunk, join
from varbt.validation import TAIL_SHARES
from varbt.vocabulary import Battery, Rule


@dataclass(frozen=True)
class BacktestSettings:
    """The options that only `backtest` has, checked."""

    start: date | None
    last: int | None
    refit_every: int
    var: tuple[str, ...]
    es: tuple[str, ...]
    criteria: Criteria

    @classmethod
    def check(
        cls,
        *,
        start: Day | None,
        last: int | None,
        refit_every: int,
        significance: Level,
        sts_cost: float,
        tests: str,
        rule: str,
        var: str | Sequence[str],
        es: str | Sequence[str],
    ) -> "BacktestSettings":
        """Settings from keywords, or an error that names the one at fault."""
        if start is not None and last is not None:
            raise InputError("give --start or --last, not both.")
        size = float(fraction(significance, "--significance"))
        if not 0 < size <= 0.5:
            raise InputError(
                f"--significance must be above 0 and at most 0.5, as 0.05 is, not {significance}."
            )
        if not isinstance(sts_cost, int | float) or not 0 <= sts_cost < math.inf:
            raise InputError(f"--sts-cost must be a number of at least 0, not {sts_cost!r}.")
        return cls(
            day(start, "--start"),
            None if last is None else whole(last, "--last", 1),
            whole(refit_every, "--refit-every", 1),
            names(var, "--var"),
            names(es, "--es"),
            Criteria(
                size, sts_cost, choice(tests, Battery, "--tests"), choice(rule, Rule, "--rule")
            ),
        )


def run_backtest(
    study: Study, data: Any, own: BacktestSettings, keep_forecasts: bool = True
) -> Document[Backtest]:
    """Read `data` into the study, and backtest every series."""
    settings = study.settings
    check_usage(own.var, own.es, settings)
    methods = resolve(settings.methods or (() if own.var else DEFAULTS), ESTIMATORS, DEFAULTS)
    study.load(data, extras=(*own.var, *own.es))
    cases = pair_up(study, own.var, own.es)
    plans = study.plan(
        cases, lambda case: schedule(study, case.returns, own.start, own.last, bool(methods))
    )
    ready = [pair for pair in zip(cases, plans, strict=True) if isinstance(pair[1], Schedule)]
    shares = TAIL_SHARES if own.criteria.tests is Battery.ALL else None
    models, specs = tuple(each.model for each in methods), [each.spec for each in methods]

    def tasks() -> Iterator[Callable[[], list[Outcome]]]:
        for case, plan in ready:
            job = Job(models, _levels(study, case), settings.horizon, settings.seed, shares)
            history = study.history(case.returns)
            for chunk in cut(history, plan.starts, plan.length, settings.horizon, own.refit_every):
                yield partial(forecast_chunk, job, chunk)

    def chunks_in(plan: Schedule) -> int:
        return count_chunks(len(plan.starts), plan.length) if methods else 0

    results: list[Backtest] = []
    with closing(study.run(tasks(), sum(chunks_in(plan) for _, plan in ready))) as done:
        for case, plan in zip(cases, plans, strict=True):
            levels = _levels(study, case)
            if isinstance(plan, TooShort):
                results += unjudged(study, case, specs, levels, str(plan))
                continue
            by_method = zip(*islice(done, chunks_in(plan)), strict=True)
            outcomes = dict(zip(specs, map(join, by_method), strict=True))
            results += judge(study, case, plan, outcomes, levels, own.criteria, keep_forecasts)
    in_force = asdict(own)
    in_force |= in_force.pop("criteria")
    return study.document("backtest", methods, results, in_force)


def _levels(study: Study, case: Case) -> tuple[float, ...]:
    return tuple(dict.fromkeys(each.level for each in case.own)) or study.settings.distinct_levels
