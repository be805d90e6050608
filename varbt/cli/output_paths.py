"""Refusing, before any work is done, outputs that would destroy something or cannot be written."""

import os
import stat
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from operator import attrgetter
from pathlib import Path

import typer

from varbt.cli.exit_codes import Exit
from varbt.configuration.output_options import STANDARD_STREAM
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError, OutputError
from varbt.core.patterns import would_match

_IGNORE_CASE = ("win32", "darwin")


def check_outputs(
    outputs: Mapping[str, str], inputs: Sequence[str], patterns: Sequence[tuple[str, str]]
) -> None:
    """`outputs` maps each flag to its path. Each of the `patterns` comes with its folder."""
    read = {_identity(path) for path in inputs if path != STANDARD_STREAM}
    taken: dict[object, str] = {}
    for flag, path in outputs.items():
        if path == os.devnull:
            continue
        if not path:
            raise InputError.of("output.empty-path", flag=flag)
        identity = None
        if path != STANDARD_STREAM:
            # gone/../a.csv leads nowhere, but is written where it resolves to.
            identity = _identity(path) or _identity(os.path.realpath(path))
        if identity and (identity in read or (STANDARD_STREAM in inputs and _is_piped_in(path))):
            raise InputError.of("output.overwrites-input", flag=flag, file=path)
        key = path if path == STANDARD_STREAM else identity or _place(path)
        if key == STANDARD_STREAM and key in taken:
            raise InputError.of("output.two-to-standard-output", taken=taken[key])
        if key in taken:
            raise InputError.of("output.same-path", taken=taken[key], flag=flag, file=path)
        taken[key] = flag
        if path != STANDARD_STREAM:
            with naming(path):
                _check_writable(path)
            _check_unmatched(flag, path, patterns)


def _check_unmatched(flag: str, path: str, patterns: Sequence[tuple[str, str]]) -> None:
    for pattern, folder in () if is_stream(path) else patterns:
        if would_match(pattern, folder, path):
            raise InputError.of(
                "output.matches-input-pattern", flag=flag, file=path, pattern=pattern
            )


def _check_writable(path: str) -> None:
    target = Path(os.path.realpath(path))
    if target.is_dir() or path.endswith(("/", os.sep)):
        raise OSError(0, Diagnostic("phrase.is-folder"))
    if is_stream(path):
        return
    if not target.parent.is_dir():
        raise OSError(0, Diagnostic("phrase.no-folder", parent=Path(path).parent))
    if not all(os.access(each, os.W_OK) for each in (target.parent, target) if each.exists()):
        raise OSError(0, "permission denied")
    if sys.platform == "win32" and target.exists():
        with held_open():
            target.open("r+b").close()


def _identity(path: str) -> object:
    """What tells a regular file from all others, through any link or other name; else None."""
    try:
        found = Path(path).stat()
    except (OSError, ValueError):
        return None
    if not stat.S_ISREG(found.st_mode):
        return None
    if found.st_ino:
        return found.st_dev, found.st_ino
    # Some network and cloud drives number every file 0. They ignore case, on any system.
    return os.path.realpath(path).casefold()


def _is_piped_in(path: str) -> bool:
    """Standard input has no name, so where files have no number, its size and time must tell."""
    marks = attrgetter("st_dev", "st_ino", "st_size", "st_mtime_ns")
    try:
        return marks(os.fstat(0)) == marks(Path(path).stat())
    except OSError:
        return False


def _place(path: str) -> str:
    place = os.path.realpath(path)
    return place.casefold() if sys.platform in _IGNORE_CASE else place


def is_stream(path: str) -> bool:
    """A device, a pipe or an open descriptor is written to, and must never be replaced."""
    descriptor = path in ("/dev/stdout", "/dev/stderr") or path.startswith(("/dev/fd/", "/proc/"))
    return descriptor or (Path(path).exists() and _identity(path) is None)


@contextmanager
def naming(path: str) -> Iterator[None]:
    """Turn a failure to write into an error that names the path."""
    try:
        yield
    except BrokenPipeError:
        raise typer.Exit(Exit.CLOSED_PIPE) from None
    except OSError as error:
        raise OutputError.of(
            "output.not-written", file=path, reason=error.strerror or error
        ) from None


@contextmanager
def held_open() -> Iterator[None]:
    """Windows refuses to change a file that Excel shows, and says only that access is denied."""
    try:
        yield
    except PermissionError:
        why = Diagnostic("phrase.held-open")
        raise OSError(0, why) from None
