"""Cutting text into cells, however it is quoted."""

import csv
import io
import re
from collections.abc import Iterable

import numpy as np

from varbt.core.diagnostics import Diagnostic
from varbt.reading.hints import Hints
from varbt.reading.messages import refusal
from varbt.reading.spelling import CellType, cell_types, is_number
from varbt.reading.tables.grid import NEWLINE, Grid, count_of, offsets_of
from varbt.reading.tables.separators import NONE, SPACES, find_separator, split_line
from varbt.reading.tables.size_limits import check_rows

_DECLARED = re.compile(rb'"?sep=([,;\t|: ~^])"?[,;\t]*\n', re.IGNORECASE)
_QUOTE = ord('"')


def cut(data: bytes, file: str, hints: Hints) -> Grid:
    """Cut text into cells."""
    check_rows(count_of(data, NEWLINE), file, with_notes=True)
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
    quotes = offsets_of(data, _QUOTE)
    if len(quotes) % 2:
        return False
    borders = np.flatnonzero((codes == NEWLINE) | (codes == ord(separator)))
    opening, closing = quotes[0::2], quotes[1::2]
    next_border = borders[np.searchsorted(borders, opening)]
    # The byte before the first is the last, a line feed.
    at_start = np.isin(codes[opening - 1], (NEWLINE, ord(separator)))
    return bool((at_start & (next_border == closing + 1)).all())


def _unquote(data: bytes, separator: str, file: str) -> Iterable[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(data.decode()), delimiter=separator, skipinitialspace=True)
    line = 1
    unclosed = Diagnostic("file.unclosed-quote")
    try:
        for cells in reader:
            if reader.line_num > line and any(_holds_rows(cell, separator) for cell in cells):
                raise refusal(file, line, unclosed)
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise refusal(file, line, unclosed) from None


def _holds_rows(cell: str, separator: str) -> bool:
    """Whether the further lines of a cell are rows, and not the sentences of a note."""
    for line in cell.split("\n")[1:]:
        first, *others = row = line.split(separator)
        figures = sum(bool(re.fullmatch(r"[-\d.,/: ]+", part)) for part in row)
        is_prose = all(part[:1] in " " for part in others) and 2 * figures <= len(row)
        # A quote that is never closed takes in the file's last line feed.
        is_note = is_prose and CellType.DATE not in cell_types([first]) and not cell.endswith("\n")
        if others and figures and not is_note:
            return True
    return False
