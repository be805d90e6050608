"""What a statistical test reports."""

from dataclasses import dataclass
from typing import ClassVar, Self

import scipy


@dataclass(frozen=True)
class TestResult:
    """A test's figures. `reject` follows `p_value`; `note` explains a null or gives a warning."""

    __test__: ClassVar[bool] = False  # pytest would collect the class for its name

    statistic: float | None
    p_value: float | None
    reject: bool | None
    exact_p_value: float | None = None
    note: str | None = None

    @classmethod
    def judge(
        cls,
        statistic: float,
        p_value: float,
        significance: float,
        *,
        exact_p_value: float | None = None,
        note: str | None = None,
    ) -> Self:
        """Reject at a p-value of `significance` or less."""
        reject = bool(p_value <= significance)
        return cls(float(statistic), float(p_value), reject, exact_p_value, note)

    @classmethod
    def undefined(cls, reason: str, statistic: float | None = None) -> Self:
        """A test that has no p-value on these data."""
        return cls(statistic, None, None, note=reason)


def chi_square_p_value(statistic: float, df: int) -> float:
    return float(scipy.special.chdtrc(df, statistic))


def two_sided_p_value(z: float) -> float:
    return float(2 * scipy.special.ndtr(-abs(z)))
