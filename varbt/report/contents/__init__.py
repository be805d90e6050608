"""What is said of each command's results, once for the terminal, Markdown and HTML."""

from dataclasses import replace
from typing import Any

from varbt.core.results import Document
from varbt.report.blocks import Block, Contents, Heading, bullets
from varbt.report.contents.holdings import left_out, not_yet_said
from varbt.report.wording import capped

_MOST_WARNINGS = 50


def contents_of(document: Document[Any], details: bool = False) -> Contents:
    """The headings, tables and sentences for a document. `details` lengthens a backtest's."""
    contents = _of_its_command(document, details)
    return replace(contents, conclusion=[*contents.conclusion, *left_out(document.book)])


def from_the_top(document: Document[Any], details: bool = False) -> list[Block]:
    """For a message or a notebook, which is read downwards: conclusion first, warnings last."""
    contents = contents_of(document, details)
    body = list(contents.body)
    if contents.summary:
        body[:0] = [Heading("Summary"), *contents.conclusion, *contents.summary]
    else:
        body[2:2] = contents.conclusion  # below the title and the line of units
    warnings = not_yet_said(document.warnings, document.book)
    return [*body, *bullets(capped(warnings, _MOST_WARNINGS), "Warnings")]


def _of_its_command(document: Document[Any], details: bool) -> Contents:
    """Only one module is loaded, since each brings its stage with it."""
    match document.command:
        case "estimate":
            from varbt.report.contents.estimates import estimate_contents

            return estimate_contents(document)
        case "interval":
            from varbt.report.contents.intervals import interval_contents

            return interval_contents(document)
        case "backtest":
            from varbt.report.contents.backtests import backtest_contents

            return backtest_contents(document, details)
        case "stress":
            from varbt.report.contents.stress import stress_contents

            return stress_contents(document)
        case _:
            from varbt.report.contents.checks import check_contents

            return check_contents(document)
