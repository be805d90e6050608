"""A table of figures, and its Markdown."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Table:
    """Each row maps the columns' headings to its cells."""

    title: str
    rows: Sequence[Mapping[str, object]]

    def markdown(self) -> str:
        """Padded, so that it also reads well on a terminal."""
        headings = list(self.rows[0])
        body = [[str(row[heading]) for heading in headings] for row in self.rows]
        widths = [max(map(len, column)) for column in zip(headings, *body, strict=True)]
        lines = [
            "| " + " | ".join(map(str.ljust, cells, widths)) + " |"
            for cells in (headings, ["-" * width for width in widths], *body)
        ]
        return "\n".join([f"**{self.title}**", "", *lines, ""])
