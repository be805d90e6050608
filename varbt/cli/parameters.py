"""From the options that a command declares to typer's parameters, and from their values back."""

import inspect
import os
from collections.abc import Callable
from enum import StrEnum
from functools import partial, wraps
from typing import Annotated, Any

import typer

from varbt.cli.output_paths import check_outputs
from varbt.cli.streams import complain
from varbt.cli.typed_values import values_of
from varbt.configuration.layers import COMMANDS, flags_of, layers_of
from varbt.configuration.option_precedence import (
    files_named,
    merge_layers,
)
from varbt.configuration.output_options import Output
from varbt.core.errors import InputError
from varbt.core.flags import File, Flag, Section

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

_warn = partial(complain, "warning")


def with_flags(command: Callable[..., int]) -> Callable[..., int]:
    """Give a command the flags of its classes of options, and call it with them checked.

    If its first parameter is `files`, it is given their paths, and needs one unless it says that
    they may be None.
    """
    files = inspect.signature(command).parameters.get("files")
    groups = COMMANDS[command.__name__]
    flags = sorted((each for group in groups for each in group.flags()), key=lambda f: f.section)

    @wraps(command)
    def run(**texts: Any) -> int:
        typed = values_of([*flags_of(command.__name__), _CONFIG], texts)
        config = typed.pop("config", None)
        layers, patterns = layers_of(command.__name__, config, typed, _warn)
        paths: list[str] = next((e["files"] for e in reversed(layers) if "files" in e), [])
        if files and not paths and files.annotation == list[str]:
            raise InputError.of("usage.no-file", command=command.__name__)
        found = merge_layers(groups, layers, _warn)
        inputs = [*paths, *(path for _, path in files_named(found, File.READ))]
        if config is not None:
            inputs.append(os.path.abspath(os.path.expanduser(config)))  # noqa: PTH100, PTH111
        check_outputs(dict(files_named(found, File.WRITTEN)), inputs, patterns)
        for each in found:
            for doubt in each.doubts() if isinstance(each, Output) else ():
                _warn(doubt)
        return command(paths, *found) if files else command(*found)

    shown = [*([_files_argument()] if files else []), *map(_parameter, [*flags, _CONFIG])]
    run.__signature__ = inspect.Signature(shown)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in shown}
    del run.__wrapped__
    return run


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
