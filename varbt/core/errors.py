"""The errors that varbt raises on purpose. Each message names the cause and the way out."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, Self

from varbt.core.diagnostics import Diagnostic, coded
from varbt.core.text import some

INTERNAL_ERROR = "method.internal-error"
"""The code of a fault in a method, and not in the data."""


class VarbtError(Exception):
    """The base of varbt's errors."""

    @classmethod
    def of(cls, code: str, /, **fields: Any) -> Self:
        """The error that a diagnostic of this code gives."""
        return cls(Diagnostic(code, **fields))

    @property
    def diagnostic(self) -> Diagnostic:
        """Its code and its fields."""
        return coded(self.args[0] if self.args else "")


class InputError(VarbtError, ValueError):
    """Bad usage or bad input. Nothing is computed."""


class Conflict(InputError):
    """Options that do not go together, by their keywords.

    Leaving out one of `options` settles it. `causes` bear on it too, but leaving them out does not.
    The cause "command" says that other commands would take the option as it is.
    """

    def __init__(self, message: Diagnostic, *options: str, causes: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.options, self.causes = options, tuple(causes)


class MethodError(VarbtError):
    """A method has no answer for a window. It costs that method's result, not the run.

    `window` is the position, in its batch, of the first window without an answer.
    """

    def __init__(self, message: str, window: int = 0) -> None:
        super().__init__(message)
        self.window = window


class OutputError(VarbtError):
    """A result could not be written."""


def suggest(name: str, known: Iterable[str], most: int = 30) -> str:
    """Name the nearest match to a mistyped name, and what there is to choose from."""
    names = list(known)
    by_lower_case = {each.lower(): each for each in names}
    nearest = get_close_matches(name.lower(), by_lower_case, n=1)
    hint = Diagnostic("phrase.did-you-mean", name=by_lower_case[nearest[0]]) if nearest else ""
    return Diagnostic("phrase.choose-from", hint=hint, names=some(names, most))
