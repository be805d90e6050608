"""Warnings for tests whose size, the chance of rejecting a correct model, is far from nominal.

Far is above 1.5 times the significance, or below half of it. Where the size cannot be enumerated,
a test holds a rule of thumb, which `benchmarks/size_and_power.py notes` checks by simulation.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from varbt.core.diagnostics import Diagnostic

HIGHEST_RATIO = 1.5
LOWEST_RATIO = 0.5


@dataclass(frozen=True)
class Caveat:
    """A warning about a p-value. The rejection of an `oversized` test is not taken as a finding."""

    code: str
    oversized: bool
    fields: Mapping[str, float] = field(default_factory=dict)

    @property
    def note(self) -> Diagnostic:
        return Diagnostic(self.code, **self.fields)


OVERSIZED = Caveat("test.oversized", True)
ERRATIC = Caveat("test.erratic", True)
UNDERSIZED = Caveat("test.undersized", False)


def known_size(size: float, significance: float) -> Caveat | None:
    """The warning, if any, for a test whose size has been computed."""
    if LOWEST_RATIO <= size / significance <= HIGHEST_RATIO:
        return None
    percents = {"size": round(100 * size, 2), "significance": 100 * significance}
    return Caveat("test.wrong-size", size > significance, percents)
