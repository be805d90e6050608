"""Running `estimate`, `interval` or `backtest`, from flags to files and an exit code."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from varbt.api.loading import weights_file
from varbt.api.outlook import outlooks
from varbt.api.settings import Settings
from varbt.api.study import Study
from varbt.cli.destination import Destination, Views, with_names_decoded
from varbt.cli.exit_codes import Exit, Gate, exit_code
from varbt.cli.terminal import complain, progress_bar
from varbt.cli.writing import check_outputs
from varbt.report.machine import render_forecasts
from varbt.report.screen import Screen
from varbt.results import Document
from varbt.text import some
from varbt.vocabulary import percent

_MOST_WARNINGS = 50


def run_risk(
    command: Callable[[Study, Sequence[str]], Document[Any]],
    files: Sequence[str],
    flags: dict[str, Any],
    forecasts: str | None = None,
    gate: Gate | None = None,
) -> int:
    """Run a command on the files, and write what it finds."""
    destination, report = Destination.taken_from(flags), flags.pop("report")
    settings = Settings.check(with_names_decoded(flags))  # type: ignore[arg-type]
    inputs = [*files, *filter(None, [weights_file(settings.weights)])]
    check_outputs(
        {"--output": destination.path, "--report": report, "--forecasts": forecasts}, inputs
    )

    beside: dict[str, Iterable[str]] = {}
    with progress_bar("Working") as progress:
        study = Study(settings, progress)
        document = command(study, files)
        if report is not None:
            from varbt.report.html import render_html

            beside[report] = [render_html(document, outlooks(study, document))]
    if forecasts is not None:
        beside[forecasts] = render_forecasts(document.results)

    for warning in document.warnings[:_MOST_WARNINGS]:
        complain("warning", warning)
    if (more := len(document.warnings) - _MOST_WARNINGS) > 0:
        complain("warning", f"and {more} more, which --format json lists.")
    destination.write(_views(document), beside)

    code = exit_code(document.results, bool(settings.methods), gate)
    if gate is not None and code is Exit.GATE_MET:
        met = [
            f"{row.series} {row.method} at {percent(row.level)}"
            for row in document.results
            if gate.is_met_by(row)
        ]
        complain("failed", f"--fail-on {gate} is met by {some(met)}.")
    return code


def _views(document: Document[Any]) -> Views:
    def table(screen: Screen) -> str:
        from varbt.report.terminal import render_table

        return render_table(document, screen)

    def markdown() -> str:
        from varbt.report.markdown import render_markdown

        return render_markdown(document)

    return Views(document.to_dict, lambda: document.to_dict()["results"], table, markdown)
