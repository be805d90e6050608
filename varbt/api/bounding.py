"""Confidence intervals for the next period's VaR."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from varbt.api.latest import Answer, answers, scalars
from varbt.api.settings import Level, probability
from varbt.api.study import Study
from varbt.data.returns import Returns
from varbt.distributions import Empirical
from varbt.errors import MethodError
from varbt.intervals import DEFAULTS, INTERVALS, IntervalMethod
from varbt.methods import resolve
from varbt.plain import plain
from varbt.results import Document, Interval
from varbt.rolling.forecast import SQUARE_ROOT_RULE, as_method_error, scaled_periods
from varbt.validation import TestResult, clustering_test, runs_test
from varbt.windows import Windows

_ENDS = ("estimate", "lower", "upper")
_DEPENDENCE = {
    "runs": "the runs test finds that the returns' signs are not independent",
    "clustering": "the clustering test finds that volatility comes in spells",
}
_ADVICE = "block-bootstrap and garch-bootstrap allow for dependence"


def run_interval(study: Study, data: Any, confidence: Level) -> Document[Interval]:
    """Read `data` into the study, and bound every series' VaR."""
    confidence = probability(confidence, "--confidence")
    methods = resolve(study.settings.methods or DEFAULTS, INTERVALS, DEFAULTS)
    study.load(data)
    assuming = {
        each.spec for each in methods if not getattr(each.model, "allows_dependence", False)
    }
    compute = partial(_bound, study.settings.distinct_levels, confidence)
    results = []
    for returns, length, rows in answers(study, methods, compute):
        tests = _test_independence(returns, length) if length else {}
        for row in rows:
            if "error" not in row:
                row["notes"] += _remarks(study, returns, tests, row["method"] in assuming)
            row |= {f"{name}_value": study.in_money(row.get(name)) for name in _ENDS}
            results.append(Interval(**row, confidence=confidence, tests=tests))
    return study.document("interval", methods, results, {"confidence": confidence})


def _test_independence(returns: Returns, length: int) -> dict[str, TestResult]:
    window = returns.values[-length:]
    return {"runs": runs_test(window), "clustering": clustering_test(window)}


def _remarks(
    study: Study, returns: Returns, tests: dict[str, TestResult], assumes_independence: bool
) -> tuple[str, ...]:
    notes = tuple(f"{name}: {test.note}" for name, test in tests.items() if test.note)
    rejected = [name for name, test in tests.items() if test.reject]
    if not (rejected and assumes_independence):
        return notes
    for name in rejected:
        p_value = tests[name].p_value or 0
        size = "< 0.001" if p_value < 0.001 else f"= {p_value:.2g}"
        study.warn(
            f"{returns.name}: {_DEPENDENCE[name]} (p {size}), so intervals "
            f"that assume independent returns may be too narrow. {_ADVICE}."
        )
    return (*notes, f"it assumes independent returns, and these are not; {_ADVICE}")


def _bound(
    levels: Sequence[float], confidence: float, method: IntervalMethod, window: Windows
) -> list[Answer]:
    found = []
    for level in levels:
        try:
            with as_method_error():
                found.append(_at_level(method, window, level, confidence))
        except MethodError as error:
            found.append(Answer({"error": str(error)}))
    return found


def _at_level(method: IntervalMethod, window: Windows, level: float, confidence: float) -> Answer:
    periods = scaled_periods(method, window.horizon)
    if periods > 1:
        window = replace(window, horizon=1)
    bounds = method.bounds(window, level, confidence)
    if bounds.estimate is None:
        bounds = replace(bounds, estimate=Empirical(window).var(level)[0])
    if periods > 1:
        # The exact coverage is that of the one-period VaR alone.
        bounds = replace(bounds, coverage=None, notes=(*bounds.notes, SQUARE_ROOT_RULE))
    ends = {name: getattr(bounds, name) for name in _ENDS}
    if not all(end is None or math.isfinite(end) for end in ends.values()):
        raise MethodError("its interval is not finite.")
    notes = [note for note in bounds.notes if np.any(note.where)]
    fields = {
        **{name: end and plain(end * math.sqrt(periods)) for name, end in plain(ends).items()},
        "coverage": plain(bounds.coverage),
        "parameters": scalars(bounds.parameters),
        "notes": tuple(dict.fromkeys(note.text for note in notes)),
    }
    return Answer(fields, [note.text for note in notes if note.warning])
