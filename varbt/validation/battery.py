"""The registry of backtests, and what a backtest takes and gives.

A new test is one decorated function in `varbt.validation.backtests`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

from varbt.core.diagnostics import Diagnostic
from varbt.core.registry import Registry
from varbt.core.results import TestResult
from varbt.core.vocabulary import Battery
from varbt.validation.forecasts import Forecasts
from varbt.validation.p_values import chi_square_p_value
from varbt.validation.size_caveats import Caveat


@dataclass(frozen=True)
class Settings:
    """What a test may need beside the forecasts."""

    significance: float = 0.05
    seed: int = 0
    exact: bool = False


@dataclass(frozen=True)
class Evidence:
    """A test's figures, and in `finding` what is wrong with the model if the test rejects it."""

    statistic: float
    p_value: float
    finding: str
    caveat: Caveat | None = None
    exact_p_value: float | None = None

    @classmethod
    def chi_square(
        cls,
        statistic: float,
        df: int,
        finding: str,
        caveat: Caveat | None = None,
        exact_p_value: float | None = None,
    ) -> Self:
        statistic = max(float(statistic), 0.0)  # a ratio of equal likelihoods can round below 0
        return cls(statistic, chi_square_p_value(statistic, df), finding, caveat, exact_p_value)

    def is_concern(self, significance: float) -> bool:
        """Whether the test rejects by a p-value that can be trusted."""
        if self.exact_p_value is not None:
            return self.exact_p_value <= significance
        return self.p_value <= significance and not (self.caveat and self.caveat.oversized)


class Undefined(Exception):
    """Raised by a test that has no p-value on these data. It may still have a statistic."""

    def __init__(self, reason: Diagnostic, statistic: float | None = None) -> None:
        super().__init__(reason)
        self.reason, self.statistic = reason, statistic


Test = Callable[[Forecasts, Settings], Evidence]


@dataclass(frozen=True)
class _Entry:
    test: Test
    position: int
    classic: bool


_TESTS: Registry[_Entry] = Registry("test", "varbt.validation.backtests")


def register(name: str, *, position: int, classic: bool = False) -> Callable[[Test], Test]:
    """Enter a test at its position in the output; a classic test is part of every backtest."""

    def enter(test: Test) -> Test:
        _TESTS.register(name)(_Entry(test, position, classic))
        return test

    return enter


def run_battery(
    forecasts: Forecasts, battery: Battery, settings: Settings
) -> tuple[dict[str, TestResult], dict[str, Evidence]]:
    """The result of every test, and the evidence of those that are defined."""
    results: dict[str, TestResult] = {}
    evidence: dict[str, Evidence] = {}
    for name, entry in sorted(_TESTS.entries().items(), key=lambda item: item[1].position):
        if battery == Battery.CLASSIC and not entry.classic:
            continue
        try:
            found = entry.test(forecasts, settings)
            if not (math.isfinite(found.statistic) and math.isfinite(found.p_value)):
                raise Undefined(Diagnostic("test.not-finite"))
        except Undefined as undefined:
            results[name] = TestResult.undefined(undefined.reason, undefined.statistic)
        else:
            evidence[name] = found
            results[name] = TestResult.judge(
                found.statistic,
                found.p_value,
                settings.significance,
                exact_p_value=found.exact_p_value,
                note=_note(found, entry, settings.significance),
            )
    return results, evidence


def _note(found: Evidence, entry: _Entry, significance: float) -> Diagnostic | None:
    if found.caveat:
        return found.caveat.note
    # Where the classic tests' two p-values part, the verdict has a note of its own.
    if not entry.classic and found.p_value <= significance and not found.is_concern(significance):
        return Diagnostic("test.only-chi-square-rejects")
    return None
