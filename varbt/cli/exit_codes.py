"""What the exit code says."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from typing import TYPE_CHECKING, Any

from varbt.configuration.gate import Gate
from varbt.core.errors import INTERNAL_ERROR

if TYPE_CHECKING:
    from varbt.core.results import Check


class Exit(IntEnum):
    """The exit codes. A signal gives 128 plus its number, as shells do."""

    DONE = 0
    GATE_MET = 1
    BAD_INPUT = 2
    FAILED = 3
    CLOSED_PIPE = 141


def exit_code(results: Sequence[Any], named: bool, gate: Gate | None) -> Exit:
    """A missing result fails a run whose methods were `named`, and never passes a gate.

    An internal error fails any run.
    """
    if any(each.code == INTERNAL_ERROR for row in results for each in row.diagnostics):
        return Exit.FAILED
    missing = [result.error is not None for result in results]
    if all(missing) or (any(missing) and (named or gate)):
        return Exit.FAILED
    return Exit.GATE_MET if gate and any(map(gate.is_met_by, results)) else Exit.DONE


def check_exit_code(results: Sequence[Check]) -> Exit:
    """A limit that could not be tested outranks one that is broken."""
    if any(result.error is not None for result in results):
        return Exit.FAILED
    return Exit.DONE if all(result.passed for result in results) else Exit.GATE_MET
