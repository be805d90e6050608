"""What a report shows beside the results: the latest window, and the next period's figures."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from operator import attrgetter
from typing import Any

import numpy as np

from varbt.core.arrays import DateArray, FloatArray
from varbt.core.command_options import RiskOptions
from varbt.core.errors import InputError
from varbt.core.method_specs import ESTIMATORS, Method, resolve
from varbt.core.progress import tracked
from varbt.core.results import Document, Estimate, LatestWindow, ScenarioDay
from varbt.core.run import Run
from varbt.estimators import Estimator
from varbt.portfolio.parts import Parts
from varbt.portfolio.profits import Profits
from varbt.reading import iso_day
from varbt.risk.estimates import estimates

_CURVE_POINTS = 25
_WORST_DAYS = 10
_BESIDE_INTERVALS = ("historical", "normal", "pot")


def latest_windows(
    options: RiskOptions, series: Sequence[Profits], document: Document[Any]
) -> dict[str, LatestWindow]:
    """The latest window of each series that has a result."""
    specs = _BESIDE_INTERVALS if document.command == "interval" else document.settings["methods"]
    methods = resolve(specs, ESTIMATORS)
    windows = {
        row.series: row.window for row in document.results if row.error is None and row.window
    }
    levels = tuple(document.settings["levels"])
    by_series = {name: list(rows) for name, rows in groupby(document.results, attrgetter("series"))}
    found = {}
    for profits in tracked(series, len(series), "Preparing the report"):
        if (window := windows.pop(profits.name, None)) is None:
            continue
        same = replace(options, window=window, levels=levels, scheduler=None)
        asked = by_series[profits.name] if document.command == "estimate" else None
        try:
            found[profits.name] = _latest_window(same, profits, methods, asked)
        except InputError as error:
            # A book's last holdings, which no backtest has used, may lack history. Its desks too.
            none = np.empty(0)
            found[profits.name] = LatestWindow(
                dates=None,
                losses=none,
                estimates=(),
                levels=none,
                curves={},
                error=error.diagnostic,
            )
            if any(each.whole is profits for each in series):
                break
    return found


def _latest_window(
    options: RiskOptions,
    profits: Profits,
    methods: Sequence[Method[Estimator]],
    asked: Sequence[Estimate] | None,
) -> LatestWindow:
    length = options.window if isinstance(options.window, int) else len(profits)
    beyond = min(1 / length, 1 - max(options.levels))
    curve = np.unique(1 - np.geomspace(0.2, min(beyond, 0.1), _CURVE_POINTS))
    one_period = replace(options, levels=tuple(curve.tolist()), horizon=1)
    along = estimates(Run(one_period), [profits], methods, contributions=False)
    history, dates = profits.scenarios(options), profits.scenario_dates
    losses = history.latest(length).losses[0]
    dates = None if dates is None else dates[-len(losses) :]
    parts = None if profits.whole is not None else history.parts(length, 1)
    return LatestWindow(
        dates=dates,
        losses=losses,
        estimates=tuple(asked or estimates(Run(options), [profits], methods, contributions=False)),
        levels=curve,
        curves={
            method.spec: np.array([row.var for row in rows])
            for method in methods
            if (rows := [row for row in along if row.method == method.spec and not row.error])
        },
        worst_days=_worst_days(losses, dates, parts) if parts and parts.names else (),
    )


def _worst_days(
    losses: FloatArray, dates: DateArray | None, parts: Parts
) -> tuple[ScenarioDay, ...]:
    worst = np.argsort(-losses, kind="stable")[:_WORST_DAYS]
    by_part = np.concatenate([parts.losses(some)[:, worst] for some in parts.blocks()])
    return tuple(
        ScenarioDay(
            None if dates is None else iso_day(dates[day]),
            dict(zip(parts.names, each, strict=True)),
        )
        for day, each in zip(worst, by_part.T.tolist(), strict=True)
    )
