"""The wording that the reader's refusals and warnings share."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.text import some

EMPTY_SERIES = "columns.empty-series-skipped"
"""The code of the warning on series that have no value at all."""


class Warn(Protocol):
    """Takes any number of warnings."""

    def __call__(self, *warnings: Diagnostic) -> None: ...


def ignore(*_warnings: Diagnostic) -> None:
    """The `Warn` of a caller that has nobody to tell."""


def refusal(file: str, line: int, reason: Diagnostic, word: str = "line") -> InputError:
    """An error about one line of a file, or one row or record."""
    return InputError.of("frame.line", file=file, word=word, line=line, cause=reason)


def on_lines(lines: Sequence[int], word: str = "line") -> str:
    """'line 7' or 'lines 7, 9'."""
    return f"{word if len(lines) == 1 else word + 's'} {some(lines)}"


def iso(moment: np.datetime64) -> str:
    """An ISO date, with the time of day unless that is midnight."""
    day = moment.astype("datetime64[D]")
    return str(day if day == moment else moment.astype("datetime64[s]"))
