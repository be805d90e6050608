"""Running tasks where the options say: on this machine's cores, or on a cluster."""

from collections.abc import Callable, Generator, Iterable
from typing import TypeVar

from varbt.core.command_options import RiskOptions
from varbt.core.progress import tracked
from varbt.core.run import Run
from varbt.rolling.chunks import keep_freed_pages
from varbt.rolling.cluster import run_on_cluster
from varbt.rolling.threads import available_cores, run_on_threads

T = TypeVar("T")

_MOST_JOBS = 256


def run_tasks(
    run: Run[RiskOptions], tasks: Iterable[Callable[[], T]], count: int, label: str
) -> Generator[T, None, None]:
    """The results of `count` tasks, in order. `label` says what they do."""
    keep_freed_pages()
    jobs = min(run.options.jobs or available_cores(), _MOST_JOBS)
    if run.options.scheduler:
        results = run_on_cluster(tasks, run.options.scheduler, run.warn)
    else:
        results = run_on_threads(tasks, jobs)
    yield from tracked(results, count, label, jobs)
