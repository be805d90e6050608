"""What every command runs on, whether it was given a series, weights or a book."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from varbt.core.arrays import BoolArray, DateArray, FloatArray
from varbt.core.command_options import RiskOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.vocabulary import Kind
from varbt.marketdata.returns import in_money
from varbt.portfolio.scenarios import Scenarios
from varbt.reading import Series, iso_day


class Replay(NamedTuple):
    """Today's holdings under the moves of past periods."""

    losses: FloatArray
    dates: DateArray | None
    warnings: list[Diagnostic]


@dataclass(frozen=True, eq=False, kw_only=True)
class Profits(ABC):
    """A run of periods, each with a window of scenarios before it and a realised outcome.

    An `end` is where a window stops, so the one at `len(profits)` is today's.
    """

    is_money: ClassVar[bool] = False
    """Whether its amounts are of a currency, and it has a net value for shares to be of."""

    name: str
    kind: Kind
    dates: DateArray | None
    """The last day of each period; its time too, if days hold several."""
    sources: tuple[Series, ...] = ()
    """The series whose own rows its periods are."""
    earliest: int = 0
    """The first period that may be forecast, whatever the window: a book's first day held."""
    why_short: tuple[Diagnostic, ...] = ()
    """What cuts its history short, for a message that counts it."""
    net_value: float | None = None
    """What its amounts are given as shares of, if that is above zero."""
    whole: "Profits | None" = None
    """For a desk, its book."""
    before: "Profits | None" = None
    """The same without the trades, if there are any and it was there without them."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def scenarios(self, options: RiskOptions) -> Scenarios:
        """The windows and the outcomes, as losses."""

    @abstractmethod
    def check_use(self, start: int, length: int | None) -> list[Diagnostic]:
        """Refuse a flaw that a forecast from `start` on would use, and give the warnings.

        `length` is that of the window, or None if it reaches back to the first period.
        """

    @abstractmethod
    def replay(self, options: RiskOptions, count: int | None = None) -> Replay:
        """Today's holdings under the moves of the latest periods, or of all."""

    @abstractmethod
    def stressed(self, options: RiskOptions, ends: range, periods: range) -> Iterator[FloatArray]:
        """The holdings at each of `ends`, a row each, under some periods of the whole `replay`."""

    @abstractmethod
    def last_move(self) -> np.datetime64 | None:
        """The last day on which a price moved. None for P&L and for cash, which may well rest."""

    def decay(self, horizon: int) -> float:
        """What today's options lose over so many weekdays if no market moves."""
        return 0.0

    def has_died(self, count: int) -> bool:
        """Whether so many of its latest outcomes are all zero. A book's series speak for it."""
        return False

    def shortfall(self) -> Diagnostic | None:
        """Why no gate may pass on today's figure, if that leaves out too much of the risk."""
        return None

    def past_shortfalls(self) -> list[tuple[int, Diagnostic]]:
        """The same for earlier holdings, each with the end at which they stop."""
        return []

    @property
    def scenario_dates(self) -> DateArray | None:
        """The days whose moves today's holdings are put through."""
        return self.dates

    def net_values(self, ends: range) -> FloatArray:
        """What it is worth on each of these evenings; NaN if nothing says."""
        return np.full(len(ends), np.nan)

    def at_risk(self) -> BoolArray:
        """Whether anything that can move is held over each period."""
        return np.ones(len(self), dtype=bool)

    def at_risk_today(self) -> bool:
        """The same for the period to come."""
        return True

    def day(self, position: int) -> str | None:
        """The ISO day of a period, or None if the series is undated."""
        return None if self.dates is None or not len(self) else iso_day(self.dates[position])

    def when(self, position: int) -> str:
        """The day of a period, or else its number, for a message."""
        return self.day(position) or f"period {position + 1}"

    def share(self, amount: float | None) -> float | None:
        """An amount as a share of the net value, if there is one."""
        return amount / self.net_value if amount is not None and self.net_value else None

    def in_money(self, loss: float | None, options: RiskOptions) -> float | None:
        """A log loss as the money lost on --value."""
        return None if self.kind.is_amount else in_money(loss, options.value, options.side)
