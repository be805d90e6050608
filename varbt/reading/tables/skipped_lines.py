"""The rows of data, and an account of every line that is left out."""

import re

import numpy as np

from varbt.core.arrays import IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.text import quoted
from varbt.reading.messages import on_lines, refusal
from varbt.reading.spelling import CellType
from varbt.reading.tables.first_and_last_row import Profile, last_row
from varbt.reading.tables.header import Header

ABOVE = "above the data"
BLANK = "blank"
INTERRUPTION = "repeated header or comment"
OTHER_TABLE = "another table"
BELOW = "below the data"


def find_body(
    profile: Profile, start: int, header: Header | None
) -> tuple[IntArray, dict[str, list[int]], list[Diagnostic]]:
    """The rows of data, the lines left out by reason, and warnings about those that matter."""
    grid = profile.grid
    stop = last_row(profile, start) + 1
    blank = start + np.flatnonzero(grid.is_empty[start:stop])
    headers = [grid.raw(row)[:-1] for row in header.rows] if header else []
    breaks = grid.rows_matching(
        b"|".join([*map(re.escape, headers), rb"#[ #].*", rb"[-=]{4}[-=+| ]*"]),
        b"#-=" + b"".join(text[:1] for text in headers),
    )
    breaks = breaks[(breaks > start) & (breaks < stop)]
    end = _end_of_table(profile, start, stop, blank, set(breaks.tolist()))

    keep = np.zeros(len(grid), bool)
    keep[start:end] = True
    keep[blank] = keep[breaks] = False
    titles = [row for row in range(start) if header is None or row != header.row]
    if profile.width == 1:
        # In a lone column an empty line is a cell, the first one too.
        top = header.row + 1 if header else 0
        blank = top + np.flatnonzero(grid.is_empty[top:stop])
    notes = (stop + np.flatnonzero(~grid.is_empty[stop:])).tolist()
    left_out = {
        ABOVE: [row for row in titles if not profile.is_blank(row)],
        BLANK: blank[blank < end].tolist(),
        INTERRUPTION: breaks[breaks < end].tolist(),
        OTHER_TABLE: list(range(end, stop)),
        BELOW: [row for row in notes if not profile.is_blank(row)],
    }
    skipped = {reason: grid.lines_of(rows).tolist() for reason, rows in left_out.items() if rows}
    return np.flatnonzero(keep), skipped, _warnings(profile, left_out, header)


def _warnings(
    profile: Profile, left_out: dict[str, list[int]], header: Header | None
) -> list[Diagnostic]:
    """Titles and notes are no loss. A figure may be, and so may any line of a lone column."""
    is_lone = profile.width == 1

    def has_figure(row: int) -> bool:
        return CellType.NUMBER in profile.read(row)[1]

    def may_be_data(row: int) -> bool:
        if header and row > header.row and row == left_out[ABOVE][-1]:
            return is_lone or (has_figure(row) and bool(re.search(r"\d[.,]\d", profile.text(row))))
        return has_figure(row) and profile.is_data(row)

    notable = {
        **left_out,
        ABOVE: [row for row in left_out[ABOVE] if may_be_data(row)],
        BLANK: left_out[BLANK] if is_lone else [],
        BELOW: [row for row in left_out[BELOW] if is_lone or has_figure(row)],
    }
    warnings = []
    for reason, rows in notable.items():
        if rows:
            text = next(filter(None, map(profile.text, rows[:5])), "")
            lines = on_lines(profile.grid.lines_of(rows).tolist())
            example = f": {quoted(text)}" if text else ""
            warnings.append(
                Diagnostic(
                    "file.lines-skipped",
                    file=profile.grid.file,
                    lines=lines,
                    reason=reason,
                    example=example,
                )
            )
    if is_lone and header and _may_be_cell(profile, header):
        warnings.append(
            Diagnostic(
                "file.name-may-be-data",
                file=profile.grid.file,
                name=header.names[0],
                line=profile.grid.line(header.row),
                text=profile.text(header.row - 1),
            )
        )
    return warnings


def _may_be_cell(profile: Profile, header: Header) -> bool:
    """Whether a lone column's name may be a bad first cell, directly under the real name."""
    is_under_text = header.row > 0 and not profile.is_blank(header.row - 1)
    return is_under_text and not profile.known.recognises(header.names[0])


def _end_of_table(
    profile: Profile, start: int, stop: int, blank: IntArray, breaks: set[int]
) -> int:
    """A blank row ends the table if another header comes after it, perhaps under a title."""
    for row in blank[:1000].tolist() if profile.width > 1 else []:
        after = [r for r in range(row + 1, min(row + 7, stop)) if not profile.is_blank(r)]
        found = [profile.read(r)[1] for r in after]
        words = next(
            (i for i, each in enumerate(found) if {CellType.NUMBER, CellType.DATE} & {*each}), 0
        )
        if not words or breaks.issuperset(after[:words]):
            continue
        if found[words - 1].count(CellType.TEXT) < 2 and not profile.is_heading(after[words - 1]):
            continue
        ours, theirs = (
            profile.read(r)[0][profile.anchor or 0].strip() for r in (start, after[words])
        )
        if profile.is_data(after[words]) and ours != theirs and abs(len(ours) - len(theirs)) < 2:
            raise refusal(
                profile.grid.file,
                profile.grid.line(after[0]),
                Diagnostic("file.interrupted", text=profile.text(after[0])),
            )
        return row
    return stop
