"""The forecasts that each method would have made over the periods of a backtest."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import islice

from varbt.core.command_options import BacktestOptions
from varbt.core.method_specs import Method
from varbt.core.run import Run
from varbt.estimators import Estimator
from varbt.portfolio.own_forecasts import Case
from varbt.rolling.chunks import count_chunks, cut
from varbt.rolling.forecasting import Job, Outcome, forecast_chunk, join
from varbt.rolling.schedule import Schedule, TooShort, plan_each, schedule
from varbt.rolling.workers import run_tasks


def past_forecasts(
    run: Run[BacktestOptions],
    cases: Sequence[Case],
    methods: Sequence[Method[Estimator]],
    tail_shares: tuple[float, ...] | None,
) -> Generator[tuple[Case, Schedule | TooShort, dict[str, Outcome]], None, None]:
    """Each case with its schedule and every method's outcome, while later ones are under way."""
    options, models = run.options, tuple(each.model for each in methods)
    plans = plan_each(run, cases, lambda case: schedule(run, case.profits, bool(methods)))
    pairs = list(zip(cases, plans, strict=True))
    ready = [(case, plan) for case, plan in pairs if isinstance(plan, Schedule)]
    # --refit-every counts periods, and a forecast is made every day.
    refit_every = options.refit_every * options.horizon if options.refit_every > 1 else 1

    def tasks() -> Iterator[Callable[[], list[Outcome]]]:
        for case, plan in ready if methods else ():
            job = Job(models, case.levels(options), options.horizon, options.seed, tail_shares)
            history = case.profits.scenarios(options)
            for chunk in cut(history, plan.every_start, plan.length, job.horizon, refit_every):
                yield partial(forecast_chunk, job, chunk)

    def chunks_in(plan: Schedule) -> int:
        return count_chunks(len(plan.every_start), plan.length) if methods else 0

    count = sum(chunks_in(plan) for _, plan in ready)
    with closing(run_tasks(run, tasks(), count, "Forecasting")) as done:
        for case, plan in pairs:
            if isinstance(plan, TooShort):
                yield case, plan, {}
                continue
            by_method = zip(*islice(done, chunks_in(plan)), strict=True)
            specs = (each.spec for each in methods)
            yield case, plan, dict(zip(specs, map(join, by_method), strict=True))
