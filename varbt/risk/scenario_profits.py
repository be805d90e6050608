"""The latest window of a book, as a table of days by position."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from varbt.core.command_options import RiskOptions
from varbt.core.errors import InputError
from varbt.core.results import Document, Estimate
from varbt.portfolio.book_parts import PositionParts
from varbt.portfolio.book_profits import BookProfits
from varbt.portfolio.profits import Profits
from varbt.portfolio.revaluation import Revaluation

if TYPE_CHECKING:
    import pandas as pd


def scenario_profits(
    options: RiskOptions, book: Profits, document: Document[Estimate]
) -> pd.DataFrame:
    """What each of today's positions gains under each day's moves, whatever --by is."""
    import pandas as pd

    length = document.results[0].window
    if not isinstance(book, BookProfits) or not isinstance(length, int):
        raise InputError.of("usage.no-scenario-profits")
    latest, evening = book.portfolios[-1], book.scenarios(options).last_evening(length, 1)
    held = Revaluation.of(latest.positions, book.history, latest.days, by_label=False)
    parts = PositionParts(held.parts, replace(evening, held=held))
    losses = np.concatenate([parts.losses(some) for some in parts.blocks()])
    days = pd.DatetimeIndex(book.scenario_dates[-length:], name="date")
    return pd.DataFrame(0.0 - losses.T, days, pd.Index(held.parts, name="position"))
