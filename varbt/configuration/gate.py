"""What --fail-on takes."""

from __future__ import annotations

from enum import StrEnum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from varbt.core.results import Backtest


class Gate(StrEnum):
    """How bad a result must be for --fail-on."""

    REJECT = "reject"
    AMBER = "amber"
    RED = "red"

    def is_met_by(self, result: Backtest) -> bool:
        """Whether the result is this bad, or worse."""
        if self is Gate.REJECT:
            return result.verdict == "reject"
        return result.traffic_light is not None and result.traffic_light.zone in (self, Gate.RED)
