"""What a report draws beside the results."""

from collections.abc import Mapping
from dataclasses import dataclass

from varbt.core.arrays import DateArray, FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.results.estimate import Estimate


@dataclass(frozen=True)
class ScenarioDay:
    """What each part of today's holdings would lose under one past day's moves."""

    date: str | None
    parts: Mapping[str, float]


@dataclass(frozen=True, eq=False, kw_only=True)
class LatestWindow:
    """One series' latest window and what the methods make of it: the stuff of pictures."""

    dates: DateArray | None
    losses: FloatArray
    """The window's one-period losses, in time order."""
    estimates: tuple[Estimate, ...]
    """Each estimator's figures for the next period, at the levels asked for."""
    levels: FloatArray
    curves: Mapping[str, FloatArray]
    """Each estimator's one-period VaR at each of `levels`."""
    worst_days: tuple[ScenarioDay, ...] = ()
    """Of a book or a portfolio, worst first. A portfolio's losses are shares of its value."""
    error: Diagnostic | None = None
    """Why there is no window, and all else is empty."""
