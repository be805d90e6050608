"""Warnings, notes and refusals as data: a code and its fields.

The sentences stand in `messages/`, a file for each topic. Code decides by `code`, and never by
the words.
"""

import re
import string
from collections.abc import Iterable, Mapping, MappingView
from datetime import date
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Self

from varbt.core.text import counted, quoted, some
from varbt.core.vocabulary import percent

MESSAGES = Path(__file__).with_name("messages")
_SUBJECTS = ("series", "file")
_declared: dict[str, str] = {}


class Severity(StrEnum):
    """What a diagnostic did to the run that it is part of."""

    NOTE = "note"
    WARNING = "warning"
    ERROR = "error"


class LeftOut(NamedTuple):
    """The exposure that a figure does without. With neither number, it is of unknown size.

    A diagnostic that leaves risk out has one in its field `left_out`, and every gate heeds it.
    """

    amount: float | None = None
    """In the book's currency."""
    share: float | None = None
    """Of the gross exposure, were it counted in."""
    label: str | None = None
    """The desk that it is part of. None may be any."""


class Diagnostic(str):
    """A code and its fields. As text, it is its sentence.

    A message with the field `cause` only frames another, and has that one's code.
    """

    key: str
    fields: Mapping[str, Any]
    severity: Severity | None = None
    """Known once a document has it: one finding may be a result's note and the run's warning."""

    def __new__(cls, key: str, /, **fields: Any) -> Self:
        kept = {name: _kept(value) for name, value in fields.items()}
        return _restore(cls, _FORMATTER.vformat(template(key), (), kept), key, kept)

    def __reduce__(self) -> tuple[Any, ...]:
        fields = {name: _picklable(value) for name, value in self.fields.items()}
        return _restore, (type(self), self.message, self.key, fields), {"severity": self.severity}

    @property
    def message(self) -> str:
        return str(self)

    @property
    def root(self) -> "Diagnostic":
        """What is said within all the frames."""
        cause = self.fields.get("cause")
        return cause.root if isinstance(cause, Diagnostic) else self

    @property
    def code(self) -> str:
        return self.root.key

    @property
    def subject(self) -> str | None:
        """The position, series or file that it is about, if it is about one."""
        inner = (each.subject for each in self.fields.values() if isinstance(each, Diagnostic))
        own = map(self.fields.get, _SUBJECTS)
        return next((str(e) for e in (self._position, *own, *inner) if e), None)

    @property
    def left_out(self) -> LeftOut | None:
        """The risk that it says is missing from the figures."""
        return self.fields.get("left_out") or getattr(self.fields.get("cause"), "left_out", None)

    @property
    def _position(self) -> str | None:
        """A row's name says more than that of the file whose line frames it."""
        cause = self.fields.get("cause")
        return self.fields.get("position") or getattr(cause, "_position", None)

    def graded(self, severity: Severity, **fields: Any) -> Self:
        """The same words with a severity, and with further fields."""
        found = _restore(type(self), self.message, self.key, {**self.fields, **fields})
        found.severity = severity
        return found


def _restore(cls: Any, message: str, key: str, fields: Mapping[str, Any]) -> Any:
    found = str.__new__(cls, message)
    found.key, found.fields = key, fields
    return found


def _kept(value: Any) -> Any:
    """A list or a view may change later, and an exception holds on to its frames."""
    if isinstance(value, BaseException):
        return str(value)
    return list(value) if isinstance(value, list | MappingView) else value  # type: ignore[arg-type]


def _picklable(value: Any) -> Any:
    """A field may be anything that a caller has passed."""
    if isinstance(value, LeftOut):
        return value
    if isinstance(value, list | tuple):
        return list(map(_picklable, value))
    return value if isinstance(value, str | int | float | date | None) else str(value)


def coded(text: str) -> Diagnostic:
    """Text from outside varbt, such as a plug-in's, under one code for all of it."""
    return text if isinstance(text, Diagnostic) else Diagnostic("plug-in.message", text=text)


def with_codes(texts: Iterable[str], known: Iterable[Diagnostic]) -> list[Diagnostic]:
    """The diagnostics that some published sentences were made from."""
    by_text: dict[str, Diagnostic] = {each: each for each in known}
    return [by_text.get(text) or coded(text) for text in texts]


def about(series: str, cause: Diagnostic) -> Diagnostic:
    """A diagnostic under the name of its series."""
    return Diagnostic("frame.series", series=series, cause=cause)


def in_file(file: str, cause: Diagnostic) -> Diagnostic:
    """A diagnostic under the name of its file."""
    return Diagnostic("frame.file", file=file, cause=cause)


def at(place: str, cause: Diagnostic) -> Diagnostic:
    """A diagnostic under its place, such as a line of a file or a key of a config."""
    return Diagnostic("frame.place", place=place, cause=cause)


def reported(diagnostics: Iterable[Diagnostic]) -> list[dict[str, Any]]:
    """What JSON holds of them, each once."""
    found = dict.fromkeys((e.code, e.severity, e.subject, e.message) for e in diagnostics)
    return [dict(zip(("code", "severity", "subject", "message"), e, strict=True)) for e in found]


def declare(messages: Mapping[str, str]) -> None:
    """Add the sentences that only one product or regime has, from its own file."""
    _declared.update(messages)


def template(key: str) -> str:
    """A sentence with its fields in braces."""
    topic, _, name = key.partition(".")
    return _declared.get(key) or _topic(topic)[name]


@cache
def _topic(topic: str) -> dict[str, str]:
    import tomllib

    return tomllib.loads((MESSAGES / f"{topic}.toml").read_text(encoding="utf-8"))


class _Formatter(string.Formatter):
    """Beside Python's formats: `{names:some 20}`, `{cell:quoted}` and the like."""

    def format_field(self, value: Any, format_spec: str) -> str:
        name, _, argument = format_spec.partition(" ")
        most = [int(argument)] if argument.isdecimal() else []
        match name:
            case "some":
                return some(value, *most)
            case "quoted":
                return quoted(value, *most)
            case "counted":
                return counted(value, argument)
            case "percent":
                return percent(value)
            case "joined":
                return (f" {argument} " if argument else ", ").join(map(str, value))
            case "sentences":
                return "".join(f" {each}" for each in value)
            case "lines":
                return "\n".join(value)
            case "one-line":
                return " ".join(value.splitlines())
            case "clause":
                return re.sub(r"\.+$", "", value)
        return format(value, format_spec)


_FORMATTER = _Formatter()
