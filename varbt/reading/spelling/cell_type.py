"""The type of a cell, by its form: the evidence from which a table's structure is found."""

from collections.abc import Sequence
from datetime import datetime
from enum import Enum, auto
from functools import lru_cache

from varbt.reading.spelling.one_date import read_day, split_clock
from varbt.reading.spelling.one_number import is_gap, is_number

_SHAPE = str.maketrans("0123456789", "1" * 10)


class CellType(Enum):
    """A date that is all digits counts as a number."""

    GAP = auto()
    NUMBER = auto()
    DATE = auto()
    TIME = auto()
    TEXT = auto()


def cell_types(cells: Sequence[str], date_format: str | None = None) -> list[CellType]:
    """Judge each cell by its form alone: 2018-02-31 looks like a date."""
    shapes = "\0".join(cells).translate(_SHAPE).split("\0") if cells else []
    found = [_cell_type(shape[:100]) for shape in shapes]
    if date_format is None:
        return found
    return [
        CellType.DATE
        if cell_type is CellType.TEXT and fits_format(cell, date_format)
        else cell_type
        for cell, cell_type in zip(cells, found, strict=True)
    ]


def fits_format(cell: str, date_format: str) -> bool:
    """Whether strptime reads the cell."""
    try:
        datetime.strptime(cell.strip(), date_format)
    except ValueError:
        return False
    return True


@lru_cache(maxsize=4096)
def _cell_type(shape: str) -> CellType:
    if is_gap(shape) or is_gap(shape.replace("1", "0")):
        return CellType.GAP
    if is_number(shape):
        return CellType.NUMBER
    day, clock = split_clock(shape)
    if clock and not day:
        return CellType.TIME
    return CellType.DATE if read_day(day) else CellType.TEXT
