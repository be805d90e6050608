"""Packing a task for another machine, which must run the same code or not at all."""

import hashlib
import pickle
import sys
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from varbt.core.diagnostics import Diagnostic
from varbt.core.method_specs import ESTIMATORS, INTERVALS


def pack(task: Callable[[], object]) -> Callable[[], Any]:
    """The task, in a form that raises ImportError on a worker whose code is missing or differs.

    A worker dies on what it cannot unpickle. So the task travels as bytes, inside a local function,
    which is pickled whole and names nothing of varbt's until it is called.
    """
    from distributed.protocol.pickle import dumps

    content, digests = dumps(task), {name: _digest(name) for name in _homes()}

    def run_packed() -> Any:
        try:
            from varbt.rolling.task_serialisation import unpack

            call = unpack(content, digests)
        except ModuleNotFoundError as error:
            # Not a diagnostic, since the missing module may be varbt itself.
            raise ImportError(
                f"a worker has no module '{error.name}'; install it on every worker"
            ) from None
        return call()

    return run_packed


def unpack(content: bytes, digests: Mapping[str, str]) -> Callable[[], Any]:
    """The task, if this worker's sources have these digests."""
    _compare("varbt", digests)
    task = pickle.loads(content)
    for name in sorted(digests.keys() & sys.modules.keys()):
        _compare(name, digests)
    return task


def _homes() -> set[str]:
    """varbt, and each plug-in's module with the packages above it, which hold its helpers."""
    methods = [*ESTIMATORS.entries().values(), *INTERVALS.entries().values()]
    modules = {each.__module__ for each in methods if not each.__module__.startswith("varbt.")}
    homes = {name.rsplit(".", up)[0] for name in modules for up in range(name.count(".") + 1)}
    return {"varbt", *homes} - {"__main__"}  # A script's own classes travel whole, in the pickle.


def _compare(name: str, digests: Mapping[str, str]) -> None:
    if _digest(name) != digests[name]:
        raise ImportError(Diagnostic("phrase.worker-code-differs", name=name))


@cache
def _digest(name: str) -> str:
    """Of a module's source, or of all a package's. Line ends differ by system, and do not count."""
    digest = hashlib.sha256()
    if file := getattr(sys.modules.get(name), "__file__", None):
        own = Path(file)
        paths = own.parent.rglob("*.py") if own.stem == "__init__" else [own]
        for path in sorted(filter(Path.is_file, paths), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
