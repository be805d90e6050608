"""From a path to a grid, through the stages that come before the table."""

from dataclasses import dataclass
from pathlib import Path

from varbt.data.reader.containers import load
from varbt.data.reader.grid import Grid, cut
from varbt.data.reader.hints import Hints
from varbt.data.reader.text import decode
from varbt.data.reader.workbook import read_sheet


@dataclass(frozen=True)
class Origin:
    """Where a grid came from. A workbook has a sheet; text has an encoding."""

    file: str
    stem: str
    sha256: str
    container: str | None
    encoding: str | None
    sheet: str | None
    warnings: tuple[str, ...]


def open_grid(path: str | Path, hints: Hints) -> tuple[Origin, Grid]:
    """Read a file as far as its cells."""
    source = load(path)
    identity = (source.file, source.stem, source.sha256)
    if source.is_workbook:
        grid, sheet, warnings = read_sheet(source.content, source.file, hints)
        return Origin(*identity, "workbook", None, sheet, tuple(warnings)), grid
    text = decode(source.content, source.file, hints.encoding)
    origin = Origin(*identity, source.container, text.encoding, None, text.warnings)
    return origin, cut(text.data, source.file, hints)
