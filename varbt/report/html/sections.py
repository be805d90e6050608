"""The sections that the reports of several commands share."""

from collections.abc import Callable, Sequence
from typing import Any

from varbt.core.results import Document
from varbt.report.blocks import Block, Heading, Paragraph, Table, Tone
from varbt.report.contents.holdings import holdings
from varbt.report.contents.shared_cells import MOST_PARTS
from varbt.report.html.parts import MOST_ROWS, Folded, Part, Picture, SideBySide
from varbt.report.wording import Terms, count

_MOST_PICTURES = 48  # once there are so many, no further series is drawn
_MOST_IN_DETAIL = 20

Detail = Callable[[str, bool], list[Part]]
"""A series' section, by its name and whether there is room for pictures."""


def series_by_series(names: Sequence[str], detail: Detail, terms: Terms) -> list[Part]:
    """Each series' section, as far as a file that can be mailed has room, and what is left out."""
    parts: list[Part] = []
    pictures = drawn = 0
    for name in names[:_MOST_IN_DETAIL]:
        room = pictures < _MOST_PICTURES
        if section := detail(name, room):
            parts += [Heading(name), *section]
        drawn += room
        rows = (part.parts for part in section if isinstance(part, SideBySide))
        pictures += sum(isinstance(part, Picture) for row in rows for part in row)
    if drawn == len(names):
        return parts
    shown = min(len(names), _MOST_IN_DETAIL)
    left_out = (
        f"To keep this file small, {shown} of the {count(len(names), 'series')} have a section "
        f"below, and the first {drawn} have pictures. --format json holds every result"
        f"{'' if terms.book else ', and --column chooses others'}."
    )
    return [Paragraph(left_out, Tone.WARNING), *parts]


def held(document: Document[Any]) -> list[Part]:
    """A book's largest positions, and the others a click away."""
    if document.book is None:
        return []
    parts: list[Part] = [Heading("What the book holds"), *holdings(document)]
    if (number := len(document.book.positions)) > MOST_PARTS + 1:
        which = f"All {number:,}" if number <= MOST_ROWS else f"The largest {MOST_ROWS - 1}"
        parts.append(Folded(f"{which} positions", holdings(document, MOST_ROWS - 1)))
    return parts


def paired(blocks: Sequence[Block]) -> list[Part]:
    """The tables side by side, and the text below them."""
    tables = [block for block in blocks if isinstance(block, Table)]
    text = [block for block in blocks if not isinstance(block, Table)]
    return [SideBySide(tables), *text] if tables else [*text]
