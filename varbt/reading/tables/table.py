"""Named columns over the rows of data, and the lines that were left out."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from varbt.core.arrays import IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.reading.hints import Hints
from varbt.reading.messages import on_lines, refusal
from varbt.reading.spelling import CellType, cell_types, date_rank
from varbt.reading.tables.column_grid import ColumnGrid, Moments
from varbt.reading.tables.dates_across import turn
from varbt.reading.tables.first_and_last_row import find_profile, first_row, usual_type
from varbt.reading.tables.grid import Grid
from varbt.reading.tables.header import Header, check_alignment, find_header
from varbt.reading.tables.known_names import KnownNames
from varbt.reading.tables.separators import SPACES
from varbt.reading.tables.size_limits import check_rows, check_width
from varbt.reading.tables.skipped_lines import find_body


@dataclass(frozen=True, eq=False)
class Column:
    """One column, with a sample of its cells from the first row to the last."""

    index: int
    name: str
    """Empty if the header gives none."""
    instrument: str
    cell_type: CellType
    sample: tuple[str, ...]
    is_typed: bool = False
    """Whether its cells are stored as numbers or dates, so that no spelling is in doubt."""
    is_index: bool = False
    """Whether it is a level of the index of a frame that the caller passed."""

    @property
    def has_numbers(self) -> bool:
        return self.cell_type is CellType.NUMBER

    @property
    def has_text(self) -> bool:
        return self.cell_type is CellType.TEXT

    @property
    def has_dates(self) -> bool:
        return self.cell_type is CellType.DATE

    @property
    def label(self) -> str:
        """What the column is called in messages and by --column."""
        return f"{self.instrument} {self.name}".strip() or f"column {self.index + 1}"


@dataclass(frozen=True, eq=False)
class Table:
    """The part of a grid that is data."""

    grid: Grid
    columns: list[Column]
    rows: IntArray
    header_line: int | None
    skipped: dict[str, list[int]]
    """The lines that are neither data nor header, by reason."""
    warnings: list[Diagnostic]

    @property
    def file(self) -> str:
        """The file's name for messages."""
        return self.grid.file

    @property
    def row_word(self) -> str:
        """What `lines` count: `line`, `row`, `record`, or `column` where dates ran across."""
        return self.grid.row_word

    @property
    def epoch(self) -> int:
        """The year from which a spreadsheet's serial dates count: 1900 or 1904."""
        return self.grid.epoch

    @property
    def in_memory(self) -> bool:
        """Whether the caller passed the cells, and not a path."""
        return self.grid.in_memory

    @cached_property
    def lines(self) -> IntArray:
        """The line of each row of data."""
        return self.grid.lines_of(self.rows)

    def cell(self, position: int, column: Column) -> str:
        """One cell, by its position among the rows of data."""
        return self.grid.cells(self.rows[position], column.index + 1)[column.index]

    def refuse(self, position: int, reason: Diagnostic) -> InputError:
        """An error about one row of data."""
        return refusal(self.file, self.lines[position], reason, self.row_word)

    def on_lines(self, lines: Sequence[int]) -> str:
        """'line 7' or 'rows 7, 9'."""
        return on_lines(lines, self.row_word)

    def moments(self, column: Column) -> Moments | None:
        """A column's dates, if they are stored as dates."""
        if isinstance(self.grid, ColumnGrid) and column.is_typed and column.has_dates:
            return self.grid.moments(column.index)
        return None


def find_table(grid: Grid, hints: Hints, known: KnownNames) -> Table:
    """Find the data and its header."""
    if turned := turn(grid, hints):
        table = _of_columns(turned, hints)
        table.warnings.append(Diagnostic("file.transposed", file=grid.file))
        return table
    check_width(int(grid.widths.max(initial=0)), grid.file)
    if isinstance(grid, ColumnGrid):
        return _of_columns(grid, hints)
    profile = find_profile(grid, hints.date_format, known)
    start = first_row(profile)
    header = find_header(profile, start)
    if header:
        check_alignment(profile, header)
    rows, skipped, warnings = find_body(profile, start, header)
    check_rows(len(rows), grid.file)
    names = header.names if header else [""] * profile.width
    instruments = header.instruments if header else names
    sample = [grid.cells(rows[i], len(names))[: len(names)] for i in grid.sample(len(rows))]
    columns = [
        Column(i, names[i], instruments[i], usual_type(cell_types(cells, hints.date_format)), cells)
        for i, cells in enumerate(zip(*sample, strict=True))
    ]
    header_line = grid.line(header.row) if header else None
    table = Table(grid, columns, rows, header_line, skipped, warnings)
    _refuse_dates_across(table)
    _check_long_rows(table, header)
    _check_short_rows(table, profile.width)
    return table


def _of_columns(grid: ColumnGrid, hints: Hints) -> Table:
    """Where the columns come with their names, every row is data."""
    positions = grid.sample(len(grid) - 1)
    columns = []
    for i, (name, instrument) in enumerate(zip(grid.names, grid.instruments, strict=True)):
        sample, stored = tuple(grid.texts(i, positions)), grid.stored_type(i)
        cell_type = (
            stored if stored and any(sample) else usual_type(cell_types(sample, hints.date_format))
        )
        is_index = grid.in_memory and i < grid.levels
        columns.append(Column(i, name, instrument, cell_type, sample, stored is not None, is_index))
    return Table(grid, columns, np.arange(1, len(grid)), None, {}, [])


def _refuse_dates_across(table: Table) -> None:
    """What could not be turned. Read downwards, it would pass one day's prices for a series."""
    for column in table.columns:
        is_named = column.has_numbers and date_rank(column.name) is not None
        if is_named or column.has_dates:
            return
    if cell_types([column.name for column in table.columns]).count(CellType.DATE) >= 3:
        raise refusal(
            table.file,
            table.header_line or 1,
            Diagnostic("file.irregular-dates-across"),
        )


def _check_long_rows(table: Table, header: Header | None) -> None:
    """A cell too many shifts the others, as the comma of an unquoted 1,234.5 does."""
    grid, width = table.grid, len(table.columns)
    if header and not header.names[-1] and not header.instruments[-1]:
        shift = not header.names[0] and bool(grid.cells(header.row)[0].strip())
        named = min(width, int(grid.widths[header.row]) + shift)
        if named == width - 1 and _has_unnamed_last(table):
            table.warnings.append(
                Diagnostic("file.last-column-unnamed", file=table.file, named=named, width=width)
            )
        else:
            width = named
    for position in np.flatnonzero((grid.widths > width)[table.rows]).tolist():
        cells = grid.cells(table.rows[position])
        if CellType.NUMBER in cell_types(cells[width:]) or (
            any(cell.strip() for cell in cells[width:])
            and CellType.TEXT in cell_types(cells[:width])
        ):
            raise table.refuse(
                position,
                Diagnostic(
                    "file.too-many-cells",
                    count=len(cells),
                    width=width,
                    text=(grid.separator or " ").join(cells),
                ),
            )


def _has_unnamed_last(table: Table) -> bool:
    """Whether a column too many is no piece of a number, and the dates are under their name."""
    return (
        table.grid.separator not in (",", SPACES)
        and table.columns[-1].has_numbers
        and any(c.has_dates and date_rank(c.name) is not None for c in table.columns)
    )


def _check_short_rows(table: Table, usual: int) -> None:
    numeric = [column.index for column in table.columns[:usual] if column.has_numbers]
    short = np.flatnonzero((table.grid.widths <= max(numeric, default=0))[table.rows])
    if not len(short):
        return
    if table.grid.separator == SPACES:
        raise table.refuse(
            short[0],
            Diagnostic("file.cell-missing"),
        )
    table.warnings.append(
        Diagnostic("file.short-rows", file=table.file, lines=on_lines(table.lines[short].tolist()))
    )
