"""The series of several files together: every name asked for is found, and none collide."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from varbt.core.book_advice import for_book
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError, suggest
from varbt.core.progress import tracked
from varbt.core.text import some
from varbt.core.vocabulary import Kind
from varbt.reading.hints import NO_HINTS, Hints
from varbt.reading.layouts.column_roles import Request
from varbt.reading.layouts.one_file import Reading, read_file
from varbt.reading.messages import EMPTY_SERIES
from varbt.reading.series import Series
from varbt.reading.tables import check_series


def read_series(
    paths: Sequence[Any],
    *,
    columns: Sequence[str] = (),
    kind: Kind = Kind.PRICES,
    hints: Hints = NO_HINTS,
    extras: Sequence[str] = (),
    all_wanted: bool = True,
) -> list[Series]:
    """Read the series of these files or frames. `-` is standard input.

    `columns` names value columns or tickers. `extras` names columns of forecasts, which come
    back beside the values. What was dropped or guessed is in each series' warnings.
    Unless `all_wanted`, they are a book's market data: nothing is said of series that have no
    value, and no refusal advises --kind.
    """
    try:
        readings = read_files(paths, Request(columns, kind, hints, extras))
    except InputError as error:
        if all_wanted:
            raise
        raise InputError(for_book(error.diagnostic)) from None
    if not all_wanted:
        readings = [
            replace(each, warnings=[w for w in each.warnings if w.code != EMPTY_SERIES])
            for each in readings
        ]
    unused = [warning for each in readings if not each.series for warning in each.warnings]
    return [
        replace(series, warnings=(*reading.warnings, *series.warnings, *unused))
        if reading.warnings or unused
        else series
        for reading in readings
        for series in reading.series
    ]


def read_files(paths: Sequence[Any], request: Request) -> list[Reading]:
    """Read each file, and settle what concerns them all."""
    if not paths:
        raise InputError.of("file.none-named")
    if [str(path) for path in paths if isinstance(path, str | Path)].count("-") > 1:
        raise InputError.of("file.standard-input-twice")
    readings: list[Reading] = []
    count = 0
    for path in tracked(paths, len(paths), "Reading files"):
        readings.append(read_file(path, request))
        count += len({series.name for series in readings[-1].series})
        check_series(count, readings[-1].origin.file)
    _check_names_found(readings, request.columns)
    return _with_distinct_names(readings)


def _check_names_found(readings: list[Reading], names: Sequence[str]) -> None:
    for name in names:
        if not any(name in reading.found for reading in readings):
            files = some([reading.origin.file for reading in readings])
            known = dict.fromkeys(n for each in readings for n in (*each.offered, *each.tickers))
            raise InputError.of(
                "columns.unknown", files=files, name=name, hint=suggest(name, known)
            )
    for reading in readings:
        if reading.doubt:
            raise InputError(reading.doubt)
        if names and not reading.found:
            instead = f"{reading.series[0].column} was read" if reading.series else "it is not used"
            reading.warnings.append(
                Diagnostic(
                    "columns.not-in-file", file=reading.origin.file, names=names, instead=instead
                )
            )


def _with_distinct_names(readings: list[Reading]) -> list[Reading]:
    """Tell equal names apart by their file, then by its folder, then by a number."""
    owners = Counter(name for each in readings for name in {series.name for series in each.series})
    stems = Counter(reading.origin.stem for reading in readings)
    used: set[tuple[str, str | None, float | None]] = set()
    renamed = []
    for reading in readings:
        path = Path(reading.origin.file)
        stem = place = reading.origin.stem
        if stems[stem] > 1:
            is_alone = sum(Path(r.origin.file).name == path.name for r in readings) == 1
            place = path.name if is_alone else (Path(path.parent.name) / stem).as_posix()
        members = []
        for series in reading.series:
            base = series.name
            if owners[base] > 1:
                base = place if base == stem else f"{place}:{base}"
            name, number = base, 1
            while (name, series.method, series.level) in used:
                number += 1
                name = f"{base} ({number})"
            used.add((name, series.method, series.level))
            members.append(series if name == series.name else replace(series, name=name))
        renamed.append(replace(reading, series=members))
    return renamed
