"""The lines of cells in whatever a caller passes as positions, and what became of each."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from unicodedata import normalize

import numpy as np

from varbt.core import size_limits
from varbt.core.diagnostics import Diagnostic, in_file
from varbt.core.errors import InputError
from varbt.core.spreadsheet_formulas import restored
from varbt.reading.hints import Hints
from varbt.reading.layouts.positions.column_words import POSITION_NAMES
from varbt.reading.layouts.positions.in_memory import positions_frame, spelled_rows
from varbt.reading.messages import refusal
from varbt.reading.spelling import plain
from varbt.reading.tables import open_grid
from varbt.reading.terms import Layout, Term

Line = tuple[int, list[str]]
"""A line's number and its cells."""
_LINES_PER_POSITION = 3


@dataclass
class Sheet:
    """The lines that are not blank, and the record of their reading."""

    lines: list[Line]
    file: str | None = None
    sha256: str | None = None
    separator: str | None = None
    warnings: list[Diagnostic] = field(default_factory=list)
    row_word: str = "row"
    epoch: int = 1900
    tab: str | None = None
    """Its name in a workbook."""
    layouts: Mapping[str, Layout] = field(default_factory=dict)
    """The columns of each type of position."""
    skipped: dict[str, list[int]] = field(default_factory=dict)
    faults: list[tuple[int, Diagnostic]] = field(default_factory=list)
    remarks: dict[tuple[str, tuple[tuple[str, object], ...]], list[str]] = field(
        default_factory=dict
    )
    """Each warning's code and fields, with the names that it concerns."""

    @property
    def title(self) -> str:
        """What messages call it."""
        return self.file or "positions"

    @cached_property
    def terms(self) -> dict[str, Term]:
        """The columns that any type has."""
        return {term.column: term for each in self.layouts.values() for term in each.terms}

    def place(self, line: int) -> str:
        """Where a line stands, for messages."""
        return f"{self.title}, {self.row_word} {line}"

    def refusal(self, line: int, reason: Diagnostic) -> InputError:
        """An error that stops the reading."""
        return refusal(self.title, line, reason, self.row_word)

    def skip(self, line: int, reason: str) -> None:
        """Note that a line is no position."""
        self.skipped.setdefault(reason, []).append(line)

    def refuse(self, line: int, reason: Diagnostic) -> None:
        """Note that a line cannot be read."""
        self.faults.append((line, self.refusal(line, reason).diagnostic))

    def remark(self, name: str, code: str, **fields: object) -> None:
        """Add a name to a warning's `names`."""
        self.remarks.setdefault((code, tuple(fields.items())), []).append(name)

    def all_warnings(self) -> Iterator[Diagnostic]:
        """With one for each kind of remark."""
        yield from self.warnings
        for (code, fields), names in self.remarks.items():
            remark = Diagnostic(code, names=list(dict.fromkeys(names)), **dict(fields))
            yield in_file(self.title, remark)


def open_sheet(source: object, hints: Hints) -> Sheet:
    """Read a file as far as its cells, or spell out a table in memory."""
    if not isinstance(source, str | os.PathLike):
        frame = positions_frame(source)
        check_count(len(frame), "positions")
        return Sheet(_filled(enumerate(spelled_rows(frame))))
    origin, grid = open_grid(os.fspath(source), hints, POSITION_NAMES)
    filled = np.flatnonzero(~grid.is_empty)
    check_count(len(filled) // _LINES_PER_POSITION, origin.file)
    lines = zip(grid.lines_of(filled).tolist(), map(grid.cells, filled.tolist()), strict=True)
    return Sheet(
        _filled(lines),
        origin.file,
        origin.sha256,
        grid.separator,
        list(origin.warnings),
        grid.row_word,
        grid.epoch,
        origin.sheet,
    )


def check_count(positions: int, file: str) -> None:
    """Refuse more positions than the limit."""
    if positions > size_limits.MAX_POSITIONS:
        raise InputError.of("positions.too-many", file=file, limit=size_limits.MAX_POSITIONS)


def _filled(lines: Iterable[Line]) -> list[Line]:
    trimmed = ((line, _trimmed(cells)) for line, cells in lines)
    return [(line, cells) for line, cells in trimmed if any(cells)]


def _trimmed(cells: list[str]) -> list[str]:
    text = "".join(cells)
    is_plain = text.isascii() and "'" not in text and "=" not in text
    return list(map(str.strip if is_plain else _trim, cells))


def _trim(cell: str) -> str:
    cell = cell.strip()
    if cell.startswith(("'", '="')):
        return restored(cell) if restored(cell) != cell else plain(cell)
    return (
        cell
        if cell.isascii()
        else normalize("NFC", cell).replace("\xa0", " ").strip("\u200b\u200e\u200f ")
    )
