"""Running `methods` and `inspect`, which describe rather than compute."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from varbt.api.methods import run_methods
from varbt.cli.destination import Views, deliver
from varbt.cli.exit_codes import Exit
from varbt.cli.progress_bars import showing_progress
from varbt.cli.streams import complain
from varbt.configuration.output_options import Output
from varbt.core.command_options import InspectOptions
from varbt.core.diagnostics import Diagnostic, Severity, reported
from varbt.core.method_specs import load_plug_ins
from varbt.core.plain_values import plain
from varbt.core.results import SCHEMA
from varbt.core.version import __version__
from varbt.report import listings


def list_methods(to: Output) -> int:
    """Write the registered methods."""
    for warning in (warnings := [e.graded(Severity.WARNING) for e in load_plug_ins()]):
        complain("warning", warning)
    found = run_methods()
    deliver(
        to,
        Views(
            lambda: _headed("methods", found, warnings),
            partial(listings.method_rows, found),
            partial(listings.methods_table, found),
            partial(listings.methods_markdown, found),
        ),
    )
    return Exit.DONE


def describe_files(files: Sequence[str], options: InspectOptions, to: Output) -> int:
    """Write how the files were read. A book with faults is shown, and is bad input all the same."""
    from varbt.api.inspect import run_inspect

    with showing_progress("Reading", files):
        found, book = run_inspect(options, files)
    # With a book, the market files were read as levels, and only what it uses is checked.
    diagnostics = book.diagnostics if book else [d for each in found for d in each.diagnostics]
    deliver(
        to,
        Views(
            lambda: _headed("inspect", {"files": found, **plain(book or {})}, diagnostics),
            partial(listings.inspection_rows, found, book),
            partial(listings.inspection_table, found, book=book),
            partial(listings.inspection_markdown, found, book=book),
        ),
    )
    for fault in book.faults if book else ():
        complain("error", fault)
    return Exit.BAD_INPUT if book and book.faults else Exit.DONE


def _headed(
    command: str, body: dict[str, Any], diagnostics: Sequence[Diagnostic]
) -> dict[str, Any]:
    head = {"schema": SCHEMA, "command": command, "version": __version__}
    return plain({**head, **body, "diagnostics": reported(diagnostics)})
