"""A backtest's figures in money, for a position that is worth the same at each period's start."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.plain_values import plain
from varbt.core.results import Backtest, Daily
from varbt.core.vocabulary import Side
from varbt.marketdata.returns import money_lost
from varbt.validation.record import Record


def with_money(
    row: Backtest, daily: Daily, record: Record, value: float, side: Side
) -> tuple[Backtest, Daily]:
    """The result and its forecasts, with their fields in money. The result's cover all offsets."""

    def worth(losses: FloatArray) -> FloatArray:
        # An infinite ES stays so, as in an estimate, though a long position can lose only itself.
        return np.where(np.isinf(losses), losses, money_lost(losses, value, side))

    with np.errstate(over="ignore", invalid="ignore"):
        return with_totals(row, record, worth), replace(
            daily,
            loss_value=worth(daily.losses),
            var_value=worth(daily.var),
            es_value=None if daily.es is None else worth(daily.es),
        )


def with_totals(
    row: Backtest, record: Record, worth: Callable[[FloatArray], FloatArray] = np.asarray
) -> Backtest:
    """The result with its fields in money. A book's losses are their own `worth`."""
    known = record.complete
    given_es = np.zeros(0) if known.es is None else known.es[~np.isnan(known.es)]
    losses, var = worth(known.losses), worth(known.var)
    return replace(
        row,
        mean_var_value=plain(var.mean()),
        mean_es_value=plain(worth(given_es).mean()) if len(given_es) else None,
        worst_loss_value=plain(losses.max()),
        excess_value=plain(np.sum(losses - var, where=known.breaches) / len(record.offsets)),
    )
