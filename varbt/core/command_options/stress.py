"""The options of `stress`: periods and shocks."""

import datetime as dt
from dataclasses import dataclass
from typing import ClassVar

from varbt.core import option_checks as checks
from varbt.core.command_options.trades import TradeOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import Conflict
from varbt.core.flags import flag


@dataclass(frozen=True, kw_only=True)
class StressOptions(TradeOptions):
    """The options of `stress`."""

    unused: ClassVar[tuple[str, ...]] = (
        "methods",
        "scaling",
        "drift",
        "seed",
        "jobs",
        "scheduler",
        "theta",
    )

    periods: tuple[tuple[dt.date, dt.date], ...] = flag(
        (), "--period START:END", "Replay this period. Repeatable.", checks.periods
    )
    shocks: tuple[str, ...] = flag(
        (),
        "--shock NAME=MOVE",
        "Move a series, a curve, a pattern of names or a kind of risk factor, as in SPX=-20%, "
        "EURUSD=+5% or rate=+100bp. Repeatable.",
        checks.pairs,
        pairs=True,
    )
    follow: bool = flag(
        False,
        "--follow",
        "Let other series follow the shocks, as they did in the window.",
        checks.switch,
        typed=bool,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.follow and not self.shocks:
            needs = Diagnostic("usage.follow-without-shock")
            raise Conflict(needs, "follow", causes=["shocks"])
