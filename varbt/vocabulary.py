"""The fixed choices that the command line and the Python API share. Imports nothing heavy."""

from enum import StrEnum


class Kind(StrEnum):
    """What the numbers of a series are."""

    PRICES = "prices"
    LOG_RETURNS = "log-returns"
    SIMPLE_RETURNS = "simple-returns"
    PERCENT_RETURNS = "percent-returns"
    PNL = "pnl"
    LOSSES = "losses"

    @property
    def is_amount(self) -> bool:
        """Whether the numbers are used as they stand, in their own units, and not as returns."""
        return self in (Kind.PNL, Kind.LOSSES)


class Side(StrEnum):
    """Which way the position faces."""

    LONG = "long"
    SHORT = "short"


class Battery(StrEnum):
    """Which tests a backtest runs."""

    CLASSIC = "classic"
    ALL = "all"


class Rule(StrEnum):
    """How a backtest reaches its verdict."""

    CLASSIC = "classic"
    EXACT = "exact"
