"""The command line. Nothing heavy is imported until a command runs."""

import gc
import os
import sys
from collections.abc import Sequence

import typer

from varbt.cli.commands import app
from varbt.cli.exit_codes import Exit
from varbt.cli.signals import stop_quietly_on_signals
from varbt.cli.streams import complain, discard_output, is_closed_pipe
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError, OutputError


def run(arguments: Sequence[str] | None = None) -> int:
    """Run one command line, and give its exit code."""
    # Given no arguments, typer would expand patterns and %NAME% in every one of them on Windows.
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    try:
        command = typer.main.get_command(app)
        return command.main(arguments, prog_name="varbt", standalone_mode=False) or Exit.DONE
    except InputError as error:
        complain("error", error.diagnostic)
        return Exit.BAD_INPUT
    except OutputError as error:
        complain("error", error.diagnostic)
        return Exit.FAILED
    except SystemExit as error:
        # On a pipe that closes during --help, typer exits with the code of a met gate.
        if isinstance(error.__context__, BrokenPipeError):
            return Exit.CLOSED_PIPE
        raise
    except Exception as error:
        if is_closed_pipe(error) and {"-h", "--help", "--version"} & set(arguments):
            discard_output()
            return Exit.CLOSED_PIPE
        # Typer's usage errors have no public base class that all of its versions share.
        if hasattr(error, "format_message"):
            where = getattr(getattr(error, "ctx", None), "command_path", "varbt")
            complain(
                "error",
                Diagnostic(
                    "usage.command-line", message=error.format_message().rstrip("."), command=where
                ),
            )
            return Exit.BAD_INPUT
        if os.environ.get("VARBT_DEBUG"):
            raise
        cause = f"{type(error).__name__}: {error}"
        complain("error", Diagnostic("run.internal-error", fault=cause))
        return Exit.FAILED


def main() -> None:
    """The `varbt` program."""
    # No matrix here is large enough to repay a BLAS thread pool, which costs time to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # arch imports matplotlib, which would fail on a backend that is not installed.
    os.environ.pop("MPLBACKEND", None)
    # Imports make hundreds of thousands of objects, none of them garbage.
    gc.set_threshold(1_000_000)
    stop_quietly_on_signals()
    code = run()
    gc.freeze()
    sys.exit(code)
