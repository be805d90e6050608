"""The options of the commands that answer "what if I trade?"."""

from dataclasses import dataclass
from typing import Any

from varbt.core import option_checks as checks
from varbt.core.command_options.risk import RiskOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import Conflict, InputError
from varbt.core.flags import File, Section, flag


def _trades(value: Any, flag: str) -> tuple[str, ...]:
    if hasattr(value, "columns"):
        raise InputError.of("usage.trades-not-table")
    return checks.pairs(value, flag)


@dataclass(frozen=True, kw_only=True)
class TradeOptions(RiskOptions):
    """What `estimate`, `stress` and `check` share."""

    trades: tuple[str, ...] = flag(
        (),
        "--trade NAME=QUANTITY",
        "Buy or sell a position or a series for cash, or a file of positions, and show the "
        "figures before and after. Repeatable.",
        _trades,
        section=Section.BOOK,
        file=File.READ,
        pairs=True,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.trades and not self.positions:
            needs = Diagnostic("usage.needs-positions", flag="--trade")
            raise Conflict(needs, "trades", causes=["positions"])


@dataclass(frozen=True, kw_only=True)
class EstimateOptions(TradeOptions):
    """The options of `estimate`."""

    hedges: tuple[str, ...] = flag(
        (),
        "--hedge NAME",
        "Trade as much of this position or series as makes the ES least. Repeatable.",
        checks.names,
        section=Section.BOOK,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.hedges and not self.positions:
            needs = Diagnostic("usage.needs-positions", flag="--hedge")
            raise Conflict(needs, "hedges", causes=["positions"])
