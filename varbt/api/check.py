"""The latest VaR against limits and regulations."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from varbt.api.configured import Config, configured
from varbt.core.command_options import CheckOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.method_specs import ESTIMATORS, resolve
from varbt.core.results import Check
from varbt.core.run import Findings, Run
from varbt.regimes.common.checking import check_all, regime_named
from varbt.regimes.common.what_if import with_before
from varbt.report.notebook import NotebookDocument


@CheckOptions.as_keywords
def check(data: Any = None, *, config: Config = None, **options: Any) -> NotebookDocument[Check]:
    """The latest VaR against limits and regulations. See `estimate` for the arguments.

    A result that could not be tested has an `error`, and its `passed` is None.
    """
    run, data = configured("check", CheckOptions, data, config, options)
    run.keep_forecasts = False
    return NotebookDocument.of(run_check(run, data))


def run_check(run: Run[CheckOptions], data: Any) -> Findings[Check]:
    """Read `data`, and put it through the regime's tests and the limits."""
    regime = regime_named(run.options.regime)
    given, run.options = run.options, regime.with_rules(run.options)
    if (given.methods or given.window) and not run.options.methods:
        run.warn(Diagnostic("usage.no-model-to-choose", regime=given.regime))
    methods = resolve(run.options.methods, ESTIMATORS)
    subjects = regime.load(run, data)
    results, figures = check_all(run, regime, subjects)
    headroom = None
    if run.trades:
        results, headroom = with_before(run, regime, subjects[0], results)
    document = replace(run.document("check", methods, results), headroom=headroom)
    windows = {each.window for each in results if each.window and each.error is None}
    settings = {**document.settings, "levels": list(run.options.levels)}
    settings |= {"window": windows.pop()} if len(windows) == 1 else {}
    drawn = None if run.keep_forecasts else partial(_with_past_days, run, subjects)
    return Findings(replace(document, settings=settings, figures=figures), drawn=drawn)


def _with_past_days(run: Run[CheckOptions], subjects: Sequence[Any]) -> list[Check]:
    run.keep_forecasts = True
    regime = regime_named(run.options.regime)
    results = check_all(run, regime, subjects)[0]
    return with_before(run, regime, subjects[0], results)[0] if run.trades else results
