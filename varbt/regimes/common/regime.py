"""What a regime is made of, and how a figure is held against its limit."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from varbt.core.arrays import BoolArray, FloatArray
from varbt.core.command_options import REGIMES, CheckOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.method_specs import ESTIMATORS, resolve
from varbt.core.results import Check, LimitTest, Outcomes, Trail, Unit
from varbt.core.run import Run
from varbt.core.vocabulary import Defaults, percent

YEAR = 250
LEVEL = 0.99
_ROUNDING = 1e-12
"""A fund that is its benchmark twice over is at its limit, whatever the last digit says."""


class Subject(Protocol):
    """What is tested: a fund, a book or a desk."""

    @property
    def name(self) -> str: ...

    @property
    def as_of(self) -> str | None: ...


S = TypeVar("S", bound=Subject)
Figures = dict[str, float | str | None]


class Figure(NamedTuple):
    """How to show a figure for a filing. Money is a share where nothing gives a value."""

    label: str
    unit: Unit | None
    paragraph: str


@dataclass(frozen=True, kw_only=True)
class Regime(Generic[S]):
    """A regulation, from the options that it allows to the figures that it asks for."""

    title: str
    flags: tuple[str, ...] = ()
    """The options of `check` that go with it, and with no regime that does not name them."""
    pairs_levels: bool = False
    """Whether it takes several levels, one for each column of forecasts."""
    with_rules: Callable[[CheckOptions], CheckOptions]
    """Fills in its defaults, and refuses what it forbids."""
    load: Callable[[Run[CheckOptions], Any], Sequence[S]]
    tests: Callable[[S], list[Check]] = lambda _: []
    figures: Callable[[S], Figures] = lambda _: {}
    legend: Mapping[str, Figure] = field(default_factory=dict)


def register(name: str, **parts: Any) -> None:
    """Make a regime of these parts available to --regime."""
    regime = Regime[Any](**parts)
    if unknown := set(regime.flags) - {each.keyword for each in CheckOptions.flags()}:
        raise TypeError(f"{name} names flags that CheckOptions lacks: {sorted(unknown)}")
    REGIMES.register(name)(regime)


class Measured(NamedTuple):
    """A test's value, and what is said and drawn beside it."""

    value: float
    notes: Sequence[Diagnostic] = ()
    trail: Trail | None = None
    outcomes: Outcomes | None = None


def with_defaults(
    options: CheckOptions, *, horizon: int = 1, method: str = Defaults.RECOMMENDED
) -> CheckOptions:
    """The options with a method, a level and a horizon."""
    return replace(
        options,
        methods=options.methods[:1] or (method,),
        levels=options.levels[:1] or (LEVEL,),
        horizon=options.horizon or horizon,
    )


def without_method(options: CheckOptions) -> CheckOptions:
    """The options of a rule that fits nothing."""
    return replace(options, methods=(), window=None, horizon=1)


def insist(
    options: CheckOptions, *, levels: tuple[float, float], horizons: Collection[int], window: int
) -> None:
    """Refuse a level outside `levels`, any other horizon, and a shorter window."""
    regime, (level,), (low, high) = f"--regime {options.regime}", options.levels, levels
    if not low <= level <= high:
        allowed = percent(low) if low == high else f"{percent(low)} to {percent(high)}"
        raise InputError.of("check.level-not-allowed", regime=regime, allowed=allowed, level=level)
    if options.horizon not in horizons:
        ends = map(str, sorted({min(horizons), max(horizons)}))
        allowed = (" to " if len(horizons) > 2 else " or ").join(ends)
        raise InputError.of(
            "check.horizon-not-allowed", regime=regime, allowed=allowed, horizon=options.horizon
        )
    if isinstance(options.window, int) and options.window < window:
        raise InputError.of(
            "check.window-not-allowed", regime=regime, least=window, window=options.window
        )
    (method,) = resolve(options.methods, ESTIMATORS)
    if isinstance(own := method.options.get("window"), int) and own < window:
        raise InputError.of(
            "check.method-window-not-allowed",
            regime=regime,
            window=window,
            method=method.spec,
            own=own,
        )


def above(values: FloatArray | float, limit: float) -> BoolArray:
    """Whether each value is over a limit by more than rounding."""
    return np.greater(values, limit + _ROUNDING * abs(limit))


def judged(
    subject: Subject,
    test: LimitTest,
    measure: Callable[[], Measured],
    limit: float,
    **about: Any,
) -> Check:
    """A value that must be at most `limit`, or at least a floor. Missing data are an error."""
    row = Check(
        series=subject.name,
        test=test.name,
        definition=test,
        unit=test.unit,
        paragraph=test.paragraph,
        limit=limit,
        as_of=subject.as_of,
        **about,
    )
    try:
        value, notes, trail, outcomes = measure()
    except InputError as error:
        return replace(row, error=one_line(error))
    if not math.isfinite(value):
        return replace(row, error=Diagnostic("check.not-finite"))
    return replace(
        row,
        value=value,
        passed=not (above(limit, value) if test.is_floor else above(value, limit)),
        used=None if test.is_floor else value / limit,
        breach_days=outcomes.listed() if outcomes and row.unit is Unit.COUNT else None,
        notes=tuple(dict.fromkeys(notes)),
        trail=trail,
        outcomes=outcomes,
    )


def one_line(error: InputError) -> Diagnostic:
    """An error as a result holds it."""
    return Diagnostic("frame.one-line", cause=error.diagnostic)
