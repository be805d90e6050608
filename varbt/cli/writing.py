"""Writing results: every file whole, and all of them or none."""

import os
import shutil
import stat
import sys
import time
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

from varbt.cli.output_paths import held_open, is_stream, naming
from varbt.cli.progress_bars import showing_progress
from varbt.cli.signals import finally_do
from varbt.cli.streams import discard_output, is_closed_pipe
from varbt.configuration.output_options import STANDARD_STREAM
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import OutputError

Content = Iterable[str | bytes]

_WAITS = (0.05, 0.2, 0.75)
"""Seconds between tries at a file that a virus scanner or an indexer may hold for a moment."""


def write_all(contents: Mapping[str, Content], encoding: str = "utf-8") -> None:
    """Write each content to its path. No file is replaced until all of them are safely on disk.

    Files are UTF-8; `encoding` is that of standard output.
    """
    streams = [path for path in contents if path == STANDARD_STREAM or is_stream(path)]
    if files := {path: each for path, each in contents.items() if path not in streams}:
        with showing_progress("Writing"):
            _write_files(files)
    for path in streams:
        if path == STANDARD_STREAM:
            _print(contents[path], encoding)
        else:
            with naming(path), Path(path).open("ab") as stream:
                stream.writelines(map(_encoded, contents[path]))


def _write_files(contents: Mapping[str, Content]) -> None:
    """If one file cannot be replaced, those that have been get their old content back."""
    targets = {path: Path(os.path.realpath(path)) for path in contents}
    # The last needs no copy to go back to, so let it be the largest.
    order = sorted(targets, key=lambda path: _size(targets[path]))
    drafts: dict[str, Path] = {}
    copies: dict[str, Path] = {}

    def take_back() -> None:
        if drafts[order[-1]].exists():
            for path in (path for path in order if not drafts[path].exists()):
                with naming(Diagnostic("phrase.put-back", file=path)):
                    if path in copies:
                        _replace(copies[path], targets[path])
                    else:
                        targets[path].unlink()

    with ExitStack() as cleanup:
        for path in order:
            with naming(path):
                drafts[path] = _beside(targets[path], cleanup)
                _stage(drafts[path], targets[path], contents[path])
                if path != order[-1] and targets[path].exists():
                    copies[path] = _beside(targets[path], cleanup)
                    _stage_copy(copies[path], targets[path])
        with finally_do(take_back):
            for path in order:
                with naming(path):
                    _replace(drafts[path], targets[path])


def _size(target: Path) -> int:
    return target.stat().st_size if target.exists() else 0


def _beside(target: Path, cleanup: ExitStack) -> Path:
    """A hidden name in the target's folder, of which nothing is left after `cleanup`."""
    path = target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.tmp")
    cleanup.enter_context(finally_do(partial(_remove, path)))
    return path


def _stage(draft: Path, target: Path, content: Content) -> None:
    with draft.open("xb") as file:
        if target.exists():
            with suppress(PermissionError):  # Some drives have no modes.
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
        file.writelines(map(_encoded, content))
        file.flush()
        os.fsync(file.fileno())


def _stage_copy(copy: Path, target: Path) -> None:
    """With the old file's time, so that one put back does not pass for today's."""
    with target.open("rb") as old:
        _stage(copy, target, iter(partial(old.read, 2**20), b""))
    with suppress(OSError):
        shutil.copystat(target, copy)


def _replace(source: Path, target: Path) -> None:
    for wait in _WAITS:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(wait)
    with held_open():
        source.replace(target)


def _remove(draft: Path) -> None:
    with suppress(OSError):
        draft.unlink()


def _encoded(part: str | bytes, encoding: str = "utf-8") -> bytes:
    return part if isinstance(part, bytes) else part.encode(encoding, "backslashreplace")


def _print(content: Content, encoding: str) -> None:
    if sys.stdout is None:
        raise OutputError.of("output.standard-output-closed")
    with naming("standard output"):
        try:
            for part in content:
                data = memoryview(_encoded(part, encoding))
                while data:  # An unbuffered stream may take only a part.
                    data = data[sys.stdout.buffer.write(data) :]
            sys.stdout.buffer.flush()
        except OSError as error:
            discard_output()
            if is_closed_pipe(error):
                raise BrokenPipeError from None
            raise
