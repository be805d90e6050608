"""The next period's VaR and ES."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from varbt.core.command_options import RiskOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import MethodError
from varbt.core.method_specs import Method
from varbt.core.plain_values import plain
from varbt.core.results import Before, Estimate
from varbt.core.run import Run
from varbt.core.windows import Windows
from varbt.estimators import Estimator
from varbt.portfolio.profits import Profits
from varbt.risk.contributions import with_contributions
from varbt.rolling.curvature import curvature_of
from varbt.rolling.forecasting import predict, read_off
from varbt.rolling.next_period import Answer, answers, scalars

_MOST_DECAY = 0.1
"""Of the VaR."""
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
        if not options.theta and profits.whole is None:
            run.warn(*_decay_warning(profits.decay(options.horizon), found))
        if contributions:
            found = with_contributions(run, profits.scenarios(options), methods, found)
        results += found
    return results


def with_before(
    options: RiskOptions,
    series: Sequence[Profits],
    methods: Sequence[Method[Estimator]],
    rows: Sequence[Estimate],
) -> list[Estimate]:
    """Each with its figures without the trades. A desk that they open had no risk."""
    earlier = [each.before for each in series if each.before is not None]
    found = estimates(Run(options), earlier, methods, contributions=False)
    before = {(e.series, e.method, e.level): Before(e.var, e.es) for e in found}
    nothing = Before(0.0, 0.0)
    return [replace(e, before=before.get((e.series, e.method, e.level), nothing)) for e in rows]


def _estimate(levels: Sequence[float], estimator: Estimator, window: Windows) -> list[Answer]:
    distribution = predict(estimator, window)
    driftless = None
    if window.horizon > 1 and not window.zero_mean:
        with suppress(MethodError):
            driftless = predict(estimator, window.shared("driftless", lambda: _driftless(window)))
    found = []
    for level in levels:
        figures = read_off(distribution, level, 1)
        fields: dict[str, Any] = {
            "var": plain(figures.var[0]),
            "es": plain(figures.es[0]),
            "parameters": scalars(distribution.parameters),
            "notes": tuple(figures.notes),
        }
        if curvature := curvature_of(window):
            factor = fields["parameters"]["curvature"] = plain(curvature.at(level)[0])
            fields["notes"] = tuple(
                Diagnostic("method.curvature-of", factor=factor)
                if e.code == "method.curvature"
                else e
                for e in figures.notes
            )
        warnings = sorted(figures.warnings)
        if driftless is not None:
            warnings += _drift_warning(figures.var[0], np.ravel(driftless.var(level))[0])
        found.append(Answer(fields, warnings))
    return found


def _decay_warning(decay: float, rows: Sequence[Estimate]) -> list[Diagnostic]:
    least = min((abs(each.var) for each in rows if each.var is not None), default=np.inf)
    return (
        [Diagnostic("book.decay-left-out", decay=decay)]
        if decay > max(_MOST_DECAY * least, 0.5)
        else []
    )


def _driftless(window: Windows) -> Windows:
    sample = window.overlapping
    overlapping = None if sample is None else lambda: replace(sample(), zero_mean=True)
    return replace(window, zero_mean=True, overlapping=overlapping)


def _drift_warning(var: float, driftless: float) -> list[Diagnostic]:
    if not abs(var - driftless) > _MOST_DRIFT * abs(driftless) > 0:
        return []
    moves = "lowers" if var < driftless else "raises"
    return [Diagnostic("method.drift", moves=moves, change=abs(var / driftless - 1))]
