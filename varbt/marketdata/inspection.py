"""How files were read, as plain values. The names of the fields are `varbt inspect`'s JSON."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from varbt.core.diagnostics import Diagnostic, Severity
from varbt.core.grouped_warnings import grouped
from varbt.core.plain_values import HIDDEN
from varbt.core.vocabulary import Kind
from varbt.marketdata.returns import as_gains, first_return_row
from varbt.marketdata.stamps import RULES
from varbt.marketdata.suspect_values import find_suspects, mixed_currencies
from varbt.reading import (
    NO_HINTS,
    SEPARATOR_NAMES,
    Hints,
    Reading,
    Request,
    Series,
    iso,
    read_files,
)

_MOVES = 5
_LINES = 10


@dataclass(frozen=True)
class Dropped:
    """The rows left out for one reason. `lines` holds the first ten."""

    reason: str
    count: int
    lines: list[int]


@dataclass(frozen=True)
class Move:
    """A large move. `value` is as in the file; `log_return` is None for amounts and levels."""

    date: str | None
    line: int
    value: float
    log_return: float | None
    change: float | None
    """For levels, the value less the one before."""


@dataclass(frozen=True)
class SeriesInspection:
    """One series of a file. `rows` counts the values kept, `observations` their returns."""

    series: str
    column: str | None
    kind: str
    rows: int
    observations: int
    first_date: str | None
    last_date: str | None
    dropped: list[Dropped]
    largest_moves: list[Move]
    suspects: list[Diagnostic]
    unit: str | None
    """The currency or percent sign that the cells show."""


@dataclass(frozen=True)
class Inspection:
    """One file. A field that does not apply to it is None."""

    file: str
    sha256: str
    container: str | None
    """`gzip`, `zip`, `workbook`, `json` or `parquet`."""
    sheet: str | None
    encoding: str | None
    separator: str | None
    """`comma`, `semicolon`, `tab`, `pipe`, `spaces`, or `none` in a single column."""
    decimal: str | None
    header_line: int | None
    date_column: str | None
    date_format: str | None
    series_column: str | None
    """In a long table, the column that names each row's series."""
    other_columns: list[str]
    """The columns of numbers that were not chosen."""
    rows: int
    skipped: list[Dropped]
    """Lines that are not rows of data: titles, notes, blank lines."""
    series: list[SeriesInspection]
    warnings: list[Diagnostic]
    """What the reader dropped or guessed."""
    diagnostics: list[Diagnostic] = field(metadata=HIDDEN)
    """The warnings and the suspect values, one for each series."""
    place: str = "line"
    """What `line` and `lines` count: `line`, `record`, `row` or `column`."""


def inspect_files(
    paths: Sequence[str | Path],
    *,
    columns: Sequence[str] = (),
    kind: Kind = Kind.PRICES,
    hints: Hints = NO_HINTS,
) -> list[Inspection]:
    """Read files as the other commands do, and tell what was decided."""
    return [
        inspect_reading(reading) for reading in read_files(paths, Request(columns, kind, hints))
    ]


def inspect_reading(reading: Reading) -> Inspection:
    """What was decided about one file."""
    origin, separator = reading.origin, reading.separator
    tidied = list(map(_tidied, reading.series, reading.dropped))
    own = [warning for series, _ in tidied for warning in series.warnings]
    own += filter(None, [mixed_currencies(reading.series)])
    warnings = [*reading.warnings, *own]
    inspected = [_inspect_series(*each) for each in tidied]
    suspects = [suspect for each in inspected for suspect in each.suspects]
    return Inspection(
        file=origin.file,
        sha256=origin.sha256,
        container=origin.container,
        sheet=origin.sheet,
        encoding=origin.encoding,
        separator=None if separator is None else SEPARATOR_NAMES.get(separator, separator),
        decimal=reading.decimal,
        header_line=reading.header_line,
        date_column=reading.date_column,
        date_format=reading.date_format,
        series_column=reading.key_column,
        other_columns=[label for label in reading.offered if label not in reading.chosen],
        rows=reading.rows,
        skipped=dropped_lines(reading.skipped),
        series=inspected,
        diagnostics=[each.graded(Severity.WARNING) for each in (*warnings, *suspects)],
        warnings=grouped(warnings, [origin.file, *(s.name for s in reading.series)]),
        place=reading.row_word,
    )


def _tidied(series: Series, dropped: dict[str, list[int]]) -> tuple[Series, dict[str, list[int]]]:
    """The series as the other commands take it, and all the lines that it lost."""
    for reason, rule in RULES.items():
        before, series = series, rule(series)
        if len(series.values) < len(before.values):
            assert before.lines is not None and series.lines is not None
            dropped = dropped | {reason: np.setdiff1d(before.lines, series.lines).tolist()}
    return series, dropped


def dropped_lines(lines: Mapping[str, list[int]]) -> list[Dropped]:
    """Lines by the reason that they were left out."""
    return [Dropped(reason, len(found), found[:_LINES]) for reason, found in lines.items()]


def _inspect_series(series: Series, dropped: dict[str, list[int]]) -> SeriesInspection:
    rows = len(series.values)
    return SeriesInspection(
        series=series.name,
        column=series.column,
        kind=series.kind.value,
        rows=rows,
        observations=rows - first_return_row(series.kind),
        first_date=_date(series, 0),
        last_date=_date(series, -1),
        dropped=dropped_lines(dropped),
        largest_moves=_largest_moves(series),
        suspects=[*_not_positive(series), *find_suspects(series)],
        unit=series.unit or None,
    )


def _date(series: Series, position: int) -> str | None:
    return None if series.dates is None else iso(series.dates[position])


def _not_positive(series: Series) -> list[Diagnostic]:
    bad = np.flatnonzero(series.values <= 0)
    if series.kind is not Kind.PRICES or series.lines is None or not len(bad):
        return []
    others = Diagnostic("phrase.more-not-positive", count=len(bad) - 1) if len(bad) > 1 else ""
    return [
        Diagnostic(
            "data.not-positive",
            series=series.name,
            row_word=series.row_word,
            line=series.lines[bad[0]],
            value=series.values[bad[0]],
            others=others,
        )
    ]


def _largest_moves(series: Series) -> list[Move]:
    assert series.lines is not None
    moves = as_gains(series.values, series.kind)
    if series.kind.is_level:
        moves = np.append(np.nan, moves)
    finite = np.flatnonzero(np.isfinite(moves))
    return [
        Move(
            date=_date(series, i),
            line=int(series.lines[i]),
            value=float(series.values[i]),
            log_return=None if series.kind.is_amount else float(moves[i]),
            change=float(moves[i]) if series.kind is Kind.LEVELS else None,
        )
        for i in finite[np.argsort(-np.abs(moves[finite]), kind="stable")[:_MOVES]]
    ]
