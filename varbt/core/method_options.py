"""A method's options are the fields of its dataclass. Parsing, checks and help derive from them."""

import dataclasses
import math
import types
import typing
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, TypeVar, Union

from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError, suggest

T = TypeVar("T")


def option(
    default: T,
    help: str,
    *,
    between: tuple[float, float] | None = None,
    above: float | None = None,
    at_least: float | None = None,
    at_most: float | None = None,
    name: str | None = None,
) -> T:
    """Declare a field of a method's dataclass as an option.

    The field's annotation gives the type: int, float, bool, str, a Literal of words, or a union
    of these. `between` excludes both ends. `name` is what users type, if not the field's name.
    """
    above, below = between or (above, None)
    limits = {"above": above, "below": below, "at least": at_least, "at most": at_most}
    metadata = {
        "help": help,
        "name": name,
        "limits": {word: bound for word, bound in limits.items() if bound is not None},
    }
    return dataclasses.field(default=default, metadata=metadata)


@dataclass(frozen=True)
class Option:
    """One option, as users see it."""

    name: str
    field: str
    default: Any
    help: str
    words: tuple[str, ...]
    type: type | None
    limits: dict[str, float]

    @property
    def accepts(self) -> str:
        """The valid values, in words."""
        choices = list(self.words)
        if self.type is not None:
            noun = {int: "a whole number", float: "a number"}.get(self.type, "text")
            limits = " and ".join(f"{word} {bound:,}" for word, bound in self.limits.items())
            choices.append(f"{noun} {limits}".strip().replace("number at", "number of at"))
        return " or ".join(filter(None, [", ".join(choices[:-1]), *choices[-1:]]))

    def parse(self, text: str) -> Any:
        """The value that `text` stands for. Raises ValueError if there is none."""
        word = text.lower()
        if word in self.words:
            return {"true": True, "false": False}.get(word, word)
        if self.type is str:
            return text
        number = float(text)
        if self.type is None or not math.isfinite(number) or not self._allows(number):
            raise ValueError(text)
        if self.type is int and not number.is_integer():
            raise ValueError(text)
        return self.type(number)

    def _allows(self, number: float) -> bool:
        limit = self.limits.get
        inside = limit("above", -math.inf) < number < limit("below", math.inf)
        return inside and limit("at least", -math.inf) <= number <= limit("at most", math.inf)


def options_of(method: type) -> dict[str, Option]:
    """The options of a method's class, by the names that users type."""
    if not dataclasses.is_dataclass(method):
        return {}
    hints = typing.get_type_hints(method)
    found = (_describe(each, hints[each.name]) for each in dataclasses.fields(method) if each.init)
    return {each.name: each for each in found}


def configure(method: type[T], name: str, text: str) -> T:
    """An instance of `method` with the options in `text`, which reads key=value,key=value."""
    known = options_of(method)
    values: dict[str, Any] = {}
    for pair in filter(None, map(str.strip, text.split(","))):
        key, equals, value = map(str.strip, pair.partition("="))
        found = known.get(key) or known.get(key.lower().replace("-", "_"))
        if found is None:
            hint = suggest(key, known) if known else Diagnostic("phrase.no-options")
            raise InputError.of("usage.unknown-method-option", method=name, key=key, hint=hint)
        if found.field in values:
            raise InputError.of("usage.method-option-twice", method=name, option=found.name)
        if not equals:
            raise InputError.of(
                "usage.method-option-without-value",
                method=name,
                option=found.name,
                accepts=found.accepts,
            )
        try:
            values[found.field] = found.parse(value)
        except ValueError:
            message = Diagnostic(
                "usage.bad-method-option",
                method=name,
                option=found.name,
                accepts=found.accepts,
                value=value,
            )
            raise InputError(message) from None
    try:
        return method(**values)
    except (ValueError, TypeError) as error:
        raise InputError.of("usage.method-options-refused", method=name, reason=error) from None


def _describe(field: dataclasses.Field[Any], hint: Any) -> Option:
    words: list[str] = []
    kind = None
    for member in _members(hint):
        if typing.get_origin(member) is Literal:
            words += typing.get_args(member)
        elif member is bool:
            words += ["true", "false"]
        elif member in (int, float, str):
            kind = member
    return Option(
        name=field.metadata.get("name") or field.name,
        field=field.name,
        default=None if field.default is dataclasses.MISSING else field.default,
        help=field.metadata.get("help", ""),
        words=tuple(words),
        type=kind,
        limits=field.metadata.get("limits", {}),
    )


def _members(hint: Any) -> Iterator[Any]:
    is_union = typing.get_origin(hint) in (Union, types.UnionType)
    yield from typing.get_args(hint) if is_union else [hint]
