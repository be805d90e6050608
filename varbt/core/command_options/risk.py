"""The options that the commands which give figures share."""

import datetime as dt
import math
from dataclasses import dataclass
from functools import partial
from typing import Literal

from varbt.core import option_checks as checks
from varbt.core.command_options.book import BookOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import Conflict
from varbt.core.flags import File, Section, flag
from varbt.core.option_checks import Weights
from varbt.core.vocabulary import Defaults, Drift, Kind, Scaling, Side

_running = partial(flag, section=Section.RUNNING)


@dataclass(frozen=True, kw_only=True)
class RiskOptions(BookOptions):
    """What the commands that give figures share."""

    methods: tuple[str, ...] = flag(
        (),
        "--method -m SPEC",
        "NAME, NAME:key=value,key=value or all. Repeatable. See 'varbt methods'.",
        checks.names,
    )
    levels: tuple[float, ...] = flag(
        (),
        "--level -l P",
        "0.99, 99 or 99%. Repeatable. Default: 95% and 99%.",
        checks.probabilities,
    )
    window: int | Literal["all"] | None = flag(
        None,
        "--window -w N",
        f"Returns per fit, or all. Default: {Defaults.WINDOW}.",
        checks.window_length,
    )
    as_of: dt.date | None = flag(
        None, "--as-of --end DATE", "Ignore rows after this date.", checks.day
    )
    horizon: int = flag(1, "--horizon H", "Periods ahead. Default: 1.", checks.whole, typed=int)
    scaling: Scaling = flag(
        Scaling.MODEL,
        "--scaling S",
        "Over a horizon: model (each method's own rule; the default), or overlap, which takes "
        "overlapping losses as the sample.",
        typed=Scaling,
    )
    drift: Drift = flag(
        Drift.SAMPLE, "--drift D", "The mean return: sample (the default) or zero.", typed=Drift
    )
    weights: Weights | None = flag(
        None,
        "--weights W",
        "Make one portfolio: equal, A=0.6,B=0.4, or a CSV of name, weight.",
        file=File.READ,
        pairs=True,
        words=("equal",),
    )
    side: Side = flag(Side.LONG, "--side S", "long (the default) or short.", typed=Side)
    value: float | None = flag(
        None,
        "--value V",
        "The position's size, which adds the figures in money; or a book's net value.",
        checks.position_size,
        typed=float,
    )
    max_age: int | None = _running(
        None,
        "--max-age DAYS",
        "Refuse data that end longer ago, before --as-of or today.",
        partial(checks.whole, least=0),
        typed=int,
    )
    seed: int = flag(
        0,
        "--seed N",
        "The random seed. Default: 0.",
        partial(checks.whole, least=0, most=math.inf),
        typed=int,
    )
    jobs: int | None = _running(
        None, "--jobs N", "Local workers. Default: all cores.", checks.whole, typed=int
    )
    scheduler: str | None = _running(
        None, "--scheduler ADDRESS", "Run on the Dask cluster at this address."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.positions and self.weights is not None:
            raise Conflict(Diagnostic("usage.positions-with-weights"), "positions", "weights")
        if self.positions and self.side is Side.SHORT:
            raise Conflict(
                Diagnostic("usage.positions-with-side"),
                "side",
                "positions",
            )
        self.check_value(self.kind or Kind.PRICES)

    def check_value(self, kind: Kind) -> None:
        """Refuse --value for numbers that are no returns."""
        if self.value is None or not kind.is_amount:
            return
        why = Diagnostic("phrase.money-already")
        if kind is Kind.LEVELS:
            why = Diagnostic("phrase.changes-instead")
        raise Conflict(Diagnostic("usage.value-with-amounts", kind=kind, why=why), "value", "kind")

    @property
    def distinct_levels(self) -> tuple[float, ...]:
        """The levels to give results at."""
        return tuple(dict.fromkeys(self.levels)) or Defaults.LEVELS
