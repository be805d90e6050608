"""Running a command that gives figures, from flags to files and an exit code."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from varbt.cli.destination import Views, deliver
from varbt.cli.exit_codes import Exit, check_exit_code, exit_code
from varbt.cli.progress_bars import showing_progress
from varbt.cli.streams import complain
from varbt.configuration.output_options import BacktestOutput, Format, ReportOutput
from varbt.core.command_options import RiskOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.results import Check, Document
from varbt.core.results.flat_rows import rows_of
from varbt.core.run import Findings, Run
from varbt.core.vocabulary import percent
from varbt.report.json_and_csv import render_forecasts
from varbt.report.screen import Screen
from varbt.report.sheets import sheets_of

Given = TypeVar("Given", bound=RiskOptions)

_MOST_WARNINGS = 50


def run_risk(
    command: Callable[[Run[Given], Sequence[str]], Findings[Any]],
    files: Sequence[str],
    options: Given,
    to: ReportOutput,
) -> int:
    """Run a command on the files, and write what it finds."""
    forecasts, gate = (to.forecasts, to.fail_on) if isinstance(to, BacktestOutput) else (None, None)
    beside: dict[str, Iterable[str]] = {}
    with showing_progress("Working", files):
        lists_breaches = isinstance(to, BacktestOutput) and to.format is Format.XLSX
        keep = forecasts is not None or to.report is not None or lists_breaches
        run = Run(options, keep_forecasts=keep, missing_data=[] if gate else None)
        document, latest_windows, *_ = command(run, files)
        if to.report is not None:
            from varbt.report.html import render_html

            beside[to.report] = [render_html(document, latest_windows())]
    if forecasts is not None:
        beside[forecasts] = render_forecasts(document.results, document.book)

    for warning in document.warnings[:_MOST_WARNINGS]:
        complain("warning", warning)
    if (more := len(document.warnings) - _MOST_WARNINGS) > 0:
        complain("warning", Diagnostic("phrase.more-warnings", more=more))
    deliver(to, _views(document, isinstance(to, BacktestOutput) and to.details), beside)

    if document.command == "check":
        return _conclude_check(document)
    if run.missing_data:
        for lack in run.missing_data[:_MOST_WARNINGS]:
            complain("error", Diagnostic("frame.gate-cannot-pass", gate=gate, cause=lack))
        return Exit.FAILED
    code = exit_code(document.results, bool(options.methods), gate)
    if gate is not None and code is Exit.GATE_MET:
        met = [
            f"{row.series} {row.method} at {percent(row.level)}"
            for row in document.results
            if gate.is_met_by(row)
        ]
        complain("failed", Diagnostic("backtest.gate-met", gate=gate, met=met))
    return code


def _conclude_check(document: Document[Check]) -> Exit:
    """Say on standard error what failed, so that cron mails it wherever the results go."""
    from varbt.report.contents.check_cells import against, name_of
    from varbt.report.wording import Terms

    terms = Terms.of(document)
    failed = [row for row in document.results if not row.passed]
    for row in failed[:_MOST_WARNINGS]:
        test = f"{row.series}, {name_of(row, terms)}"
        if row.error is not None:
            complain("error", Diagnostic("frame.no-result", test=test, cause=row.error))
        else:
            complain(
                "failed", Diagnostic("check.limit-broken", test=test, figures=against(row, terms))
            )
    if (more := len(failed) - _MOST_WARNINGS) > 0:
        complain("failed", Diagnostic("phrase.more-failures", more=more))
    return check_exit_code(document.results)


def _views(document: Document[Any], details: bool) -> Views:
    def table(screen: Screen) -> str:
        from varbt.report.terminal import render_table

        return render_table(document, screen, details)

    def markdown() -> str:
        from varbt.report.markdown import render_markdown

        return render_markdown(document, details)

    return Views(
        document.to_dict,
        lambda: rows_of(document.to_dict()),
        table,
        markdown,
        lambda: sheets_of(document),
    )
