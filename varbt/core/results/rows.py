"""What the results of several commands share."""

from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

from varbt.core.diagnostics import Diagnostic, Severity, coded, with_codes
from varbt.core.plain_values import HIDDEN


@dataclass(frozen=True, kw_only=True)
class Row:
    """One of a document's results. With an `error`, every figure is None."""

    series: str
    notes: tuple[str, ...] = ()
    error: str | None = None
    diagnostics: tuple[Diagnostic, ...] = field(
        default=(), repr=False, compare=False, metadata=HIDDEN
    )
    """Once it is published, its notes and its error with their codes."""

    def published(self) -> Self:
        """As a document holds it: `notes` and `error` are plain text, as they were released."""
        found = [(Severity.NOTE, each) for each in self.notes] + [(Severity.ERROR, self.error)]
        graded = (coded(e).graded(severity, series=self.series) for severity, e in found if e)
        notes, error = tuple(map(str, self.notes)), self.error and str(self.error)
        tests = {name: each.published() for name, each in getattr(self, "tests", {}).items()}
        more: dict[str, Any] = {"tests": tests} if tests else {}
        return replace(self, notes=notes, error=error, diagnostics=tuple(graded), **more)

    @property
    def coded_notes(self) -> list[Diagnostic]:
        return with_codes(self.notes, self.diagnostics)


@dataclass(frozen=True, kw_only=True)
class Result(Row):
    """One series, method and level."""

    method: str
    level: float
    horizon: int
    window: int | str | None
    """Returns per fit; "all" for one that grows; None for own forecasts."""


@dataclass(frozen=True)
class TestResult:
    """A test's figures. `reject` follows `p_value`; `note` explains a null or gives a warning."""

    __test__: ClassVar[bool] = False  # pytest would collect the class for its name

    statistic: float | None
    p_value: float | None
    reject: bool | None
    exact_p_value: float | None = None
    note: str | None = None

    def published(self) -> Self:
        """With its note as plain text."""
        return replace(self, note=self.note and str(self.note))

    @classmethod
    def judge(
        cls,
        statistic: float,
        p_value: float,
        significance: float,
        *,
        exact_p_value: float | None = None,
        note: Diagnostic | None = None,
    ) -> Self:
        """Reject at a p-value of `significance` or less."""
        reject = bool(p_value <= significance)
        return cls(float(statistic), float(p_value), reject, exact_p_value, note)

    @classmethod
    def undefined(cls, reason: Diagnostic, statistic: float | None = None) -> Self:
        """A test that has no p-value on these data."""
        return cls(statistic, None, None, note=reason)


@dataclass(frozen=True)
class Exceeded:
    """A day whose loss was greater than its VaR. In a check, also one that lacks either."""

    date: str | None
    loss: float | None
    var: float | None
