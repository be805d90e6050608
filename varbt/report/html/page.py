"""The order of a report: the answer, the pictures, the evidence, and what reproduces it."""

from collections.abc import Callable, Mapping
from typing import Any

from varbt.core.results import Document, LatestWindow
from varbt.report.blocks import Paragraph, Tone
from varbt.report.contents.holdings import left_out, not_yet_said
from varbt.report.html.backtest_page import backtest_page
from varbt.report.html.canvas import studio
from varbt.report.html.check_page import check_page
from varbt.report.html.latest_page import estimate_page, interval_page
from varbt.report.html.parts import MOST_ROWS, Page, Story
from varbt.report.html.provenance import provenance
from varbt.report.html.stress_page import stress_page
from varbt.report.wording import Terms, capped

_BY_COMMAND: dict[str, Callable[[Document[Any], Mapping[str, LatestWindow], Terms], Story]] = {
    "estimate": estimate_page,
    "interval": interval_page,
    "backtest": backtest_page,
    "stress": stress_page,
    "check": check_page,
}


def compose(document: Document[Any], latest_windows: Mapping[str, LatestWindow]) -> Page:
    """Everything on the page."""
    sound = {name: each for name, each in latest_windows.items() if each.error is None}
    with studio():
        title, basis, parts = _BY_COMMAND[document.command](document, sound, Terms.of(document))
    lacking = [
        Paragraph(f"There is no forecast for the next period: {each.error}", Tone.WARNING)
        for each in latest_windows.values()
        if each.error
    ]
    parts = [*left_out(document.book), *lacking, *parts, *provenance(document)]
    warnings = not_yet_said(document.warnings, document.book)
    above = len(warnings) < len(document.warnings)
    listed = capped(warnings, MOST_ROWS)
    return Page(title, basis, parts, listed, len(warnings), above, document.version)
