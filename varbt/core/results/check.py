"""What `check` finds."""

from dataclasses import dataclass, field
from enum import StrEnum

from varbt.core.arrays import BoolArray, DateArray, FloatArray
from varbt.core.plain_values import HIDDEN, plain
from varbt.core.results.rows import Exceeded, Row


class Unit(StrEnum):
    """What a test's value and its limit are measured in."""

    MONEY = "money"
    SHARE = "share"
    RATIO = "ratio"
    COUNT = "count"
    NUMBER = "number"


@dataclass(frozen=True)
class LimitTest:
    """A test as its regime declares it. `name` is a result's `test`, and `title` is for people."""

    name: str
    title: str
    unit: Unit
    paragraph: str | None = None
    is_floor: bool = False
    """Whether the limit is the least that the value may be."""
    exception: tuple[str, str] = ("exception", "to")
    """The regime's word for a loss beyond the VaR, and the word that joins it to that VaR."""


@dataclass(frozen=True, eq=False)
class Trail:
    """A figure on each of the latest days, ending with the last."""

    dates: DateArray | None
    values: FloatArray


@dataclass(frozen=True, eq=False)
class Outcomes:
    """Each day's loss beside the VaR that was forecast for it. NaN marks a missing figure."""

    dates: DateArray | None
    losses: FloatArray
    var: FloatArray
    level: float
    unit: Unit

    @property
    def exceptions(self) -> BoolArray:
        """Whether each day is not known to have stayed within its VaR."""
        return ~(self.losses <= self.var)

    def listed(self) -> tuple[Exceeded, ...]:
        """The exceptions, in time order."""
        return tuple(
            Exceeded(
                None if self.dates is None else str(self.dates[day].astype("datetime64[D]")),
                plain(self.losses[day]),
                plain(self.var[day]),
            )
            for day in self.exceptions.nonzero()[0]
        )


@dataclass(frozen=True, kw_only=True)
class Check(Row):
    """One figure against its limit. With an `error` it could not be tested, and has not passed."""

    test: str
    value: float | None = None
    limit: float | None = None
    passed: bool | None = None
    as_of: str | None = None
    used: float | None = None
    """The value over the limit; None where the limit is a floor."""
    unit: Unit | None = None
    level: float | None = None
    horizon: int | None = None
    window: int | str | None = None
    paragraph: str | None = None
    """The part of the regulation that it follows."""
    breach_days: tuple[Exceeded, ...] | None = None
    """The exceptions of the backtest that goes with it."""
    before: float | None = None
    """The value without the trades."""
    definition: LimitTest | None = field(default=None, repr=False, compare=False, metadata=HIDDEN)
    trail: Trail | None = field(default=None, repr=False, compare=False, metadata=HIDDEN)
    outcomes: Outcomes | None = field(default=None, repr=False, compare=False, metadata=HIDDEN)
    """What a report draws."""
