"""The next period's VaR and ES."""

from functools import partial
from typing import Any

from varbt.core.command_options import RiskOptions
from varbt.core.method_specs import ESTIMATORS, resolve
from varbt.core.results import Estimate
from varbt.core.run import Findings, Run
from varbt.portfolio.loading import load_profits
from varbt.report.notebook import NotebookDocument
from varbt.risk.estimates import estimates
from varbt.risk.latest_window import latest_windows


@RiskOptions.as_keywords
def estimate(data: Any, **options: Any) -> NotebookDocument[Estimate]:
    """The next period's VaR and ES.

    `data` is a path, a list of paths, what `read` gave, or a pandas or numpy object. Each option
    is the command's flag of the same name; `methods`, `levels` and `columns` take one or many.
    Bad input raises InputError. A method that fails gives a result with an `error`.
    """
    return NotebookDocument.of(run_estimate(Run(RiskOptions.check(options)), data))


def run_estimate(run: Run[RiskOptions], data: Any) -> Findings[Estimate]:
    """Read `data`, and estimate every series."""
    methods = resolve(run.options.methods or ESTIMATORS.defaults, ESTIMATORS)
    series = load_profits(run, data)
    document = run.document("estimate", methods, estimates(run, series, methods))
    return Findings(document, partial(latest_windows, run.options, series, document))
