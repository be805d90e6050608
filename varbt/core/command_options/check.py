"""The options of `check`: the limits and the regulation to test against."""

import math
import numbers
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from varbt.core import option_checks as checks
from varbt.core.command_options.trades import TradeOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import Conflict, InputError, suggest
from varbt.core.flags import flag
from varbt.core.registry import Registry
from varbt.core.vocabulary import Defaults

REGIMES: Registry[Any] = Registry(
    "regime", "varbt.regimes", ("ucits", "18f-4", "basel", "frtb-desk", "priips")
)
"""--help names the defaults, since it loads no regime."""


class Limit(NamedTuple):
    """The most that a VaR may be. Without a `name`, it is for the book or for every series."""

    name: str
    size: float
    is_share: bool


def parse_limit(text: str) -> Limit:
    """250000, 2% or Equities=1e5."""
    name, named, size = (part.strip() for part in text.rpartition("="))
    is_share = size.endswith("%")
    try:
        number = float(Decimal(size.removesuffix("%")) / (100 if is_share else 1))
    except (ArithmeticError, ValueError):
        number = math.nan
    if not 0 < number < math.inf or (named and not name):
        raise InputError.of("usage.bad-limit", text=text)
    return Limit(name, number, is_share)


def _limits(value: Any, flag: str) -> tuple[str, ...]:
    given = value if checks.is_keyed(value) else [str(each) for each in checks.several(value)]
    return tuple({parse_limit(text): text for text in checks.pairs(given, flag)}.values())


def _years(value: Any, flag: str) -> float:
    if isinstance(value, bool) or not (
        isinstance(value, numbers.Real) and 0 < float(value) < math.inf
    ):
        raise InputError.of("usage.not-above-zero", flag=flag, value=value)
    return float(value)


def _column(name: str, holds: str) -> Any:
    return flag(None, f"--{name} COLUMN", f"For frtb-desk: the {holds} P&L.", checks.one_name)


def _regime(value: Any, flag: str) -> str:
    if (name := str(value).lower()) not in (known := REGIMES.in_order()):
        raise InputError.of(
            "usage.unknown-choice", flag=flag, value=value, hint=suggest(str(value), known)
        )
    return name


@dataclass(frozen=True, kw_only=True)
class CheckOptions(TradeOptions):
    """The regime fills in the method, the level and the horizon where they are not given."""

    methods: tuple[str, ...] = flag(
        (),
        "--method -m SPEC",
        f"NAME or NAME:key=value. Default: {Defaults.RECOMMENDED}; for basel, historical.",
        checks.names,
    )
    levels: tuple[float, ...] = flag(
        (), "--level -l P", "0.99, 99 or 99%. Default: 99%.", checks.probabilities
    )
    horizon: int = flag(
        None,
        "--horizon H",
        "Periods ahead. Default: 1; for ucits and 18f-4, 20.",
        checks.whole,
        typed=int,
    )
    limits: tuple[str, ...] = flag(
        (),
        "--limit L",
        "The most that the VaR may be: 250000, 2%, or Equities=1e5 for a label of --by. "
        "Repeatable.",
        _limits,
        pairs=True,
    )
    regime: str | None = flag(
        None, "--regime R", f"Test against a regulation: {', '.join(REGIMES.defaults)}.", _regime
    )
    benchmark: str | None = flag(
        None,
        "--benchmark SERIES",
        "For ucits and 18f-4: test the VaR relative to that of this series.",
        checks.one_name,
    )
    closed_end: bool = flag(
        False,
        "--closed-end",
        "For 18f-4: the limits of a closed-end fund with preferred shares outstanding.",
        checks.switch,
        typed=bool,
    )
    years: float | None = flag(
        None, "--years T", "For priips: the recommended holding period.", _years, typed=float
    )
    actual: str | None = _column("actual", "actual")
    hypothetical: str | None = _column("hypothetical", "hypothetical")
    theoretical: str | None = _column("theoretical", "risk-theoretical")
    var: tuple[str, ...] = flag(
        (), "--var COLUMN", "For frtb-desk: your VaR at -l 99, and at -l 97.5.", checks.names
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.limits and self.regime is None:
            raise InputError.of("usage.nothing-to-check", regimes=list(REGIMES.in_order()))
        known = REGIMES.in_order()
        for name in dict.fromkeys(name for each in known.values() for name in each.flags):
            regimes = [regime for regime, each in known.items() if name in each.flags]
            if getattr(self, name) not in (None, (), False) and self.regime not in regimes:
                needs = Diagnostic(
                    "usage.needs-regime", flag=name.replace("_", "-"), regimes=regimes
                )
                raise Conflict(needs, name, causes=["regime"])
        if len(set(self.methods)) > 1 or "all" in map(str.lower, self.methods):
            raise InputError.of("usage.several-methods")
        if len(set(self.levels)) > 1 and not (self.regime and known[self.regime].pairs_levels):
            raise InputError.of("usage.several-levels")
