"""What `inspect` says."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from varbt.core.vocabulary import Kind
from varbt.report import number_formats as numbers
from varbt.report.blocks import (
    Block,
    Cell,
    Column,
    Fact,
    Facts,
    Heading,
    Paragraph,
    Table,
    Tone,
    bullets,
    words,
)
from varbt.report.contents.shared_cells import figure
from varbt.report.wording import count, listed

if TYPE_CHECKING:
    from varbt.marketdata.inspection import Dropped, Inspection, Move, SeriesInspection

_MOST_IN_FULL = 5
_MOST_COLUMNS = 20


def inspection_blocks(found: Sequence[Inspection]) -> list[Block]:
    """For each file: how it was read, its series, and what looks suspect."""
    blocks: list[Block] = []
    for file in found:
        blocks += [Heading(file.file), _reading(file)]
        if len(file.series) > _MOST_IN_FULL:
            blocks += _overview(file.series, file.place)
        else:
            blocks += [block for series in file.series for block in _in_full(series, file.place)]
        suspects = dict.fromkeys(text for series in file.series for text in series.suspects)
        warnings = [text for text in file.warnings if text not in suspects]
        blocks += bullets(warnings, "Warnings", Tone.WARNING)
        blocks += bullets(list(suspects), "Suspect", Tone.WARNING) or [
            Paragraph("Nothing in the values looks suspect.", Tone.GOOD)
        ]
    return blocks


def _reading(file: Inspection) -> Facts:
    dates = " as ".join(filter(None, [file.date_column, file.date_format]))
    header = f"line {file.header_line}" if file.header_line else "none"
    return facts(
        {
            "container": file.container,
            "sheet": file.sheet,
            "encoding": file.encoding,
            "separator": file.separator,
            "decimal mark": {".": "point", ",": "comma"}.get(file.decimal or "", file.decimal),
            "header": header if file.place == "line" else None,
            "dates": dates or "none: the rows are taken in the file's order",
            "series named in": file.series_column,
            "other columns": listed(file.other_columns, _MOST_COLUMNS),
            "rows": f"{file.rows:,}",
            "lines skipped": lines_dropped(file.skipped),
            "SHA-256": file.sha256,
        }
    )


def _in_full(series: SeriesInspection, place: str) -> list[Block]:
    kept = count(series.rows, "row")
    if series.observations != series.rows:
        noun = "change" if series.kind == Kind.LEVELS else "return"
        kept += f", which give {count(series.observations, noun)}"
    about = {
        "column": f"{series.column or 'unnamed'}, read as {series.kind}",
        "unit": series.unit,
        "dates": series.first_date and f"{series.first_date} to {series.last_date}",
        "kept": kept,
        "dropped": lines_dropped(series.dropped, place) or "none",
    }
    blocks: list[Block] = [Heading(f"Series {series.series}", minor=True), facts(about)]
    if moves := series.largest_moves:
        columns = [
            Column(place, [Cell(str(move.line)) for move in moves]),
            Column("value", [Cell(f"{move.value:.15g}") for move in moves]),
        ]
        if moves[0].log_return is not None:
            columns.append(Column("log return", [_size(move) for move in moves]))
        if moves[0].change is not None:
            columns.append(Column("change", [_size(move) for move in moves]))
        dates = words("date", [move.date or numbers.MISSING for move in moves])
        blocks.append(Table([dates], columns, "Largest moves"))
    return blocks


def _overview(every: Sequence[SeriesInspection], place: str) -> list[Block]:
    moves = [series.largest_moves[0] if series.largest_moves else None for series in every]
    days = [Cell((move and move.date) or numbers.MISSING) for move in moves]
    dropped = [sum(each.count for each in series.dropped) for series in every]
    columns = [
        words("first", [series.first_date or numbers.MISSING for series in every]),
        words("last", [series.last_date or numbers.MISSING for series in every]),
        Column("kept", [figure(series.rows, numbers.given) for series in every], "rows"),
        Column("dropped", [figure(each, numbers.given) for each in dropped], "rows"),
        Column("size", [_size(move) for move in moves], "largest move"),
        Column("date", days, "largest move", numeric=False),
    ]
    reasons = [f"{s.series}: {lines_dropped(s.dropped, place)}" for s in every if s.dropped]
    caption = f"{count(len(every), 'series')}, read as {every[0].kind}; -c NAME shows one in full"
    return [
        Table([words("series", [series.series for series in every])], columns, caption),
        *bullets(reasons, "Rows dropped"),
    ]


def _size(move: Move | None) -> Cell:
    if move is not None and move.change is not None:
        return Cell(numbers.given(float(f"{move.change:.6g}")))
    if move is not None and move.log_return is None:
        return Cell(numbers.given(move.value))
    return figure(None if move is None else move.log_return, numbers.percentage)


def lines_dropped(found: Sequence[Dropped], place: str = "line") -> str:
    """Each reason with its count and its lines."""

    def lines(each: Dropped) -> str:
        rest = each.count - len(each.lines)
        named = listed([*map(str, each.lines), *[f"{rest:,} more"] * (rest > 0)])
        return f"{place if each.count == 1 else place + 's'} {named}"

    return "; ".join(f"{each.reason}: {each.count:,} ({lines(each)})" for each in found)


def facts(texts: dict[str, str | None]) -> Facts:
    """The terms that have a text."""
    return Facts([Fact(term, text) for term, text in texts.items() if text])
