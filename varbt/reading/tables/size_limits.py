"""Refusing data past the limits, with the way out."""

from varbt.core import size_limits
from varbt.core.errors import InputError

_NOTE_LINES = 1000
_BYTES_PER_CELL = 10
_FIELDS_PER_SERIES = 8


def check_size(size: int, file: str) -> None:
    """Refuse more bytes than the limit."""
    if size > size_limits.MAX_FILE_BYTES:
        raise InputError.of("file.too-large", file=file, limit=size_limits.MAX_FILE_BYTES >> 20)


def check_rows(rows: int, file: str, *, with_notes: bool = False) -> None:
    """Refuse more rows than the limit. A count of raw lines may include a header and notes."""
    if rows > size_limits.MAX_ROWS + with_notes * _NOTE_LINES:
        raise InputError.of("file.too-many-rows", file=file, limit=size_limits.MAX_ROWS)


def check_series(count: int, file: str) -> None:
    """Refuse more series than the limit."""
    if count > size_limits.MAX_SERIES:
        raise InputError.of("file.too-many-series", file=file, limit=size_limits.MAX_SERIES)


def check_width(columns: int, file: str) -> None:
    """Refuse more columns than the most series could have, with all their fields."""
    if columns > _FIELDS_PER_SERIES * size_limits.MAX_SERIES:
        check_series(columns, file)


def check_cells(count: int, file: str) -> None:
    """Refuse more cells than a text file within the limit would hold."""
    check_size(count * _BYTES_PER_CELL, file)


def check_extent(rows: int, columns: int, file: str) -> None:
    """Refuse a sheet whose far corner is past the limits."""
    check_rows(rows, file, with_notes=True)
    if rows * columns * _BYTES_PER_CELL > size_limits.MAX_FILE_BYTES:
        raise InputError.of(
            "file.sheet-too-large",
            file=file,
            rows=rows,
            columns=columns,
            limit=size_limits.MAX_FILE_BYTES >> 20,
        )


def too_deep(file: str) -> InputError:
    """The error for JSON or XML that is nested past the limit."""
    return InputError.of("file.too-deep", file=file, limit=size_limits.MAX_NESTING)
