"""Rolling forecasts, their tests and a verdict."""

import math
from contextlib import closing
from functools import partial
from typing import Any

from varbt.api.configured import Config, configured
from varbt.core.command_options import BacktestOptions
from varbt.core.errors import InputError
from varbt.core.method_specs import ESTIMATORS, resolve
from varbt.core.results import Backtest
from varbt.core.run import Findings, Run
from varbt.core.vocabulary import Battery
from varbt.portfolio.loading import load_profits
from varbt.portfolio.own_forecasts import check_usage, pair_up
from varbt.reading import joins_files, with_forecasts
from varbt.report.notebook import NotebookDocument
from varbt.risk.latest_window import latest_windows
from varbt.rolling.past_forecasts import past_forecasts
from varbt.rolling.schedule import NothingAtRisk, TooShort
from varbt.validation import TAIL_SHARES, judge, passed_over, unjudged


@BacktestOptions.as_keywords
def backtest(
    data: Any = None, *, config: Config = None, **options: Any
) -> NotebookDocument[Backtest]:
    """Rolling forecasts, their tests and a verdict. See `estimate` for the arguments.

    `var` and `es` take the names of columns, or pandas Series that are matched by their index.
    """
    if config is not None and joins_files(data, options):
        raise InputError.of("usage.config-with-forecasts")
    joined = with_forecasts(data, options)
    run, data = configured("backtest", BacktestOptions, joined.data, config, joined.keywords)
    run.warn(*joined.warnings)
    return NotebookDocument.of(run_backtest(run, data))


def run_backtest(run: Run[BacktestOptions], data: Any) -> Findings[Backtest]:
    """Read `data`, and backtest every series."""
    options = run.options
    check_usage(options)
    methods = resolve(options.methods or (() if options.var else ESTIMATORS.defaults), ESTIMATORS)
    # Longer periods are counted from the first snapshot, so that none can be left out.
    past = options.last + 1 if options.last and options.horizon == 1 else math.inf
    cases = pair_up(run, load_profits(run, data, (*options.var, *options.es), past=past))
    shares = TAIL_SHARES if options.tests is Battery.ALL else None
    results, series = [], []
    with closing(past_forecasts(run, cases, methods, shares)) as forecasts:
        for case, plan, outcomes in forecasts:
            if isinstance(plan, NothingAtRisk):
                continue
            series.append(case.profits)
            if isinstance(plan, TooShort):
                results += unjudged(run, case, [each.spec for each in methods], plan.diagnostic)
            else:
                results += judge(run, case, plan, outcomes)
    if run.missing_data is not None:
        run.missing_data += passed_over(options, series, results)
    document = run.document("backtest", methods, results)
    return Findings(document, partial(latest_windows, options, series, document))
