"""The next period's VaR and ES."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from varbt.core.command_options import RiskOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import MethodError
from varbt.core.method_specs import Method
from varbt.core.plain_values import plain
from varbt.core.results import Estimate
from varbt.core.run import Run
from varbt.core.windows import Windows
from varbt.estimators import Estimator
from varbt.portfolio.profits import Profits
from varbt.risk.contributions import with_contributions
from varbt.rolling.forecasting import predict, read_off
from varbt.rolling.next_period import Answer, answers, scalars

_MOST_DRIFT = 0.25
"""A mean that moves a VaR by a greater share gets a warning."""


def estimates(
    run: Run[RiskOptions],
    series: Sequence[Profits],
    methods: Sequence[Method[Estimator]],
    *,
    contributions: bool = True,
) -> list[Estimate]:
    """Each method's figures for each series."""
    options, results = run.options, []
    compute = partial(_estimate, options.distinct_levels)
    for profits, rows in answers(run, series, methods, compute):
        for row, name in product(rows, ("var", "es")):
            row[f"{name}_value"] = profits.in_money(row.get(name), options)
            row[f"{name}_share"] = profits.share(row.get(name))
        found = [Estimate(**row) for row in rows]
        if contributions:
            found = with_contributions(run, profits.scenarios(options), methods, found)
        results += found
    return results


def _estimate(levels: Sequence[float], estimator: Estimator, window: Windows) -> list[Answer]:
    distribution = predict(estimator, window)
    driftless = None
    if window.horizon > 1 and not window.zero_mean:
        with suppress(MethodError):
            driftless = predict(estimator, window.shared("driftless", lambda: _driftless(window)))
    found = []
    for level in levels:
        figures = read_off(distribution, level, 1)
        fields = {
            "var": plain(figures.var[0]),
            "es": plain(figures.es[0]),
            "parameters": scalars(distribution.parameters),
            "notes": tuple(figures.notes),
        }
        warnings = sorted(figures.warnings)
        if driftless is not None:
            warnings += _drift_warning(figures.var[0], np.ravel(driftless.var(level))[0])
        found.append(Answer(fields, warnings))
    return found


def _driftless(window: Windows) -> Windows:
    sample = window.overlapping
    overlapping = None if sample is None else lambda: replace(sample(), zero_mean=True)
    return replace(window, zero_mean=True, overlapping=overlapping)


def _drift_warning(var: float, driftless: float) -> list[Diagnostic]:
    if not abs(var - driftless) > _MOST_DRIFT * abs(driftless) > 0:
        return []
    moves = "lowers" if var < driftless else "raises"
    return [Diagnostic("method.drift", moves=moves, change=abs(var / driftless - 1))]
