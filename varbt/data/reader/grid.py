"""Rows of cells, each with its line number. Text files and workbooks both come to this."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from varbt.arrays import BoolArray, IntArray
from varbt.data.reader.containers import check_rows
from varbt.data.reader.hints import Hints
from varbt.data.reader.messages import refusal
from varbt.data.reader.numbers import is_number
from varbt.data.reader.separators import NONE, SPACES, find_separator, split_line

_CELL_END = "\x1f"
_INNER_BREAK = "\x1e"
_DECLARED = re.compile(rb'"?sep=([,;\t|: ~^])"?[,;\t]*\n', re.IGNORECASE)
_NEWLINE, _QUOTE = ord("\n"), ord('"')


@dataclass(frozen=True, eq=False)
class Grid:
    """UTF-8 without quoting: a line feed ends each row and `delimiter` divides its cells.

    Cells stay in one block of bytes, so that a large file costs no Python object per cell.
    """

    file: str
    data: bytes
    delimiter: str
    separator: str | None
    """As it was in the file; None in a workbook."""
    renumbered: IntArray | None = None

    @classmethod
    def from_rows(
        cls, file: str, rows: Iterable[tuple[int, Sequence[str]]], separator: str | None
    ) -> "Grid":
        """Gather rows that are already cut, each with its line."""
        lines, data = [], io.BytesIO()
        for line, cells in rows:
            lines.append(line)
            row = _CELL_END.join(cells)
            if row.count(_CELL_END) >= len(cells) > 0:
                row = _CELL_END.join(cell.replace(_CELL_END, "\ufffd") for cell in cells)
            data.write(row.replace("\n", _INNER_BREAK).encode() + b"\n")
        return cls(file, data.getvalue(), _CELL_END, separator, np.array(lines, np.int64))

    def __len__(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def starts(self) -> IntArray:
        """The offset of each row, and of the end."""
        starts = np.append(-1, _offsets(self.data, _NEWLINE))
        starts += 1
        return starts

    @cached_property
    def _delimiters(self) -> tuple[IntArray, IntArray]:
        """The offset of each delimiter, and how many come before each row and the end."""
        offsets = _offsets(self.data, ord(self.delimiter))
        each, surplus = divmod(len(offsets), max(len(self), 1))
        if each and not surplus:
            firsts, lasts = offsets[::each], offsets[each - 1 :: each]
            if (firsts >= self.starts[:-1]).all() and (lasts < self.starts[1:]).all():
                return offsets, np.arange(0, len(offsets) + 1, each)
        return offsets, np.searchsorted(offsets, self.starts)

    @cached_property
    def widths(self) -> IntArray:
        """The number of cells in each row."""
        return np.diff(self._delimiters[1]) + 1

    @cached_property
    def is_empty(self) -> BoolArray:
        """Which rows hold nothing but delimiters and spaces."""
        padding = b" \t" + self.delimiter.encode()
        empty = np.zeros(len(self), bool)
        empty[self.rows_matching(b"[%b]*" % re.escape(padding), padding + b"\n")] = True
        return empty

    def lines_of(self, rows: IntArray | list[int]) -> IntArray:
        """The lines, counted from 1, on which rows start."""
        rows = np.asarray(rows, np.int64)
        return rows + 1 if self.renumbered is None else self.renumbered[rows]

    def line(self, row: int) -> int:
        """The line of one row."""
        return int(self.lines_of([row])[0])

    def sample(self, count: int) -> list[int]:
        """Positions among `count` rows: the first ones, then others at even steps to the last."""
        is_wide = self.widths.max(initial=0) > 100
        return spread(count, 40, 10 if is_wide else 80)

    def raw(self, row: int) -> bytes:
        """One row with its line feed."""
        return self.data[self.starts[row] : self.starts[row + 1]]

    def cells(self, row: int, width: int = 0) -> list[str]:
        """The cells of one row, padded with empty ones to at least `width`."""
        cells = self.raw(row)[:-1].decode().replace(_INNER_BREAK, "\n").split(self.delimiter)
        return cells + [""] * (width - len(cells))

    def fixed_cells(self, rows: IntArray, index: int, length: int) -> NDArray[np.uint8] | None:
        """A column as rows of `length` bytes. None unless a cell ends after each."""
        if self.widths[rows].min() <= index:
            return None
        offsets, before = self._delimiters
        begins = offsets[before[rows] + index - 1] + 1 if index else self.starts[rows]
        if begins[-1] + length >= len(self.data):
            return None
        cells = sliding_window_view(np.frombuffer(self.data, np.uint8), length + 1)[begins]
        ends = cells[:, -1]
        return cells[:, :-1] if ((ends == _NEWLINE) | (ends == ord(self.delimiter))).all() else None

    def rows_matching(self, pattern: bytes, initials: bytes) -> IntArray:
        """The rows that start with one of `initials` and match a regular expression in full."""
        is_initial = np.zeros(256, bool)
        is_initial[list(initials)] = True
        rows = np.flatnonzero(is_initial[np.frombuffer(self.data, np.uint8)[self.starts[:-1]]])
        match = re.compile(pattern).fullmatch
        spans = zip(self.starts[rows].tolist(), (self.starts[rows + 1] - 1).tolist(), strict=True)
        return rows[np.array([match(self.data, *span) is not None for span in spans], bool)]


def restore_breaks(cell: str) -> str:
    """Give a cell that was read from `Grid.data` its line breaks back."""
    return cell.replace(_INNER_BREAK, "\n")


def spread(count: int, head: int, others: int) -> list[int]:
    """Positions of a sample: the first few, then others at even steps to the very last."""
    rest = np.linspace(head, count - 1, others).astype(int).tolist() if count > head else []
    return sorted({*range(min(head, count)), *rest})


def cut(data: bytes, file: str, hints: Hints) -> Grid:
    """Cut text into cells."""
    check_rows(
        int(np.count_nonzero(np.frombuffer(data, np.uint8) == _NEWLINE)), file, with_notes=True
    )
    if declared := _DECLARED.match(data):
        separator, data = declared[1].decode(), data[declared.end() - 1 :]
    else:
        sample = _sample_lines(data)
        if padding := _padding(sample).encode():
            data = re.sub(rb"(?<!%b)%b+\n" % (padding, padding), b"\n", data)
            sample = _sample_lines(data)
        if _is_quoted_whole(sample):
            data = re.sub(rb'(?m)^"(.*)"$', rb"\1", data).replace(b'""', b'"')
            sample = _sample_lines(data)
        separator = find_separator(sample, hints)
    if separator in (NONE, SPACES):
        lines = enumerate(io.StringIO(data.decode()), 1)
        rows = ((number, split_line(line, separator)) for number, line in lines)
        return Grid.from_rows(file, rows, separator)
    if b'"' not in data:
        return Grid(file, data, separator, separator)
    if _quotes_are_idle(data, separator):
        return Grid(file, data.replace(b'"', b""), separator, separator)
    return Grid.from_rows(file, _unquote(data, separator, file), separator)


def _offsets(data: bytes, byte: int) -> IntArray:
    return np.flatnonzero(np.frombuffer(data, np.uint8) == byte)


def _sample_lines(data: bytes) -> list[str]:
    """The first lines, then lines at even steps through the bytes."""
    starts = [0]
    while len(starts) < 25:
        starts.append(data.find(b"\n", starts[-1]) + 1)
    steps = np.linspace(max(starts), len(data) - 1, 40).astype(int).tolist()
    starts += [data.rfind(b"\n", 0, step) + 1 for step in steps]
    heads = (data[start : start + 4000] for start in sorted(set(starts) - {len(data)}))
    return [head.partition(b"\n")[0].decode(errors="ignore") for head in heads]


def _padding(lines: list[str]) -> str:
    """The separator of the empty cells that a spreadsheet added to lines that it left whole."""
    for mark in ";,":
        if all(line.endswith(mark) and mark not in line.rstrip(mark) for line in lines if line):
            return mark
    return ""


def _is_quoted_whole(lines: list[str]) -> bool:
    """Whether a spreadsheet took each line for one cell, and saved it in quotes."""
    rows = [line for line in lines if re.fullmatch(r'"(?:[^"]|"")*"', line)]
    return sum(not is_number(row[1:-1]) for row in rows) > len(lines) / 2


def _quotes_are_idle(data: bytes, separator: str) -> bool:
    """Whether each pair of quotes wraps a whole cell that would be the same without them."""
    codes = np.frombuffer(data, np.uint8)
    quotes = _offsets(data, _QUOTE)
    if len(quotes) % 2:
        return False
    borders = np.flatnonzero((codes == _NEWLINE) | (codes == ord(separator)))
    opening, closing = quotes[0::2], quotes[1::2]
    next_border = borders[np.searchsorted(borders, opening)]
    # The byte before the first is the last, a line feed.
    at_start = np.isin(codes[opening - 1], (_NEWLINE, ord(separator)))
    return bool((at_start & (next_border == closing + 1)).all())


def _unquote(data: bytes, separator: str, file: str) -> Iterable[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(data.decode()), delimiter=separator, skipinitialspace=True)
    line = 1
    unclosed = 'a quote (") opens here and swallows the rows after it. Close it or remove it.'
    try:
        for cells in reader:
            if reader.line_num > line and any(_holds_rows(cell, separator) for cell in cells):
                raise refusal(file, line, unclosed)
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise refusal(file, line, unclosed) from None


def _holds_rows(cell: str, separator: str) -> bool:
    inner = [line.split(separator) for line in cell.split("\n")[1:]]
    return any(len(row) > 1 and re.fullmatch(r"[-\d.,/: ]+", part) for row in inner for part in row)
