"""Lines that look like headings or notes, but are positions whose size is missing."""

import re
from itertools import groupby

from varbt.reading.layouts.positions.currencies import currency_of
from varbt.reading.layouts.positions.row import Row
from varbt.reading.layouts.positions.row_words import CLASS_WORDS, HEADINGS, ISSUES
from varbt.reading.layouts.positions.table import Table
from varbt.reading.layouts.positions.totals import is_total_label
from varbt.reading.spelling import fold, words_in

_NO_NAME = re.compile(r"^(?:#|```|[*(]|\W*$)|:$|: |(?i:\baccount\b|konto\b|\bdepot\b)")


def sizeless_names(table: Table) -> set[int]:
    """The lines that have a name alone, in a row's full width, and stand among positions."""
    lines = table.part.lines
    lone = {at for at, (_, cells) in enumerate(lines) if cells[0] and not any(cells[1:])}
    found: set[int] = set()
    # A table that opens with a heading has more, and one may give every position a second line.
    opens_with_heading = 0 in lone and not _names_an_issue(lines[0][1][0])
    is_paired = len(lone) > 1 and lone >= set(range(1, len(lines) - 1, 2)) and 2 not in lone
    for _, run in groupby(enumerate(sorted(lone)), key=lambda each: each[1] - each[0]):
        places = [at for _, at in run]
        above, below = _is_held(table, places[0], -1), _is_held(table, places[-1], 1)
        for line, cells in (lines[at] for at in places):
            if is_paired or not _may_be_name(Row(table, line, cells)):
                continue
            if _names_an_issue(cells[0]):
                is_position = below or (above and table.is_own)
            else:
                is_position = above and below and not opens_with_heading
            found |= {line} if is_position else set()
    return found


def _is_held(table: Table, at: int, step: int) -> bool:
    """Whether the very next line, up or down, is a position."""
    lines = table.part.lines
    if not 0 <= at + step < len(lines) or lines[at + step][0] != lines[at][0] + step:
        return False
    row = Row(table, *lines[at + step])
    is_sized = any(row.number_if_any(role) is not None for role in ("quantity", "value", "face"))
    return is_sized and bool(row.name) and not is_total_label(row.name)


def _may_be_name(row: Row) -> bool:
    text = row.cells[0]
    if len(row.cells) < len(row.table.names) or text != row.name or _NO_NAME.search(text):
        return False
    if text == row.cell("ticker") and " " in text and "name" in row.table.columns:
        return False
    words = {word for word in words_in(text) if not currency_of(word)} - CLASS_WORDS - HEADINGS
    return bool(words) and not (fold(text) in CLASS_WORDS or is_total_label(text))


def _names_an_issue(text: str) -> bool:
    return not ISSUES.isdisjoint(words_in(text)) and 1 < len(text.split()) < 10
