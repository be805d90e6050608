"""The lines of cells in whatever a caller passes as positions, and what became of each."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from unicodedata import normalize

import numpy as np

from varbt.core import size_limits
from varbt.core.diagnostics import Diagnostic, LeftOut, in_file
from varbt.core.errors import InputError
from varbt.core.spreadsheet_formulas import restored
from varbt.reading.hints import Hints
from varbt.reading.layouts.positions.column_words import POSITION_NAMES, ROLES
from varbt.reading.layouts.positions.in_memory import positions_frame, spelled_rows
from varbt.reading.messages import refusal
from varbt.reading.spelling import fold, plain
from varbt.reading.tables import open_grid
from varbt.reading.terms import Layout, Term

Line = tuple[int, list[str]]
"""A line's number and its cells."""
_LINES_PER_POSITION = 3
_HEADER_LINES = 50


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
    left_out: dict[str, list[LeftOut]] = field(default_factory=dict)
    """By a warning's code, the exposure of each name that it leaves out."""

    @property
    def title(self) -> str:
        """What messages call it."""
        return self.file or "positions"

    @cached_property
    def terms(self) -> dict[str, Term]:
        """The columns that any type has. Of two with one name, that which guards other types."""
        terms = [term for each in self.layouts.values() for term in each.terms]
        terms.sort(key=lambda term: bool(term.if_other_type or term.if_untyped))
        return {name: term for term in terms for name in (*term.also, term.column)}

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

    def remark(
        self, name: str, code: str, left_out: LeftOut | None = None, **fields: object
    ) -> None:
        """Add a name to a warning's `names`, and its exposure to the warning's."""
        if left_out:
            self.left_out.setdefault(code, []).append(left_out)
        self.remarks.setdefault((code, tuple(fields.items())), []).append(name)

    def all_warnings(self) -> Iterator[Diagnostic]:
        """With one for each kind of remark."""
        yield from self.warnings
        for (code, fields), names in self.remarks.items():
            more = {"left_out": _together(self.left_out[code])} if code in self.left_out else {}
            remark = Diagnostic(code, names=list(dict.fromkeys(names)), **dict(fields), **more)
            yield in_file(self.title, remark)


def _together(parts: list[LeftOut]) -> LeftOut:
    """Each share is of the book with that part alone counted in, so their odds add up."""
    shares = [each.share for each in parts if each.share is not None and each.share < 1]
    odds = sum(share / (1 - share) for share in shares)
    return LeftOut(share=odds / (1 + odds)) if len(shares) == len(parts) else LeftOut()


def open_sheet(source: object, hints: Hints) -> Sheet:
    """Read a file as far as its cells, or spell out a table in memory."""
    if not isinstance(source, str | os.PathLike):
        frame = positions_frame(source)
        check_count(len(frame), "positions", is_dated=_names_dates(map(str, frame.columns)))
        return Sheet(_filled(enumerate(spelled_rows(frame))))
    origin, grid = open_grid(os.fspath(source), hints, POSITION_NAMES)
    filled = np.flatnonzero(~grid.is_empty)
    top = (cell for line in filled[:_HEADER_LINES].tolist() for cell in grid.cells(line))
    check_count(len(filled) // _LINES_PER_POSITION, origin.file, is_dated=_names_dates(top))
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


def _names_dates(cells: Iterable[str]) -> bool:
    return any(fold(cell[:50]) in (*ROLES["date"], *ROLES["as of"]) for cell in cells)


def check_count(positions: int, file: str, *, is_dated: bool = False) -> None:
    """Refuse more positions than one snapshot may have or, if `is_dated`, than all may."""
    limit = size_limits.MAX_DATED_POSITIONS if is_dated else size_limits.MAX_POSITIONS
    if positions > limit:
        raise InputError.of("positions.too-many", file=file, limit=limit)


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
