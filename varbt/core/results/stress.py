"""What `stress` finds."""

from collections.abc import Mapping
from dataclasses import dataclass

from varbt.core.results.rows import Row


@dataclass(frozen=True, kw_only=True)
class Stress(Row):
    """The loss in one scenario, whose `kind` is episode, worst, period or shock."""

    scenario: str
    kind: str
    start: str | None = None
    end: str | None = None
    loss: float | None = None
    loss_share: float | None = None
    contributions: Mapping[str, float] | None = None
    risk_classes: Mapping[str, float] | None = None
    before: float | None = None
    """The loss without the trades."""


@dataclass(frozen=True)
class StressedVar:
    """The historical VaR and ES over the 250 scenario days on which the VaR is highest."""

    series: str
    level: float
    var: float
    es: float
    start: str
    end: str
