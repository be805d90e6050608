"""The format and the place that a command's main result goes to."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from varbt.cli import terminal
from varbt.cli.flags import Format
from varbt.cli.writing import STANDARD_STREAM, write_all
from varbt.report.machine import render_csv, render_json
from varbt.report.screen import Screen
from varbt.text import decoded


@dataclass(frozen=True)
class Views:
    """One result in each format. Only the one that is asked for is made."""

    json: Callable[[], Mapping[str, Any]]
    csv: Callable[[], Sequence[Mapping[str, Any]]]
    table: Callable[[Screen], str]
    markdown: Callable[[], str]


@dataclass(frozen=True)
class Destination:
    """--format and --output."""

    format: Format
    path: str

    @classmethod
    def taken_from(cls, flags: dict[str, Any]) -> "Destination":
        """Remove the two flags from `flags`."""
        path = flags.pop("output")
        return cls(flags.pop("format"), STANDARD_STREAM if path is None else path)

    def write(self, views: Views, beside: Mapping[str, Iterable[str]] | None = None) -> None:
        """Write the result, and any other files with it."""
        encoding = "utf-8"
        if self.format is Format.JSON:
            text = render_json(views.json())
        elif self.format is Format.CSV:
            text = render_csv(views.csv())
        elif self.format is Format.MARKDOWN:
            text = views.markdown()
        elif self.path != STANDARD_STREAM:
            text = views.table(Screen(terminal.width(to_file=True), colour=False, unicode=True))
        else:
            unicode = terminal.has_unicode()
            text = views.table(
                Screen(terminal.width(to_file=False), terminal.has_colour(), unicode)
            )
            encoding = terminal.encoding()
        write_all({self.path: [text], **(beside or {})}, encoding)


def with_names_decoded(flags: Mapping[str, Any]) -> dict[str, Any]:
    """The flags, with the names in them as a file would spell them, whatever the locale."""
    sheet, columns = flags["sheet"], flags["columns"] or ()
    return {
        **flags,
        "columns": [decoded(each) for each in columns],
        "sheet": sheet and decoded(sheet),
    }
