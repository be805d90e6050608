"""The next period's VaR and ES."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from varbt.api.latest import Answer, answers, scalars
from varbt.api.study import Study
from varbt.estimators import DEFAULTS, ESTIMATORS, Estimator
from varbt.methods import Method, resolve
from varbt.plain import plain
from varbt.results import Contribution, Document, Estimate
from varbt.rolling.forecast import predict, read_off, scaled_periods
from varbt.windows import Members, Windows


def run_estimate(study: Study, data: Any) -> Document[Estimate]:
    """Read `data` into the study, and estimate every series."""
    methods = resolve(study.settings.methods or DEFAULTS, ESTIMATORS, DEFAULTS)
    study.load(data)
    return study.document("estimate", methods, estimates(study, methods), {})


def estimates(study: Study, methods: Sequence[Method[Estimator]]) -> list[Estimate]:
    """The results for the series of a study."""
    results = []
    compute = partial(_estimate, study.settings.distinct_levels)
    for returns, _, rows in answers(study, methods, compute):
        for row in rows:
            if row.get("contributions") is not None:
                row["contributions"] = dict(zip(returns.weights, row["contributions"], strict=True))
            row |= {f"{name}_value": study.in_money(row.get(name)) for name in ("var", "es")}
            results.append(Estimate(**row))
    return results


def _estimate(levels: Sequence[float], estimator: Estimator, window: Windows) -> list[Answer]:
    distribution = predict(estimator, window)
    found = []
    for level in levels:
        figures = read_off(distribution, level, 1)
        fields = {
            "var": plain(figures.var[0]),
            "es": plain(figures.es[0]),
            "parameters": scalars(distribution.parameters),
            "notes": tuple(figures.notes),
        }
        if window.members is not None:
            fields["contributions"] = _contributions(estimator, window, window.members, level)
            if fields["contributions"] is None:
                fields["notes"] += ("this method gives no contributions",)
        found.append(Answer(fields, sorted(figures.warnings)))
    return found


def _contributions(
    estimator: Estimator, window: Windows, members: Members, level: float
) -> list[Contribution] | None:
    allocate = getattr(estimator, "contributions", None)
    parts = allocate(window, members, level) if allocate else None
    if parts is None:
        return None
    scale = np.sqrt(scaled_periods(estimator, window.horizon))
    return [Contribution(*plain(pair)) for pair in scale * np.transpose(parts)]
