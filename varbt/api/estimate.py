"""The next period's VaR and ES."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from varbt.api.configured import Config, configured
from varbt.core.command_options import EstimateOptions
from varbt.core.method_specs import ESTIMATORS, resolve
from varbt.core.results import Estimate
from varbt.core.run import Findings, Run
from varbt.portfolio.loading import load_book, load_profits
from varbt.portfolio.profits import Profits
from varbt.report.notebook import NotebookDocument
from varbt.risk.estimates import estimates, with_before
from varbt.risk.hedges import best_hedge
from varbt.risk.latest_window import latest_windows
from varbt.risk.scenario_profits import scenario_profits


@EstimateOptions.as_keywords
def estimate(
    data: Any = None, *, config: Config = None, **options: Any
) -> NotebookDocument[Estimate]:
    """The next period's VaR and ES.

    `data` is a path, a list of paths, what `read` gave, or a pandas or numpy object. Each option
    is the command's flag of the same name; `methods`, `levels` and `columns` take one or many.
    `config` is a TOML file of options and files, over which the call's own arguments win.
    Bad input raises InputError. A method that fails gives a result with an `error`.
    """
    return NotebookDocument.of(
        run_estimate(*configured("estimate", EstimateOptions, data, config, options))
    )


def run_estimate(run: Run[EstimateOptions], data: Any) -> Findings[Estimate]:
    """Read `data`, and estimate every series."""
    methods = resolve(run.options.methods or ESTIMATORS.defaults, ESTIMATORS)
    series: Sequence[Profits]
    if run.options.hedges:
        rescaled = getattr(methods[0].model, "follows_volatility", False)
        series = load_book(run, data, hedger=partial(best_hedge, run, rescaled)).series
    else:
        series = load_profits(run, data)
    results = estimates(run, series, methods)
    if run.trades:
        results = with_before(run.options, series, methods, results)
    document = run.document("estimate", methods, results)
    return Findings(
        document,
        partial(latest_windows, run.options, series, document),
        scenario_profits=partial(scenario_profits, run.options, series[0], document),
    )
