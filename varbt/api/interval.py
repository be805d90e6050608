"""Confidence intervals for the VaR or the ES."""

from functools import partial
from typing import Any

from varbt.api.configured import Config, configured
from varbt.core.command_options import IntervalOptions
from varbt.core.results import Interval
from varbt.core.run import Findings, Run
from varbt.portfolio.loading import load_profits
from varbt.report.notebook import NotebookDocument
from varbt.risk.confidence_intervals import chosen_intervals, intervals
from varbt.risk.latest_window import latest_windows
from varbt.validation import with_independence_tests


@IntervalOptions.as_keywords
def interval(
    data: Any = None, *, config: Config = None, **options: Any
) -> NotebookDocument[Interval]:
    """Confidence intervals for the VaR or the ES. See `estimate` for the arguments."""
    return NotebookDocument.of(
        run_interval(*configured("interval", IntervalOptions, data, config, options))
    )


def run_interval(run: Run[IntervalOptions], data: Any) -> Findings[Interval]:
    """Read `data`, and bound every series' VaR or ES."""
    methods = chosen_intervals(run.options)
    series = load_profits(run, data)
    results = []
    for profits, rows in intervals(run, series, methods):
        results += with_independence_tests(run, profits, rows, methods)
    document = run.document("interval", methods, results)
    return Findings(document, partial(latest_windows, run.options, series, document))
