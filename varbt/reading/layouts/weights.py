"""A table of names and weights."""

import math
import re
from collections import Counter
from pathlib import Path

from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.spreadsheet_formulas import restored
from varbt.core.text import some
from varbt.reading.hints import NO_HINTS, Hints
from varbt.reading.layouts.column_meanings import PRICE_NAMES
from varbt.reading.layouts.column_words import KEYS, LONE_WEIGHTS, QUANTITIES, WEIGHTS
from varbt.reading.messages import Warn, ignore, refusal
from varbt.reading.spelling import (
    TOTALS,
    CellType,
    cell_types,
    decimal_votes,
    fold,
    is_number,
    same_name,
    split_number,
    voted_mark,
    words_in,
)
from varbt.reading.tables import Grid, check_series, open_grid

Entry = tuple[int, str, str]
"""A line, and the name and the weight on it."""


def read_weights(
    path: str | Path, hints: Hints = NO_HINTS, warn: Warn = ignore
) -> dict[str, float]:
    """Read names and weights, down two columns or along two rows. 60% is 0.6."""
    origin, grid = open_grid(path, hints, PRICE_NAMES)
    entries, in_percent = _entries(grid)
    votes = decimal_votes(cell for _, _, cell in entries)
    # No weight is a thousand, so 1,125 has a decimal comma.
    mark = voted_mark(votes, Counter) or ("," if any("," in c for *_, c in entries) else ".")
    weights: dict[str, float] = {}
    lines: dict[str, int] = {}
    has_percent = any("%" in cell for _, _, cell in entries)
    for line, name, cell in entries:
        written = split_number(cell)
        if written is None or written.unit not in ("", "%") or math.isnan(written.value(mark)):
            reason = Diagnostic("weights.not-a-number", name=name, cell=cell)
            raise refusal(origin.file, line, reason)
        weight = written.value(mark) / (100 if written.unit or in_percent else 1)
        if has_percent and not (written.unit or in_percent) and weight:
            raise refusal(origin.file, line, Diagnostic("weights.percent-sign-missing", cell=cell))
        is_sum = math.isclose(weight, sum(weights.values()), abs_tol=0.005) and weight in (1, 100)
        if is_sum and line == entries[-1][0] and fold(name) in {*TOTALS, ""}:
            break
        if not name:
            raise refusal(origin.file, line, Diagnostic("weights.no-name", cell=cell))
        if same_name(name) in lines:
            reason = Diagnostic("weights.name-repeats", name=name, line=lines[same_name(name)])
            raise refusal(origin.file, line, reason)
        weights[name], lines[same_name(name)] = weight, line
    warn(*origin.warnings)
    return weights


def _entries(grid: Grid) -> tuple[list[Entry], bool]:
    """The entries, and whether the header says that their weights are percentages."""
    check_series(len(grid) // 2, grid.file)
    rows = [(grid.line(i), [c.strip() for c in grid.cells(i)]) for i in range(len(grid))]
    rows = [(line, cells) for line, cells in rows if any(cells) and not cells[0].startswith("# ")]
    # pandas heads an unnamed column with 0.
    rows = [(line, cells) for line, cells in rows if (line, cells) != (1, ["", "0"])]
    rows = _without_notes(rows)
    first = next(
        (i for i, (_, cells) in enumerate(rows) if CellType.NUMBER in cell_types(cells)), None
    )
    if first is None:
        raise InputError.of("weights.empty-file", file=grid.file)
    line, cells = rows[first]
    above = rows[first - 1][1] if first else []
    if first == len(rows) - 1 and len(above) == len(cells):
        # The row may begin with a label or a date.
        across = list(zip(above, cells, strict=True))[0 if is_number(cells[0]) else 1 :]
        is_holding = len(across) < len(cells) and (
            fold(above[0]) in KEYS or any(map(_names_weights, above[1:]))
        )
        if len(across) > 1 and all(is_number(cell) for _, cell in across) and not is_holding:
            return [(line, restored(name), cell) for name, cell in across], False

    # A mistyped first weight must not pass for a header or a title.
    while first and len(rows[first - 1][1]) == len(cells) > 1:
        first -= 1
        if any(map(_names_weights, rows[first][1])) and _is_header(rows[first][1]):
            break
    top = rows[first][1]
    has_header = _is_header(top)
    header = top if has_header else [""] * len(cells)
    name, weight = _columns(header, cells, line, grid.file)
    counts = QUANTITIES & words_in(header[weight]) and not _is_share_of_whole(header[weight])
    if counts and _has_whole_unit([row[weight : weight + 1] for _, row in rows[first + 1 :]]):
        raise refusal(
            grid.file,
            rows[first][0],
            Diagnostic("weights.quantities", column=header[weight]),
        )
    entries = []
    for line, row in rows[first + has_header :]:
        if any(row[len(cells) :]):
            raise refusal(grid.file, line, Diagnostic("weights.too-many-cells"))
        padded = row + [""] * len(cells)
        entries.append((line, restored(padded[name]), padded[weight]))
    return entries, "%" in header[weight]


def _without_notes(rows: list[tuple[int, list[str]]]) -> list[tuple[int, list[str]]]:
    """Drop the sentences that follow the table after a blank line."""
    end = len(rows)
    while end > 1 and len(rows[end - 1][1][0].split()) > 3 and not any(rows[end - 1][1][1:]):
        end -= 1
    return rows[:end] if end < len(rows) and rows[end][0] > rows[end - 1][0] + 1 else rows


def _names_weights(name: str) -> bool:
    return fold(name) in LONE_WEIGHTS or not WEIGHTS.isdisjoint(words_in(name))


def _has_whole_unit(rows: list[list[str]]) -> bool:
    """Whether a cell is above 1 and no percentage. Fractions are weights under any name."""
    numbers = (split_number(cell) for row in rows for cell in row)
    return any(
        each.unit != "%" and (abs(each.value(".")) > 1 or abs(each.value(",")) > 1)
        for each in numbers
        if each
    )


def _is_share_of_whole(name: str) -> bool:
    return "%" in name or _names_weights(name)


def _weight_columns(header: list[str], line: int, file: str) -> list[int]:
    """The place of the column that is named for weights, if there is one."""
    plain = [i for i, name in enumerate(header) if fold(name.replace("%", "")) in WEIGHTS]
    titled = plain[:1] or [i for i, name in enumerate(header) if _names_weights(name)]
    if len(titled) > 1:
        names = some([header[i] for i in titled])
        raise refusal(file, line, Diagnostic("weights.ambiguous-column", names=names))
    return titled


def _is_header(cells: list[str]) -> bool:
    words = [cell for cell in cells if cell and not re.search(r"[0-9][.,]|[.,][0-9]", cell)]
    is_entry = len(words) < 2 and bool(cells[0])
    return not is_entry and set(cell_types(words)) == {CellType.TEXT}


def _columns(header: list[str], cells: list[str], line: int, file: str) -> tuple[int, int]:
    """The places of the name and the weight, from the header and a row."""
    numbers = [i for i, cell in enumerate(cells) if is_number(cell)]
    titled = _weight_columns(header, line, file)
    weight = titled[0] if titled else max(numbers, default=0)
    filled = [i for i, cell in enumerate(cells) if cell and i != weight]
    keyed = [i for i in filled if fold(header[i]) in KEYS]
    names = keyed or [i for i in filled if i not in numbers] or filled
    if not names or (not titled and any(names[0] < i != weight for i in numbers)):
        counts = any(QUANTITIES & words_in(name) for name in header)
        hint = Diagnostic("phrase.use-positions") if counts else ""
        raise refusal(file, line, Diagnostic("weights.no-weight-column", hint=hint))
    return names[0], weight
