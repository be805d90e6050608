"""What the user says about a file that leaves something ambiguous."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime

from varbt.core.errors import InputError

DAY_COUNTS = {f"days-since-{year}": year for year in (1900, 1904, 1970)}
"""Values of --date-format for dates that count days."""


@dataclass(frozen=True)
class Hints:
    """The values of --date-format, --decimal, --encoding and --sheet. None means: detect it."""

    date_format: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    prefers_utf8: bool = False
    """Whether `encoding` is only for text that is not UTF-8."""

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError.of("usage.bad-decimal", decimal=self.decimal)
        if self.encoding is not None:
            _check_encoding(self.encoding)
        if self.date_format is not None and self.date_format not in DAY_COUNTS:
            _check_date_format(self.date_format)


def _check_encoding(encoding: str) -> None:
    try:
        "text".encode(encoding)
    except (LookupError, ValueError):
        raise InputError.of("usage.bad-encoding", encoding=encoding) from None


def _check_date_format(pattern: str) -> None:
    day = datetime(2018, 12, 31, tzinfo=UTC)
    try:
        usable = datetime.strptime(day.strftime(pattern), pattern).year == day.year
    except (ValueError, re.error):
        usable = False
    if not usable:
        raise InputError.of("usage.bad-date-format", pattern=pattern, day_counts=DAY_COUNTS)


NO_HINTS = Hints()
