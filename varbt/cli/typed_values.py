"""From the text of the command line to each flag's value.

Typer only collects the text: it would keep the last of a repeated flag without a word, and its
own errors differ from one version to the next.
"""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from varbt.cli.streams import complain
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.flags import Flag

_NUMBERS = {int: "usage.not-an-integer", float: "usage.not-a-number"}
_ONLY_ONCE = ("config", "regime", "weights")
"""To drop one of these is to drop limits or holdings."""
_HARMLESS = ("format", "jobs", "scheduler")
"""These change no figure and no verdict."""


def values_of(flags: Iterable[Flag], typed: Mapping[str, Any]) -> dict[str, Any]:
    """The value of each flag that was given."""
    return {
        flag.keyword: given if flag.repeats or flag.typed is bool else _one_value(flag, given)
        for flag in flags
        if (given := typed[flag.keyword]) not in (None, [], ())
    }


def _one_value(flag: Flag, texts: list[str]) -> Any:
    name, value = flag.names[0], _converted(flag, texts[-1])
    dropped = [text for text in dict.fromkeys(texts) if not _are_same(flag, text, texts[-1])]
    if dropped and flag.keyword in _ONLY_ONCE:
        raise InputError.of("usage.given-twice", flag=name, values=[*dropped, texts[-1]])
    if dropped and flag.keyword not in _HARMLESS:
        said = Diagnostic("usage.last-value-used", flag=name, used=texts[-1], dropped=dropped)
        complain("warning", said)
    return value


def _converted(flag: Flag, text: str) -> Any:
    try:
        if flag.typed is int:  # A script may write 10 as 10.0.
            return int(re.sub(r"\.0+$", "", text))
        return flag.typed(text) if flag.typed in _NUMBERS else text
    except ValueError:
        raise InputError.of(_NUMBERS[flag.typed], flag=flag.names[0], value=text) from None


def _are_same(flag: Flag, *texts: str) -> bool:
    """1e6 is 1000000, and eur is EUR."""
    values = list(texts)
    with suppress(InputError):
        values = [_converted(flag, text) for text in texts]
        values = [flag.check(each, flag.names[0]) for each in values] if flag.check else values
    return values[0] == values[1] or texts[0] == texts[1]
