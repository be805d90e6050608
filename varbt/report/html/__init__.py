"""The report: one HTML file that needs nothing beside it."""

from collections.abc import Mapping
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from markupsafe import Markup

from varbt.core.results import Document, LatestWindow
from varbt.core.text import printable
from varbt.report.blocks import groups
from varbt.report.contents import from_the_top
from varbt.report.html.page import compose
from varbt.report.html.parts import MOST_ROWS
from varbt.report.timeline import tally


def render_html(document: Document[Any], latest_windows: Mapping[str, LatestWindow]) -> str:
    """The page for a document. The same document gives the same bytes."""
    return _template("report.html").render(page=compose(document, latest_windows))


def render_cell(document: Document[Any]) -> str:
    """Its tables, for a notebook."""
    return _template("cell.html").render(blocks=from_the_top(document))


def _template(name: str) -> Template:
    environment = Environment(
        loader=PackageLoader(__name__),
        autoescape=True,
        finalize=_as_text,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals |= {"groups": groups, "tally": tally, "most_rows": MOST_ROWS}
    environment.filters["kind"] = lambda part: type(part).__name__
    return environment.get_template(name)


def _as_text(value: Any) -> Any:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value
