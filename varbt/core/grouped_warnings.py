"""Many warnings of one kind, as one line."""

import re
from collections.abc import Hashable, Iterable, Iterator, Set

from varbt.core.diagnostics import Diagnostic
from varbt.core.text import some

_FEWEST = 3
_NAMED = 8
_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_WORD = re.compile(r"[^\W\d_]+")


def grouped(warnings: Iterable[Diagnostic], names: Iterable[str]) -> list[Diagnostic]:
    """The warnings in order, with those that say the same of several of these names as one.

    Two say the same if they have one code, and their fields differ only in names, figures
    and plurals. The first stands for all, and the others leave their name, and their first date
    if it is another.
    """
    known = set(names)
    ignored = {word for name in known for word in _WORD.findall(name)} | {"and", "more"}
    groups: dict[Hashable, dict[str | None, list[Diagnostic]]] = {}
    for each in dict.fromkeys(warnings):
        subject = each.subject
        kind = frozenset(_kind(each, ignored)) if subject in known else each
        groups.setdefault(kind, {}).setdefault(subject, []).append(each)
    return [line for group in groups.values() for line in _lines(group)]


def _kind(warning: Diagnostic, ignored: Set[str]) -> Iterator[str]:
    yield warning.key
    for _, value in _fields(warning):
        if isinstance(value, Diagnostic):
            yield from _kind(value, ignored)
        elif isinstance(value, str):
            yield from (w.removesuffix("s") for w in _WORD.findall(value) if w not in ignored)


def _fields(warning: Diagnostic) -> Iterator[tuple[str, object]]:
    for name, value in warning.fields.items():
        yield from (
            (name, each) for each in (value if isinstance(value, list | tuple) else [value])
        )


def _first_day(warning: Diagnostic) -> str:
    for name, value in _fields(warning):
        if isinstance(value, Diagnostic):
            if day := _first_day(value):
                return day
        elif name not in ("series", "file") and (found := _DAY.search(str(value))):
            return found[0]
    return ""


def _lines(group: dict[str | None, list[Diagnostic]]) -> list[Diagnostic]:
    if len(group) < _FEWEST:
        return [each for warnings in group.values() for each in warnings]
    (_, first), *rest = group.items()
    named = [
        name if (day := _first_day(own[0])) in ("", _first_day(first[0])) else f"{name} ({day})"
        for name, own in rest[:_NAMED]
    ]
    others = some(named, _NAMED, len(rest))
    return [Diagnostic("frame.likewise", cause=each, others=others) for each in first]
