"""Merging a command's options from its config file and its command line, which wins."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from varbt.cli.output_options import STANDARD_STREAM, Output
from varbt.cli.streams import complain
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import Conflict
from varbt.core.flags import File, Flag, Options
from varbt.core.option_checks import several
from varbt.core.patterns import expand


def merge_layers(
    groups: Sequence[type[Options]], layers: Sequence[Mapping[str, Any]]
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
        complain(
            "warning",
            Diagnostic("config.overridden", names=names),
        )
    return found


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

    if not flag.file or isinstance(value, Mapping):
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
