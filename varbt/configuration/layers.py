"""The options that each command has, and where their values come from."""

import os
from collections.abc import Mapping
from typing import Any

from varbt.configuration.option_precedence import Warn, join_limits, located, warn_of_replaced
from varbt.configuration.output_options import BacktestOutput, Output, ReportOutput
from varbt.core.command_options import (
    BacktestOptions,
    CheckOptions,
    EstimateOptions,
    InspectOptions,
    IntervalOptions,
    StressOptions,
)
from varbt.core.flags import File, Flag, Options, Section
from varbt.core.option_checks import is_keyed

COMMANDS: Mapping[str, tuple[type[Options], ...]] = {
    "estimate": (EstimateOptions, ReportOutput),
    "interval": (IntervalOptions, ReportOutput),
    "backtest": (BacktestOptions, BacktestOutput),
    "stress": (StressOptions, ReportOutput),
    "check": (CheckOptions, ReportOutput),
    "methods": (Output,),
    "inspect": (InspectOptions, Output),
}
_FILES = Flag("files", (), ("--files",), "FILE", "", None, str, Section.READING, File.READ)


def flags_of(command: str) -> list[Flag]:
    """What a config file may set for a command."""
    groups = COMMANDS[command]
    flags = sorted((each for group in groups for each in group.flags()), key=lambda f: f.section)
    return [_FILES, *flags] if len(groups) > 1 else flags


def layers_of(
    command: str, config: str | None, typed: dict[str, Any], warn: Warn, *, is_call: bool = False
) -> tuple[list[dict[str, Any]], list[tuple[str, str]]]:
    """The config's top level, its table for the command, and what was given beside it.

    With them come the inputs that may be patterns, each with the folder that it starts from.
    """
    patterns: list[tuple[str, str]] = []
    layers: list[dict[str, Any]] = [{}, {}]
    folder = ""
    if config is not None:
        from varbt.configuration.config_file import read_config

        config = os.path.expanduser(config)  # noqa: PTH111
        layers = read_config(config, {each: flags_of(each) for each in COMMANDS}, command)
        folder = os.path.dirname(config)  # noqa: PTH120
    layers.append(typed)
    join_limits(*layers[:2])
    # Only what is in force is looked for on disk.
    for flag in flags_of(command):
        if given := [layer for layer in layers if flag.keyword in layer]:
            start = "" if given[-1] is layers[-1] else folder
            value = given[-1][flag.keyword]
            if is_call and given[-1] is typed:  # Its values may be tables, and are not expanded.
                is_plain = flag.keyword == "limits" or (
                    flag.keyword == "weights" and is_keyed(value)
                )
                said = value if is_plain else _texts_in(value)
                warn_of_replaced(flag, [*layers[:2], {flag.keyword: said}], folder, command, warn)
                continue
            warn_of_replaced(flag, layers, folder, command, warn)
            given[-1][flag.keyword] = located(flag, value, start)
            if flag.takes_patterns and not isinstance(value, Mapping):
                patterns += [(each, start) for each in value if flag.is_path(each, start)]
    return layers, patterns


def _texts_in(value: Any) -> list[str]:
    """The names and paths in a call's value. A table has none, and so repeats no config's."""
    values = value if isinstance(value, list | tuple) else [value]
    return [os.fspath(each) for each in values if isinstance(each, str | os.PathLike)]
