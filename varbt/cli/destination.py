"""The format and the place that a command's main result goes to."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from varbt.cli import streams
from varbt.cli.progress_bars import showing_progress
from varbt.cli.writing import write_all
from varbt.configuration.output_options import STANDARD_STREAM, Format, Output
from varbt.report.json_and_csv import render_csv, render_json
from varbt.report.screen import Screen
from varbt.report.sheets import Sheet, as_sheet


@dataclass(frozen=True)
class Views:
    """One result in each format. Only the one that is asked for is made."""

    json: Callable[[], Mapping[str, Any]]
    csv: Callable[[], Sequence[Mapping[str, Any]]]
    table: Callable[[Screen], str]
    markdown: Callable[[], str]
    sheets: Callable[[], Mapping[str, Sheet]] | None = None
    """Without them, a workbook holds the CSV's table alone."""


def deliver(to: Output, views: Views, beside: Mapping[str, Iterable[str]] | None = None) -> None:
    """Write the result, and any other files with it."""
    encoding = "utf-8"
    text: str | bytes
    if to.format is Format.XLSX:
        from varbt.report.workbook import render_workbook

        with showing_progress("Making the workbook"):
            sheets = views.sheets() if views.sheets else {"results": as_sheet(views.csv())}
            text = render_workbook(sheets)
    elif to.format is Format.JSON:
        text = render_json(views.json())
    elif to.format is Format.CSV:
        text = render_csv(views.csv())
    elif to.format is Format.MARKDOWN:
        text = views.markdown()
    elif to.output != STANDARD_STREAM:
        text = views.table(Screen(streams.width(to_file=True), colour=False, unicode=True))
    else:
        unicode = streams.has_unicode()
        text = views.table(Screen(streams.width(to_file=False), streams.has_colour(), unicode))
        encoding = streams.encoding()
    write_all({to.output: [text], **(beside or {})}, encoding)
