"""The views of `methods` and `inspect`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from varbt.core.plain_values import plain
from varbt.report.blocks import Block
from varbt.report.contents.book_inspection import book_inspection_blocks
from varbt.report.contents.inspections import inspection_blocks
from varbt.report.contents.methods import Methods, method_blocks
from varbt.report.markdown import blocks_as_markdown
from varbt.report.screen import Screen
from varbt.report.terminal import blocks_as_text

if TYPE_CHECKING:
    from varbt.marketdata.inspection import Inspection
    from varbt.portfolio.inspection import BookInspection


def methods_table(found: Methods, screen: Screen) -> str:
    """The registered methods, for a terminal."""
    return blocks_as_text(method_blocks(found), screen)


def methods_markdown(found: Methods) -> str:
    """The registered methods, as Markdown."""
    return blocks_as_markdown(method_blocks(found))


def method_rows(found: Methods) -> list[dict[str, Any]]:
    """The registered methods, for CSV."""
    return [
        {"type": group.removesuffix("s"), **each, "options": [o["name"] for o in each["options"]]}
        for group, entries in found.items()
        for each in entries
    ]


def inspection_table(
    found: Sequence[Inspection], screen: Screen, book: BookInspection | None = None
) -> str:
    """How files were read, for a terminal."""
    return blocks_as_text(_inspection(found, book), screen)


def inspection_markdown(found: Sequence[Inspection], book: BookInspection | None = None) -> str:
    """How files were read, as Markdown."""
    return blocks_as_markdown(_inspection(found, book))


def inspection_rows(
    found: Sequence[Inspection], book: BookInspection | None
) -> list[dict[str, Any]]:
    """How files were read, for CSV."""
    return _series_rows(plain(found)) if book is None else _position_rows(plain(book))


def _inspection(found: Sequence[Inspection], book: BookInspection | None) -> list[Block]:
    return inspection_blocks(found) if book is None else book_inspection_blocks(book, found)


def _series_rows(files: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    nested = ("series", "skipped", "dropped", "largest_moves")
    return [
        {
            "series": series["series"],
            **{key: value for key, value in (file | series).items() if key not in nested},
            "dropped": sum(each["count"] for each in series["dropped"]),
        }
        for file in files
        for series in file["series"]
    ]


def _position_rows(book: dict[str, Any]) -> list[dict[str, Any]]:
    """A row for each position, then one for each fault and each warning."""
    return [
        *(row | {"fault": None, "warning": None} for f in book["positions"] for row in f["rows"]),
        *({"fault": text} for text in book["faults"]),
        *({"warning": text} for text in book["warnings"]),
    ]
