"""Patterns such as prices/*.csv, which no shell expands on Windows or in a config file."""

import glob
import os
from fnmatch import fnmatch
from pathlib import Path

from varbt.core.errors import InputError

_LOCK_FILE = "~$"
"""How Excel starts the name of the file that it keeps beside an open workbook."""


def expand(pattern: str, folder: str = "") -> list[str]:
    """The files that a path from `folder` stands for, in one order on every system."""
    path = os.path.join(folder, os.path.expanduser(pattern))  # noqa: PTH111, PTH118
    if not (spellings := _spellings(pattern, folder)):
        return [path]
    for spelling in spellings:
        if files := _files(spelling, folder):
            return files
    raise InputError.of("file.no-match", file=path)


def would_match(pattern: str, folder: str, path: str) -> bool:
    """Whether the pattern will stand for `path` too, once that has been written."""
    place, name = os.path.split(os.path.abspath(path))  # noqa: PTH100
    for spelling in _spellings(pattern, folder):
        head, tail = os.path.split(spelling + "/*" * (Path(spelling).name == "**"))
        is_hidden = name.startswith(".") and not tail.startswith(".")
        if fnmatch(name, tail) and not is_hidden and not name.startswith(_LOCK_FILE):
            places = _found(os.path.join(os.curdir, head, ""), folder)  # noqa: PTH118
            if Path(place).resolve() in {each.resolve() for each in places}:
                return True
        if _files(spelling, folder):
            break
    return False


def _spellings(pattern: str, folder: str) -> tuple[str, ...]:
    """The ways to read it, in the order in which they are tried. A plain path has none."""
    pattern = os.path.expanduser(pattern)  # noqa: PTH111
    if not set("*?[") & set(pattern) or os.path.lexists(Path(folder, pattern)):
        return ()
    # Brackets are more often part of a folder's name than a choice of characters.
    return pattern.replace("[", "[[]"), pattern


def _files(spelling: str, folder: str) -> list[str]:
    found = _found(spelling, folder)
    return [str(each) for each in found if each.is_file() and not each.name.startswith(_LOCK_FILE)]


def _found(spelling: str, folder: str) -> list[Path]:
    names = glob.glob(spelling, root_dir=folder or None, recursive=True)  # noqa: PTH207
    return [Path(folder, name) for name in sorted(names)]
