"""What a report shows beside the results: the latest window, and the next period's figures."""

from dataclasses import replace
from itertools import groupby
from operator import attrgetter
from typing import Any

import numpy as np

from varbt.api.estimating import estimates
from varbt.api.study import Study
from varbt.estimators import DEFAULTS, ESTIMATORS
from varbt.methods import resolve
from varbt.results import Document, Outlook

_CURVE_POINTS = 25
_BESIDE_INTERVALS = ("historical", "normal", "pot")


def outlooks(study: Study, document: Document[Any]) -> dict[str, Outlook]:
    """An outlook for each series that has a result, from the study that made the document."""
    specs = _BESIDE_INTERVALS if document.command == "interval" else document.settings["methods"]
    methods = resolve(specs, ESTIMATORS, DEFAULTS)
    windows = {
        row.series: row.window for row in document.results if row.error is None and row.window
    }
    levels = tuple(document.settings["levels"])
    by_series = {name: list(rows) for name, rows in groupby(document.results, attrgetter("series"))}
    found = {}
    for returns in study.series:
        window = windows.pop(returns.name, None)
        if window is None:
            continue
        length = len(returns) if window == "all" else window
        beyond = min(1 / length, 1 - max(levels))
        curve = np.unique(1 - np.geomspace(0.2, min(beyond, 0.1), _CURVE_POINTS))
        settings = replace(study.settings, window=window, levels=levels, scheduler=None)
        one_period = replace(settings, levels=tuple(curve.tolist()), horizon=1)
        along = estimates(Study(one_period, series=[returns]), methods)
        if document.command == "estimate":
            asked = by_series[returns.name]
        else:
            asked = estimates(Study(settings, series=[returns]), methods)
        found[returns.name] = Outlook(
            dates=None if returns.dates is None else returns.dates[-length:],
            losses=study.history(returns).losses[-length:],
            estimates=tuple(asked),
            levels=curve,
            curves={
                method.spec: np.array([row.var for row in rows])
                for method in methods
                if (rows := [row for row in along if row.method == method.spec and not row.error])
            },
        )
    return found
