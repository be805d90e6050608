"""Reading --config: a TOML file whose keys are the long flags."""

import codecs
import tomllib
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from varbt.core.diagnostics import Diagnostic, at
from varbt.core.errors import InputError, suggest
from varbt.core.flags import Flag
from varbt.core.option_checks import several

Commands = Mapping[str, Sequence[Flag]]

_MOST_BYTES = 2**22

_TYPES: dict[type, tuple[tuple[type, ...], str]] = {
    bool: ((bool,), "true or false"),
    int: ((int,), "a whole number"),
    float: ((int, float), "a number"),
}


def read_config(path: str, commands: Commands, command: str) -> list[dict[str, Any]]:
    """One command's keywords: from the top level, then from its own table.

    The keys of other commands are checked too, so that a slip shows on the first run.
    """
    document = _parse(path)
    tables = {name: document.pop(name) for name in commands if isinstance(document.get(name), dict)}
    own = _by_key(commands[command])
    every = {key: each for flags in commands.values() for key, each in _by_key(flags).items()}
    shared = _section(path, "", document, every | own, commands)
    alone = {
        name: _section(path, f"{name}.", table, _by_key(commands[name]), commands)
        for name, table in tables.items()
    }
    keywords = {each.keyword for each in own.values()}
    return [{name: shared[name] for name in shared if name in keywords}, alone.get(command, {})]


def _parse(path: str) -> dict[str, Any]:
    try:
        with Path(path).open("rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise InputError.of(
            "config.unreadable", file=path, reason=error.strerror or error
        ) from None
    if len(content) > _MOST_BYTES:
        raise InputError.of("config.too-large", file=path, limit=_MOST_BYTES >> 20)
    # Notepad and PowerShell write these marks.
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return tomllib.loads(content.decode("utf-16" if wide else "utf-8-sig"))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError.of("config.not-utf-8", file=path, line=line) from None
    except (ValueError, RecursionError) as error:
        way_out = (
            Diagnostic("phrase.backslashes")
            if b"\\" in content
            else Diagnostic("phrase.toml-lines")
        )
        raise InputError.of("config.not-toml", file=path, reason=error, way_out=way_out) from None


def _by_key(flags: Sequence[Flag]) -> dict[str, Flag]:
    return {key: each for each in flags for key in each.keys}


def _section(
    path: str, table: str, given: Mapping[str, Any], known: Mapping[str, Flag], commands: Commands
) -> dict[str, Any]:
    found: dict[str, Any] = {}
    spelt: dict[str, str] = {}
    for key, value in given.items():
        where = f"{path}, key {table}{key}"
        if (flag := known.get(key.replace("_", "-"))) is None:
            raise InputError(at(where, _unknown(key, value, known, commands)))
        if spelt.setdefault(flag.keyword, key) != key:
            raise InputError.of("config.flag-twice", where=where, spelt=spelt[flag.keyword])
        try:
            found[flag.keyword] = _typed(flag, value)
            if flag.check:
                flag.check(found[flag.keyword], flag.names[0])
        except InputError as error:
            raise InputError(at(where, error.diagnostic)) from None
    return found


def _unknown(key: str, value: Any, known: Mapping[str, Flag], commands: Commands) -> Diagnostic:
    if others := [name for name in commands if key.replace("_", "-") in _by_key(commands[name])]:
        return Diagnostic("config.other-command", commands=others)
    if key in commands and any(isinstance(each, dict) for each in (value, *several(value))):
        return Diagnostic("config.misplaced-table", key=key)
    if isinstance(value, dict):
        return Diagnostic("config.unknown-table", hint=suggest(key, commands))
    if key == "config":
        return Diagnostic("config.nested-config")
    nearest = "".join(
        Diagnostic("phrase.did-you-mean", name=each)
        for each in get_close_matches(key.lower(), known, 1)
    )
    return Diagnostic("config.unknown-key", nearest=nearest)


def _typed(flag: Flag, value: Any) -> Any:
    """What the command line would have made of the same value."""
    if flag.pairs and isinstance(value, dict):
        for name, each in value.items():
            if type(each) not in (str, int, float):
                raise InputError.of("config.dotted-name", name=name)
        return value
    if flag.repeats:
        return [_one(flag, each) for each in (value if isinstance(value, list) else [value])]
    return _one(flag, value)


def _one(flag: Flag, value: Any) -> Any:
    if flag.typed in _TYPES:
        types, wanted = _TYPES[flag.typed]
        if type(value) in types:
            # By way of text, a whole number too large for a float becomes infinite, and is refused.
            return float(str(value)) if flag.typed is float else value
    elif isinstance(value, str):
        if flag.file and any(each < " " for each in value):
            raise InputError.of(
                "config.backslash", value=value, backslashes=Diagnostic("phrase.backslashes")
            )
        return value
    elif flag.check and not flag.file and not isinstance(value, bool | list | dict):
        flag.check(value, flag.names[0])  # It knows whether a number or a date will do.
        return str(value)
    else:
        wanted = "text, in quotes" if flag.file or not flag.check else "a single name or figure"
    raise InputError.of("config.wrong-type", wanted=wanted, shown=_shown(value))


def _shown(value: Any) -> str:
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "a table"
    return f'the text "{value}"' if isinstance(value, str) else str(value).lower()
