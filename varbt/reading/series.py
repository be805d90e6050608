"""One column of numbers, as read."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from varbt.core.arrays import DateArray, FloatArray, IntArray
from varbt.core.diagnostics import Diagnostic, Severity, with_codes
from varbt.core.vocabulary import Kind


@dataclass(frozen=True, eq=False)
class Series:
    """The numbers of one series, oldest first, in the units of the file.

    Gaps are already dropped, with one exception: a row that has a forecast in `extras` but no
    outcome stays, as NaN in `values`. A price may still be zero or negative: that is refused
    only when a result uses the row.
    """

    name: str
    kind: Kind
    values: FloatArray
    dates: DateArray | None = None
    """Local times as datetime64, in any unit from seconds down; None in an undated file."""
    lines: IntArray | None = None
    """The line of the file, counted from 1, that each value stands on."""
    file: str | None = None
    sha256: str | None = None
    column: str | None = None
    warnings: tuple[Diagnostic, ...] = ()
    """What the reader dropped or guessed. Series of one file may repeat a warning."""
    extras: Mapping[str, FloatArray] = field(default_factory=dict)
    """Further columns that were asked for, row by row beside `values`; NaN in their gaps."""
    method: str | None = None
    """In a file of forecasts by several methods or levels, those of these rows."""
    level: float | None = None
    utc_offsets: IntArray | None = None
    """Microseconds by which each of `dates` is ahead of UTC, where the file says.

    Unix time says 0. Rows are in the order of these instants, so a local hour may repeat.
    """
    unit: str = ""
    """The currency sign or code, or the percent sign, that the cells show."""
    highs: FloatArray | None = None
    lows: FloatArray | None = None
    """Each row's high and low as they stand, where the file has both; NaN in their gaps."""
    splits: FloatArray | None = None
    """New shares for each old one, from the file's own column; 1 on a row without a split."""
    row_word: str = "line"
    """What `lines` count: a frame has rows, and JSON has records."""
    diagnostics: tuple[Diagnostic, ...] = field(default=(), repr=False)
    """Once it is published, its warnings with their codes."""

    def published(self) -> "Series":
        """As `varbt.read` gives it: its `warnings` are plain text, as they were released."""
        texts: Any = tuple(map(str, self.warnings))
        graded = (each.graded(Severity.WARNING) for each in self.warnings)
        return replace(self, warnings=texts, diagnostics=tuple(graded))

    def with_codes(self) -> "Series":
        """One that was published, as the commands take it."""
        if all(isinstance(each, Diagnostic) for each in self.warnings):
            return self
        return replace(self, warnings=tuple(with_codes(self.warnings, self.diagnostics)))


def looks_like_returns(values: FloatArray) -> bool:
    """Whether numbers change sign as returns do. A price that dips below zero does so rarely."""
    if not (values < 0).any():
        return False
    signs = np.sign(values[values != 0])
    changes = int((signs[1:] != signs[:-1]).sum())
    return changes >= max(3, 0.15 * len(signs))


def take(series: Series, rows: slice | IntArray) -> Series:
    """The series with only these rows."""
    arrays = {
        name: value[rows] for name, value in vars(series).items() if isinstance(value, np.ndarray)
    }
    extras = {name: values[rows] for name, values in series.extras.items()}
    return replace(series, extras=extras, **arrays)  # type: ignore[arg-type]


def iso_day(date: np.datetime64) -> str:
    """The day of a date or time, as 2018-12-31."""
    return str(date.astype("datetime64[D]"))
