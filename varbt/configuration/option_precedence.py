"""Merging a command's options from its config file and its command line, which wins."""

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from varbt.configuration.output_options import STANDARD_STREAM, Output
from varbt.core.command_options import parse_limit
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import Conflict, InputError
from varbt.core.flags import File, Flag, Options
from varbt.core.option_checks import is_keyed, pairs, several
from varbt.core.patterns import expand

Warn = Callable[[Diagnostic], None]

_AT_STAKE = ("limits", "regime", "fail_on", "positions", "weights")
"""What is tested and what is held. A layer that replaces one of these says so."""


def merge_layers(
    groups: Sequence[type[Options]], layers: Sequence[Mapping[str, Any]], warn: Warn
) -> list[Options]:
    """The options of each group. A later layer wins, also over options that exclude its own."""
    flags = {each.keyword: each for group in groups for each in group.flags()}
    given = {name: value for layer in layers for name, value in layer.items()}
    rank = {name: place for place, layer in enumerate(layers) for name in layer}
    rank["command"] = 1  # As its own table does, it outranks what is there for all commands.
    aside = []
    while True:
        try:
            found = [
                group.check({each.keyword: given.get(each.keyword) for each in group.flags()})
                for group in groups
            ]
            _spare_the_workbook(found, rank)
            break
        except Conflict as conflict:
            top = max(rank.get(name, 0) for name in (*conflict.options, *conflict.causes))
            losers = [name for name in conflict.options if name in given and rank[name] < top]
            if not losers:
                raise
            for name in losers:
                del given[name]
                rank[name] = top  # What depends on it then yields too.
            aside += [flags[name].keys[0] for name in losers]
    if aside:
        names = ", ".join(aside)
        warn(Diagnostic("config.overridden", names=names))
    return found


def join_limits(shared: dict[str, Any], own: dict[str, Any]) -> None:
    """The limits above a config's tables apply beside those in the command's table."""
    if "limits" in shared and "limits" in own:
        own["limits"] = [*pairs(shared.pop("limits"), "--limit"), *pairs(own["limits"], "--limit")]


def warn_of_replaced(
    flag: Flag, layers: Sequence[Mapping[str, Any]], folder: str, command: str, warn: Warn
) -> None:
    """Name the limits and holdings of a config that a later layer takes the place of."""
    given = [layer for layer in layers if flag.keyword in layer]
    if flag.keyword not in _AT_STAKE or len(given) < 2:
        return
    is_typed = given[-1] is layers[-1]
    kept = _meant(flag, given[-1][flag.keyword], "" if is_typed else folder)
    before = _meant(flag, given[-2][flag.keyword], folder)
    if dropped := [text for meaning, text in before.items() if meaning not in kept]:
        code = "config.limits-replaced" if flag.keyword == "limits" else "config.replaced"
        said = Diagnostic(
            code if is_typed else "config.replaced-by-table",
            flag=flag.names[0],
            key=flag.keys[0],
            command=command,
            dropped=dropped,
        )
        warn(said)


def _meant(flag: Flag, value: Any, folder: str) -> dict[object, str]:
    """Each of a flag's values as text, under a key that its other spellings share."""
    with suppress(InputError):  # What is replaced need not be there.
        value = located(flag, value, folder)
    if flag.keyword == "limits" and flag.check:
        return {parse_limit(text): text for text in flag.check(value, flag.names[0])}
    texts = pairs(value, flag.names[0])
    return {os.path.realpath(e) if flag.is_path(e) else e.lower(): e for e in texts}


def _spare_the_workbook(found: Sequence[Options], rank: Mapping[str, int]) -> None:
    """A look with `-f table` must not put text in place of the workbook that a config names."""
    misnamed = any(isinstance(each, Output) and each.is_misnamed for each in found)
    if misnamed and rank.get("format", 0) > rank["output"]:
        raise Conflict(Diagnostic("usage.output-is-workbook"), "output", causes=["format"])


def located(flag: Flag, value: Any, folder: str) -> Any:
    """The value, with its paths taken from `folder`, and patterns of inputs expanded."""

    def paths(each: Any) -> list[Any]:
        if not flag.is_path(each, folder) or each in ("", STANDARD_STREAM):
            return [each]
        if flag.takes_patterns:
            return expand(each, folder)
        return [os.path.join(folder, os.path.expanduser(each))]  # noqa: PTH111, PTH118

    if not flag.file or is_keyed(value):
        return value
    return (
        [path for each in several(value) for path in paths(each)]
        if flag.repeats
        else paths(value)[0]
    )


def files_named(found: Sequence[Options], use: File) -> list[tuple[str, str]]:
    """Each flag that names a file for this use, with the path."""
    return [
        (flag.names[0], value)
        for options in found
        for flag in options.flags()
        if flag.file is use
        for value in several(getattr(options, flag.keyword))
        if flag.is_path(value) and not isinstance(getattr(options, flag.keyword), Mapping)
    ]
