"""Which periods of a series a backtest forecasts, and from how long a window."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from varbt.api.study import Study, TooShort, has_so_many
from varbt.data.returns import Returns
from varbt.errors import InputError
from varbt.vocabulary import Defaults

SHORT_WINDOW = 250
_FEWEST_DAYS = 100
"""Without --window, a backtest has at least this many days to test."""


@dataclass(frozen=True)
class Schedule:
    """`starts` holds the position of the first return of each period that is forecast."""

    starts: range
    length: int | None
    """The window's length: None if it grows, and 0 if there are only own forecasts."""
    left_over: int
    """Returns at the end that do not fill a period."""

    @property
    def window(self) -> int | str | None:
        """The window as results show it."""
        return "all" if self.length is None else self.length or None


def schedule(
    study: Study, returns: Returns, start: dt.date | None, last: int | None, fitted: bool
) -> Schedule:
    """The periods to forecast. If no method is `fitted`, none needs a window before it."""
    length = _length(study, returns) if fitted else 0
    horizon, found = study.settings.horizon, len(returns)
    first = SHORT_WINDOW if length is None else length
    if found < first + horizon:
        way_out = "Use a smaller --window." if found > horizon + 1 else "Give it more rows."
        before = f" after a window of {first}" if first else ""
        raise TooShort(
            f"{has_so_many(returns)}, and a forecast{before} needs {first + horizon}. {way_out}"
        )
    if start is not None:
        first = _position(returns, start, first, found - horizon)
    starts = range(first, found - horizon + 1, horizon)
    if last is not None:
        if last > len(starts):
            raise TooShort(
                f"{has_so_many(returns)}, which leaves {len(starts)} periods to forecast, and "
                f"--last asks for {last}. Lower it{', or the --window' if fitted else ''}."
            )
        starts = starts[-last:]
    study.warn(*returns.check_from(0 if length is None else starts[0] - length))
    return Schedule(starts, length, found - starts[-1] - horizon)


def _length(study: Study, returns: Returns) -> int | None:
    asked, found = study.settings.window, len(returns)
    if asked is not None:
        return None if asked == "all" else asked
    if found >= Defaults.WINDOW + SHORT_WINDOW:
        return Defaults.WINDOW
    if found < SHORT_WINDOW + _FEWEST_DAYS:
        raise TooShort(
            f"{has_so_many(returns)}, and a backtest needs {SHORT_WINDOW + _FEWEST_DAYS}. "
            "Give it more rows, or choose a small --window."
        )
    study.warn(
        f"{has_so_many(returns)}, too few to test the usual window of {Defaults.WINDOW}: "
        f"the window is {SHORT_WINDOW}."
    )
    return SHORT_WINDOW


def _position(returns: Returns, start: dt.date, earliest: int, latest: int) -> int:
    if returns.dates is None:
        raise InputError(f"--start needs dates, and {returns.name} has none. Use --last.")
    position = int(np.searchsorted(returns.dates.astype("datetime64[D]"), np.datetime64(start)))
    if not earliest <= position <= latest:
        window = f" Earlier days lack a full window of {earliest}." if position < earliest else ""
        raise TooShort(
            f"--start {start} is out of range for {returns.name}, whose returns run from "
            f"{returns.day(0)} to {returns.day(-1)}: forecasts can start from "
            f"{returns.day(earliest)} to {returns.day(latest)}.{window}"
        )
    return position
