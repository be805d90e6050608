"""What `estimate` finds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from varbt.core.results.rows import Result


@dataclass(frozen=True)
class Contribution:
    """A part's share of the VaR and the ES, its own VaR, and the VaR of the rest."""

    var: float
    es: float | None
    alone: float | None = None
    without: float | None = None
    var_value: float | None = None
    es_value: float | None = None


@dataclass(frozen=True)
class RiskClass:
    """The share of one kind of risk factor, and the VaR if only that kind moved."""

    var: float
    es: float | None
    alone: float | None


@dataclass(frozen=True)
class Before:
    """The figures without the trades."""

    var: float | None
    es: float | None


@dataclass(frozen=True, kw_only=True)
class Estimate(Result):
    """The next period's VaR and ES, positive for a loss. An infinite ES is None."""

    as_of: str | None = None
    var: float | None = None
    es: float | None = None
    var_value: float | None = None
    es_value: float | None = None
    var_share: float | None = None
    es_share: float | None = None
    """Of a book's net value, if that is above zero."""
    parameters: Mapping[str, Any] = field(default_factory=dict)
    contributions: Mapping[str, Contribution] | None = None
    risk_classes: Mapping[str, RiskClass] | None = None
    before: Before | None = None
