"""Running work on a Dask cluster. Whatever the cluster cannot finish is done on this machine."""

import logging
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.rolling.task_serialisation import pack
from varbt.rolling.threads import keep_ahead

T = TypeVar("T")

PATIENCE = 5.0
"""Seconds to wait for a scheduler to answer, or for it to have a worker."""

_POLL = 1.0
_LOGGERS = ("distributed", "distributed.client")


def run_on_cluster(
    tasks: Iterable[Callable[[], T]], address: str, warn: Callable[[Diagnostic], None]
) -> Iterator[T]:
    """The results of the tasks, in order."""
    with _connect(address) as (client, threads):
        trusted = True

        def submit(task: Callable[[], T]) -> tuple[Callable[[], T], Any]:
            """The task with its future, or with the reason that it has none."""
            try:
                return task, client.submit(pack(task), pure=False) if trusted else None
            except Exception as error:
                return task, error

        for task, future in keep_ahead(submit, tasks, threads):
            if trusted:
                try:
                    result = _await(client, future)
                except Exception as error:
                    trusted = False
                    cause = _describe(error)
                    warn(Diagnostic("run.cluster-failed", address=address, fault=cause))
            yield result if trusted else task()


@contextmanager
def _connect(address: str) -> Iterator[tuple[Any, int]]:
    """A client, and the number of threads that the workers have."""
    try:
        import dask
        from distributed import Client
    except ImportError:
        raise InputError.of("run.needs-dask") from None

    class ImpatientClient(Client):  # type: ignore[misc]
        """Dask's own time-out ends once the connection is accepted, before the handshake."""

        def start(self, **options: object) -> None:
            try:
                with _silence_as_error():
                    super().start(callback_timeout=PATIENCE, **options)
            except Exception:
                _close(self)
                raise

    # Dask logs tracebacks for the faults that are reported here in one line.
    levels = {each: each.level for each in map(logging.getLogger, _LOGGERS)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    client = None
    try:
        with dask.config.set({"distributed.comm.timeouts.connect": f"{PATIENCE}s"}):
            try:
                client = ImpatientClient(address, timeout=PATIENCE, set_as_default=False)
                threads = _count_threads(client)
            except Exception as error:
                cause = str(error).partition("\n")[0] or type(error).__name__
                raise InputError.of("run.no-scheduler", address=address, fault=cause) from None
            if not threads:
                raise InputError.of("run.no-workers", address=address)
            yield client, threads
    finally:
        if client is not None:
            _close(client)
        for logger, level in levels.items():
            logger.setLevel(level)


def _close(client: Any) -> None:
    with suppress(Exception):
        client.close(timeout=PATIENCE)


@contextmanager
def _silence_as_error() -> Iterator[None]:
    try:
        yield
    except TimeoutError:
        raise ConnectionError(Diagnostic("phrase.scheduler-silent", patience=PATIENCE)) from None


def _count_threads(client: Any) -> int:
    """Those of all the workers, once there is one. 0 if none comes."""
    deadline = time.monotonic() + PATIENCE
    with _silence_as_error():
        while not (workers := client.nthreads(callback_timeout=PATIENCE)):
            if time.monotonic() > deadline:
                return 0
            time.sleep(0.1)
    return sum(workers.values())


def _await(client: Any, future: Any) -> Any:
    """Dask gives a dead worker's tasks to the others, but would wait for ever if none is left."""
    if isinstance(future, Exception):
        raise future
    while True:
        with suppress(TimeoutError):
            return future.result(timeout=PATIENCE if future.done() else _POLL)
        if future.status == "error":  # The time-out may have been the task's own.
            raise future.exception(timeout=PATIENCE)
        if client.status != "running":
            raise ConnectionError(Diagnostic("phrase.scheduler-lost"))
        if not _count_threads(client):
            raise ConnectionError(Diagnostic("phrase.no-worker-left"))


def _describe(error: BaseException) -> str:
    """The first cause, on one line. Dask wraps it in a paragraph of its own."""
    while error.__cause__ is not None:
        error = error.__cause__
    text = " ".join(str(error).split()).rstrip(".")
    if isinstance(error, ImportError | ConnectionError) and text:
        return text
    return f"{type(error).__name__}: {text}".removesuffix(": ")
