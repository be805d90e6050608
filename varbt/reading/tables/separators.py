"""Which character separates the cells, and how a line is cut by it."""

import csv
import re
from functools import cache
from itertools import pairwise

from varbt.reading.hints import Hints
from varbt.reading.spelling import CellType, cell_types, split_number

SPACES = " "
NONE = ""
SEPARATOR_NAMES = {
    "\t": "tab",
    ";": "semicolon",
    "|": "pipe",
    ",": "comma",
    NONE: "none",
    SPACES: "spaces",
}
"""In order of preference: a comma or a space may also stand inside a number or a date."""

_LONGEST = 2000
_ENOUGH = 0.7
"""Of the best score. Spaces also free the numbers in notes, which must not tip the scale."""
_DATE = r"\d{1,2} [^\W\d]{3,9}\.? \d{4}|[^\W\d]{3,9}\.? \d{1,2},? \d{4}|\S+"
_SPACED_CELL = re.compile(rf'"([^"]*)"|((?:{_DATE})(?: \d\d?:\d\d\S*(?: [AP]M)?)?)(?!\S)')


def split_line(line: str, separator: str) -> list[str]:
    """The cells of one line."""
    if separator == SPACES:
        return [in_quotes or bare for in_quotes, bare in _SPACED_CELL.findall(line)]
    if separator == NONE:
        return [line.strip().strip('"')]
    if line and '"' not in line and " " not in line and "\n" not in line:
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def find_separator(lines: list[str], hints: Hints) -> str:
    """Choose the separator that leaves the most digits in cells that are dates or numbers.

    `lines` are the first lines of the file, then others from all over it.
    """
    lines = [line[:_LONGEST] for line in lines if line.strip()]

    text = "".join(lines)
    present = [each for each in "\t;|," if each in text]

    @cache
    def digits_explained(separator: str) -> int:
        if separator not in (NONE, SPACES, *present):
            return -1
        cells = [cell for line in lines for cell in split_line(line, separator)]
        judged = zip(cells, cell_types(cells, hints.date_format), strict=True)
        return _digits(
            "".join([cell for cell, cell_type in judged if cell_type is not CellType.TEXT])
        )

    if present and digits_explained(present[0]) >= _ENOUGH * _digits(text):
        best = present[0]
    else:
        most = max(map(digits_explained, SEPARATOR_NAMES))
        best = next(each for each in SEPARATOR_NAMES if digits_explained(each) >= _ENOUGH * most)
    if best == SPACES and not any(map(str.isdigit, lines[0])):
        # A date in an unknown form gives up more digits to spaces than to the real separator.
        throughout = (each for each in "\t;|," if all(each in line for line in lines))
        best = next((each for each in throughout if digits_explained(each) > 0), best)
    if best == "," and _is_one_column(lines, hints.decimal):
        return NONE
    if best == NONE and _counts_rows([line for line in lines if line[0].isdigit()], SPACES):
        return SPACES
    return best


def _digits(text: str) -> int:
    return sum(map(text.count, "0123456789"))


def _is_one_column(lines: list[str], decimal: str | None) -> bool:
    """Whether the commas are those of 12,5 or 1,234.5, in a file with a number on each line."""
    whole = [split_number(split_line(line, NONE)[0]) for line in lines]
    numbers = [
        line
        for line, written in zip(lines, whole, strict=True)
        if written and any(map(written.fits, decimal or ".,"))
    ]
    if not numbers:
        return False
    with_values = [line for line in lines if CellType.NUMBER in cell_types(split_line(line, ","))]
    if len(numbers) < 0.9 * len(with_values):
        return False
    above = lines[: lines.index(numbers[0])]
    if not any("," in line for line in numbers):
        return True
    if above and len(split_line(above[-1], ",")) > 1:
        return False
    return not _counts_rows(with_values, ",")


def _counts_rows(lines: list[str], separator: str) -> bool:
    """Whether what stands before the separator is a row number or a date in digits."""
    pairs = [line.strip().split(separator) for line in lines[:20]]
    if len(pairs) < 3 or not all(len(pair) == 2 and pair[0].isdecimal() for pair in pairs):
        return False
    firsts = [int(first[:19]) for first, _ in pairs]
    steps = [later - earlier for earlier, later in pairwise(firsts)]
    is_ordered = min(steps) > 0 or max(steps) < 0
    return set(steps) == {1} or min(firsts) > 19_000_000 or (is_ordered and min(firsts) > 10_000)
