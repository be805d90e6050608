"""From a path or a DataFrame to a grid of cells, whatever the container."""

import os
from dataclasses import dataclass
from typing import Any

from varbt.core.diagnostics import Diagnostic
from varbt.reading.hints import Hints
from varbt.reading.tables.containers import PARQUET, load
from varbt.reading.tables.data_frames import as_frame, frame_grid
from varbt.reading.tables.delimited_text import cut
from varbt.reading.tables.encodings import decode
from varbt.reading.tables.grid import Grid
from varbt.reading.tables.json_tables import read_json
from varbt.reading.tables.json_text import is_json
from varbt.reading.tables.known_names import KnownNames
from varbt.reading.tables.parquet import read_parquet
from varbt.reading.tables.sheets import choose_sheet
from varbt.reading.tables.workbooks import read_workbook
from varbt.reading.tables.xml_workbooks import is_xml_workbook, open_xml_workbook

_IN_MEMORY = "the data"


@dataclass(frozen=True)
class Origin:
    """Where a grid came from. A workbook has a sheet; text has an encoding."""

    file: str
    stem: str
    sha256: str
    """Empty for data in memory."""
    container: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    warnings: tuple[Diagnostic, ...] = ()


def open_grid(
    data: Any, hints: Hints, known: KnownNames, *, over_time: bool = False
) -> tuple[Origin, Grid]:
    """Read a file as far as its cells. What is not a path is taken for a DataFrame's content."""
    grid: Grid
    if not isinstance(data, str | os.PathLike):
        grid = frame_grid(as_frame(data), _IN_MEMORY, known, in_memory=True)
        return Origin(_IN_MEMORY, "series", ""), grid
    source = load(os.fspath(data))
    identity = (source.file, source.stem, source.sha256)
    file = source.file
    if source.is_workbook:
        grid, sheet, warnings = read_workbook(source.content, file, hints, over_time)
        return Origin(*identity, "workbook", None, sheet, tuple(warnings)), grid
    if source.content.startswith(PARQUET):
        return Origin(*identity, "parquet"), read_parquet(source.content, file, known)
    text = decode(source.content, file, known, hints)
    if is_xml_workbook(text.data):
        book = open_xml_workbook(text.data, file)
        grid, sheet, warnings = choose_sheet(book, file, hints, over_time)
        return Origin(
            *identity, "workbook", text.encoding, sheet, (*text.warnings, *warnings)
        ), grid
    if is_json(text.data):
        grid, keys, warnings = read_json(text.data, file, known, hints.sheet)
        return Origin(*identity, "json", text.encoding, keys, (*text.warnings, *warnings)), grid
    origin = Origin(*identity, source.container, text.encoding, None, text.warnings)
    return origin, cut(text.data, file, hints)
