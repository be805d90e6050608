"""Today's holdings in past crises and under shocks."""

from dataclasses import replace
from typing import Any

from varbt.api.configured import Config, configured
from varbt.core.command_options import StressOptions
from varbt.core.results import Stress
from varbt.core.run import Findings, Run
from varbt.portfolio.series_as_books import load_books
from varbt.report.notebook import NotebookDocument
from varbt.risk.stress_scenarios import stress_all


@StressOptions.as_keywords
def stress(data: Any = None, *, config: Config = None, **options: Any) -> NotebookDocument[Stress]:
    """What today's holdings would lose in bad times. See `estimate` for the arguments."""
    return NotebookDocument.of(
        run_stress(*configured("stress", StressOptions, data, config, options))
    )


def run_stress(run: Run[StressOptions], data: Any) -> Findings[Stress]:
    """Read `data`, and put the book, or each series, through the scenarios."""
    results, stressed = stress_all(run, load_books(run, data))
    return Findings(replace(run.document("stress", (), results), stressed=tuple(stressed)))
