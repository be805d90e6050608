"""A table of names and weights."""

import math
from pathlib import Path

from varbt.data.reader.cells import Look, looks
from varbt.data.reader.document import open_grid
from varbt.data.reader.files import NO_HINTS
from varbt.data.reader.grid import Grid
from varbt.data.reader.hints import Hints
from varbt.data.reader.messages import quoted, refusal
from varbt.data.reader.names import as_text, same_name
from varbt.data.reader.numbers import decimal_votes, is_number, split_number
from varbt.data.reader.table import check_series
from varbt.data.reader.words import KEYS, TOTALS, WEIGHTS, fold
from varbt.errors import InputError

Entry = tuple[int, str, str]
"""A line, and the name and the weight on it."""


def read_weights(path: str | Path, hints: Hints = NO_HINTS) -> dict[str, float]:
    """Read names and weights, down two columns or along two rows. 60% is 0.6."""
    origin, grid = open_grid(path, hints)
    entries, in_percent = _entries(grid)
    votes = decimal_votes(cell for _, _, cell in entries)
    # No weight is a thousand, so 1,125 has a decimal comma.
    has_comma = votes[","] > votes["."] or (not votes and any("," in c for _, _, c in entries))
    mark = hints.decimal or ("," if has_comma else ".")
    weights: dict[str, float] = {}
    lines: dict[str, int] = {}
    for line, name, cell in entries:
        written = split_number(cell)
        if written is None or written.unit not in ("", "%") or math.isnan(written.value(mark)):
            reason = (
                f"the weight of {quoted(name)} is {quoted(cell)}, not a number like 0.6 or 60%."
            )
            raise refusal(origin.file, line, reason)
        weight = written.value(mark) / (100 if written.unit or in_percent else 1)
        is_last = line == entries[-1][0] and len(weights) > 1
        if is_last and fold(name) in {*TOTALS, ""} and abs(weight - sum(weights.values())) < 0.005:
            break
        if not name:
            raise refusal(origin.file, line, f"the weight {quoted(cell)} has no name.")
        if same_name(name) in lines:
            reason = f"{quoted(name)} already has a weight on line {lines[same_name(name)]}."
            raise refusal(origin.file, line, f"{reason} Keep one.")
        weights[name], lines[same_name(name)] = weight, line
    return weights


def _entries(grid: Grid) -> tuple[list[Entry], bool]:
    """The entries, and whether the header says that their weights are percentages."""
    check_series(len(grid) // 2, grid.file)
    rows = [(int(grid.lines[i]), [c.strip() for c in grid.cells(i)]) for i in range(len(grid))]
    rows = [(line, cells) for line, cells in rows if any(cells) and not cells[0].startswith("# ")]
    numeric = [i for i, (_, cells) in enumerate(rows) if Look.NUMBER in looks(cells)]
    if not numeric:
        raise InputError(f"{grid.file}: there are no weights in it. Write lines like AAPL,0.6.")
    first, (line, cells) = numeric[0], rows[numeric[0]]
    header = rows[first - 1][1] if first else []
    if len(numeric) == 1 and len(header) == len(cells) > 1 and all(map(is_number, cells)):
        return [(line, as_text(n), cell) for n, cell in zip(header, cells, strict=True)], False

    width = max(len(cells), len(header))
    header = header + [""] * (width - len(header))
    numbers = [i for i, cell in enumerate(cells) if is_number(cell)]
    titled = [i for i, name in enumerate(header) if fold(name) in WEIGHTS]
    weight = titled[0] if titled else numbers[-1]
    filled = [i for i, cell in enumerate(cells) if cell and i != weight]
    keyed = [i for i in filled if fold(header[i]) in KEYS]
    names = keyed or [i for i in filled if i not in numbers] or filled
    unexplained = [i for i in numbers if i != weight and i > (names or [0])[0]]
    if not names or (unexplained and not titled):
        reason = "expected a name and one weight. With more columns, call one of them weight."
        raise refusal(grid.file, line, reason)
    # A first weight that is mistyped must not pass for a header.
    is_header = titled or (header[weight][:1].isalpha() and looks([header[weight]]) == [Look.TEXT])
    if header[names[0]] and len(rows[first - 1][1]) > 1 and not is_header and header[weight] != "%":
        first -= 1
    entries = []
    for line, cells in rows[first:]:
        if any(cells[width:]):
            raise refusal(grid.file, line, "there are more cells than on the first row.")
        cells = cells + [""] * width
        entries.append((line, as_text(cells[names[0]]), cells[weight]))
    return entries, bool(is_header or header[weight] == "%") and "%" in header[weight]
