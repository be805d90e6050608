"""Loss functions that score forecasts. Lower is better."""

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.vocabulary import LOSS_FUNCTIONS
from varbt.validation.forecasts import Forecasts


def quantile_losses(forecasts: Forecasts) -> FloatArray:
    """Each day's (loss - VaR)·(level - 1{no breach}), whose mean the true VaR minimises."""
    return (forecasts.losses - forecasts.var) * (forecasts.breaches - forecasts.rate)


def mean_losses(
    forecasts: Forecasts, sts_cost: float
) -> tuple[dict[str, float | None], list[Diagnostic]]:
    """The mean of each loss function over all days, and notes on those that have none."""
    excess = np.maximum(forecasts.losses - forecasts.var, 0)
    es, notes = forecasts.es, []
    with np.errstate(over="ignore"):
        daily = {
            "lopez": forecasts.breaches + excess**2,
            "sts": np.where(forecasts.breaches, excess**2, sts_cost * forecasts.var),
            "quantile": quantile_losses(forecasts),
        }
        if es is None or np.isnan(es).all():
            notes.append(Diagnostic("backtest.fz0-needs-es"))
        elif unusable := np.count_nonzero(np.isinf(es) | (es <= 0)):
            notes.append(Diagnostic("backtest.fz0-needs-positive-es", unusable=unusable))
        else:
            fz0 = (excess / forecasts.rate + forecasts.var) / es + np.log(es) - 1
            daily["fz0"] = fz0[~np.isnan(es)]
        means = {name: float(values.mean()) for name, values in daily.items()}

    losses: dict[str, float | None] = dict.fromkeys(LOSS_FUNCTIONS)
    for name, mean in means.items():
        if np.isfinite(mean):
            losses[name] = mean
        else:
            notes.append(Diagnostic("backtest.loss-overflow", name=name))
    return losses, notes
