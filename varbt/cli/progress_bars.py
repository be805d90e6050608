"""Progress: bars where a person is watching, and word of a long run wherever it is."""

import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager

from varbt.cli.signals import finally_do
from varbt.cli.streams import complain, is_terminal
from varbt.core.diagnostics import Diagnostic
from varbt.core.progress import Loop, watched

_LONG = 300.0
"""Seconds to go that are worth a line in a log."""

_BRIEF = 0.5
"""Seconds within which a loop inside another gets no bar, which would only flicker."""


@contextmanager
def showing_progress(label: str, inputs: Sequence[str] = ()) -> Iterator[None]:
    """Watch the work in the block. Nothing is drawn over an input that is being typed."""
    typing = "-" in inputs and is_terminal(sys.stdin)
    with ExitStack() as stack:
        stack.enter_context(watched(_long_run_notice()))
        if is_terminal(sys.stderr) and not typing:
            stack.enter_context(_bars(label))
        yield


def _long_run_notice() -> Callable[[Loop], None]:
    unsaid = threading.Lock()

    def watch(loop: Loop) -> None:
        left = loop.seconds_left() if loop.is_open else None
        if left is not None and left > _LONG and unsaid.acquire(blocking=False):
            complain(
                "warning",
                Diagnostic("run.slow", task=loop.label.lower(), duration=_duration(left)),
            )

    return watch


def _duration(seconds: float) -> str:
    for unit, length in (("days", 86_400), ("hours", 3_600)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds / 60:.0f} minutes"


@contextmanager
def _bars(label: str) -> Iterator[None]:
    """One line for the time taken, and one for each loop. They leave no trace."""
    from rich.console import Console
    from rich.progress import Progress, TaskID, TimeElapsedColumn

    from varbt import numerics

    name, bar, share, _ = Progress.get_default_columns()
    bars = Progress(
        *(name, bar, share, TimeElapsedColumn(), "{task.fields[left]}"),
        console=Console(stderr=True, soft_wrap=True),
        transient=True,
        redirect_stdout=False,
    )
    bars.add_task(label, total=None, left="")
    rows: dict[Loop, TaskID] = {}
    notice = Diagnostic("run.compiling")
    numerics.on_compile(lambda: bars.console.print(notice, highlight=False))

    def watch(loop: Loop) -> None:
        if not loop.is_open:
            if loop in rows:
                bars.remove_task(rows.pop(loop))
            return
        is_outermost = loop.within is None and loop.thread == threading.main_thread().ident
        if loop not in rows and (is_outermost or loop.marks[-1] - loop.marks[0] > _BRIEF):
            rows[loop] = bars.add_task(loop.label, total=loop.total, left="")
        if loop in rows:
            left = loop.seconds_left() or 0
            to_go = f"{_duration(left)} to go" if left >= 90 else ""
            bars.update(rows[loop], completed=loop.done, left=to_go)

    with finally_do(bars.live.stop), watched(watch):
        bars.start()
        yield
