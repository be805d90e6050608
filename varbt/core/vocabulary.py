"""The fixed choices that the command line and the Python API share. Imports nothing heavy."""

from enum import StrEnum

from varbt.core.currency_codes import HUNDREDTH_OF


class Defaults:
    """The values of options that are not given."""

    LEVELS = (0.95, 0.99)
    WINDOW = 1000
    RECOMMENDED = "blend"
    CONFIDENCE = 0.95
    SIGNIFICANCE = 0.05
    STS_COST = 0.6


class Kind(StrEnum):
    """What the numbers of a series are."""

    PRICES = "prices"
    LOG_RETURNS = "log-returns"
    SIMPLE_RETURNS = "simple-returns"
    PERCENT_RETURNS = "percent-returns"
    PNL = "pnl"
    LOSSES = "losses"
    LEVELS = "levels"

    @property
    def is_amount(self) -> bool:
        """Whether gains are in the numbers' own units, and not returns."""
        return self.is_flow or self is Kind.LEVELS

    @property
    def is_flow(self) -> bool:
        """Whether each number is an amount gained or lost, of which a day may have several."""
        return self in (Kind.PNL, Kind.LOSSES)

    @property
    def is_level(self) -> bool:
        """Whether a gain is the change from one row to the next."""
        return self in (Kind.PRICES, Kind.LEVELS)


class Side(StrEnum):
    """Which way the position faces."""

    LONG = "long"
    SHORT = "short"


class Scaling(StrEnum):
    """How a one-period sample answers for a longer horizon."""

    MODEL = "model"
    OVERLAP = "overlap"


class Drift(StrEnum):
    """The mean return that a forecast carries."""

    SAMPLE = "sample"
    ZERO = "zero"


class Measure(StrEnum):
    """The figure that an interval bounds."""

    VAR = "var"
    ES = "es"

    @property
    def label(self) -> str:
        """As people write it."""
        return "VaR" if self is Measure.VAR else "ES"


class Target(StrEnum):
    """Which true figure an interval is for. They differ when volatility clusters."""

    LONG_RUN = "long-run"
    TOMORROW = "tomorrow"


HUNDREDTHS = {part: whole for whole, part in HUNDREDTH_OF.items()}
"""Prices that are quoted in hundredths, and the currency of each."""


class Battery(StrEnum):
    """Which tests a backtest runs."""

    CLASSIC = "classic"
    ALL = "all"


class Rule(StrEnum):
    """How a backtest reaches its verdict."""

    CLASSIC = "classic"
    EXACT = "exact"


DECIDING_TESTS = ("kupiec", "independence")
"""The tests that a verdict rests on."""
LOSS_FUNCTIONS = ("lopez", "sts", "quantile", "fz0")


def percent(level: float) -> str:
    """A level as people say it: 97.5%."""
    return f"{100 * level:.12g}%"
