"""One column of numbers, as read."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from varbt.arrays import DateArray, FloatArray, IntArray
from varbt.vocabulary import Kind


@dataclass(frozen=True, eq=False)
class Series:
    """The finite numbers of one series, oldest first, in the units of the file.

    Gaps are already dropped. A price may still be zero or negative: that is refused only
    when a result uses the row.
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
    warnings: tuple[str, ...] = ()
    """What the reader dropped or guessed. Series of one file may repeat a warning."""
    extras: Mapping[str, FloatArray] = field(default_factory=dict)
    """Further columns that were asked for, row by row beside `values`; NaN in their gaps."""
    method: str | None = None
    """In a file of forecasts by several methods or levels, those of these rows."""
    level: float | None = None
