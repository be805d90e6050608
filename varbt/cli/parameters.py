"""From the options that a command declares to typer's parameters, and from their values back."""

import inspect
import os
from collections.abc import Callable, Mapping
from enum import StrEnum
from functools import wraps
from typing import Annotated, Any

import typer

from varbt.cli.option_precedence import (
    files_named,
    join_limits,
    located,
    merge_layers,
    warn_of_replaced,
)
from varbt.cli.output_options import Output
from varbt.cli.output_paths import check_outputs
from varbt.cli.streams import complain
from varbt.cli.typed_values import values_of
from varbt.core.errors import InputError
from varbt.core.flags import File, Flag, Options, Section

_FILES = Flag("files", (), ("--files",), "FILE", "", None, str, Section.READING, File.READ)
_CONFIG = Flag(
    "config",
    None,
    ("--config",),
    "PATH",
    "A TOML file of flags and files. The command line wins.",
    None,
    str,
    Section.RUNNING,
)

_commands: dict[str, list[Flag]] = {}
"""What a config file may set for each command."""


def with_flags(command: Callable[..., int]) -> Callable[..., int]:
    """Give a command the flags of its parameters' classes, and call it with them checked.

    If its first parameter is `files`, it is given their paths, and needs one unless it says that
    they may be None.
    """
    parameters = dict(inspect.signature(command).parameters)
    files = parameters.pop("files", None)
    groups: list[type[Options]] = [each.annotation for each in parameters.values()]
    flags = sorted((each for group in groups for each in group.flags()), key=lambda f: f.section)
    _commands[command.__name__] = [_FILES, *flags] if files else flags

    @wraps(command)
    def run(**texts: Any) -> int:
        typed = values_of([*_commands[command.__name__], _CONFIG], texts)
        config = typed.pop("config", None)
        layers, patterns = _layers(command.__name__, config, typed)
        paths: list[str] = next((e["files"] for e in reversed(layers) if "files" in e), [])
        if files and not paths and files.annotation == list[str]:
            raise InputError.of("usage.no-file", command=command.__name__)
        found = merge_layers(groups, layers)
        inputs = [*paths, *(path for _, path in files_named(found, File.READ))]
        if config is not None:
            inputs.append(os.path.abspath(os.path.expanduser(config)))  # noqa: PTH100, PTH111
        check_outputs(dict(files_named(found, File.WRITTEN)), inputs, patterns)
        for each in found:
            for doubt in each.doubts() if isinstance(each, Output) else ():
                complain("warning", doubt)
        return command(paths, *found) if files else command(*found)

    shown = [*([_files_argument()] if files else []), *map(_parameter, [*flags, _CONFIG])]
    run.__signature__ = inspect.Signature(shown)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in shown}
    del run.__wrapped__
    return run


def _layers(
    command: str, config: str | None, typed: dict[str, Any]
) -> tuple[list[dict[str, Any]], list[tuple[str, str]]]:
    """The config's top level, its table for the command, and the command line.

    With them come the inputs that may be patterns, each with the folder that it starts from.
    """
    patterns: list[tuple[str, str]] = []
    layers: list[dict[str, Any]] = [{}, {}]
    folder = ""
    if config is not None:
        from varbt.cli.config_file import read_config

        config = os.path.expanduser(config)  # noqa: PTH111
        layers, folder = read_config(config, _commands, command), os.path.dirname(config)  # noqa: PTH120
    layers.append(typed)
    join_limits(*layers[:2])
    # Only what is in force is looked for on disk.
    for flag in _commands[command]:
        if given := [layer for layer in layers if flag.keyword in layer]:
            start = "" if given[-1] is layers[-1] else folder
            value = given[-1][flag.keyword]
            warn_of_replaced(flag, layers, folder, command)
            given[-1][flag.keyword] = located(flag, value, start)
            if flag.takes_patterns and not isinstance(value, Mapping):
                patterns += [(each, start) for each in value if flag.is_path(each, start)]
    return layers, patterns


def _files_argument() -> inspect.Parameter:
    about = "Price files, patterns such as prices/*.csv, or - for standard input."
    argument = typer.Argument(metavar="FILE", help=about, show_default=False)
    return _keyword("files", Annotated[list[str] | None, argument])


def _keyword(name: str, annotation: Any) -> inspect.Parameter:
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def _parameter(flag: Flag) -> inspect.Parameter:
    """The help, not typer, says what the default is: a flag that is not given is None."""
    names = flag.names
    if flag.typed is bool:  # So that the command line can turn off what a config turns on.
        names = (f"{names[0]}/--no-{flag.keys[0]}", *names[1:])
    choices = list(map(str, flag.typed)) if issubclass(flag.typed, StrEnum) else []

    def complete(incomplete: str) -> list[str]:
        return [each for each in choices if each.startswith(incomplete)]

    otherwise = _complete_method if flag.keyword == "methods" else None
    option = typer.Option(
        *names,
        metavar=flag.metavar or (f"[{'|'.join(choices)}]" if choices else None),
        help=flag.help,
        show_default=False,
        autocompletion=complete if choices else otherwise,
    )
    typed: Any = bool if flag.typed is bool else list[str]
    return _keyword(flag.keyword, Annotated[typed | None, option])


def _complete_method(context: typer.Context, incomplete: str) -> list[str]:
    from varbt.core.method_specs import ESTIMATORS, INTERVALS, names_in

    names = names_in(INTERVALS if context.info_name == "interval" else ESTIMATORS)
    return [name for name in (*names, "all") if name.startswith(incomplete)]
