"""Confidence intervals from the window that ends each series."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from varbt.core.command_options import IntervalOptions
from varbt.core.diagnostics import coded
from varbt.core.errors import MethodError
from varbt.core.method_specs import INTERVALS, Method, names_in, resolve
from varbt.core.plain_values import plain
from varbt.core.progress import tracked
from varbt.core.results import Interval
from varbt.core.run import Run
from varbt.core.vocabulary import Measure
from varbt.core.windows import Windows
from varbt.distributions import Empirical
from varbt.intervals import Bounds, IntervalMethod, Simulated, can_bound, target_of
from varbt.portfolio.profits import Profits
from varbt.rolling.curvature import Curvature, curvature_of
from varbt.rolling.forecasting import Sample, as_method_error, overlapping_note, sample_for
from varbt.rolling.next_period import Answer, answers, scalars

_ENDS = ("estimate", "lower", "upper")


def chosen_intervals(options: IntervalOptions) -> list[Method[IntervalMethod]]:
    """The methods asked for. The defaults, and `all`, are those that can bound the measure."""
    able = _able(options.measure)
    specs = options.methods or [name for name in INTERVALS.defaults if name in able]
    named = [each for spec in specs for each in (able if spec.lower() == "all" else [spec])]
    return resolve(named, INTERVALS)


def intervals(
    run: Run[IntervalOptions], series: Sequence[Profits], methods: Sequence[Method[IntervalMethod]]
) -> Iterator[tuple[Profits, list[Interval]]]:
    """Each series, with every method's intervals for it."""
    options = run.options
    compute = partial(_bound, options.distinct_levels, options.confidence, options.measure)
    targets = {method.spec: target_of(method.model) for method in methods}
    asked = {"confidence": options.confidence, "measure": options.measure.value}
    for profits, rows in answers(run, series, methods, compute):
        for row in rows:
            row |= asked | {"target": targets[row["method"]]}
            for name in _ENDS:
                row[f"{name}_value"] = profits.in_money(row.get(name), options)
        yield profits, [Interval(**row) for row in rows]


def _able(measure: Measure) -> list[str]:
    return [name for name in names_in(INTERVALS) if can_bound(INTERVALS.find(name), measure)]


def _bound(
    levels: Sequence[float],
    confidence: float,
    measure: Measure,
    method: IntervalMethod,
    window: Windows,
) -> list[Answer]:
    if not can_bound(method, measure):
        raise MethodError.of("interval.cannot-bound-es", able=_able(measure))
    if window.overlapping and getattr(method, "sums_periods", False):
        sample = Sample(window, 1, (overlapping_note(),))
    else:
        sample = sample_for(method, window)
    together = []
    if isinstance(method, Simulated):
        together = method.at_levels(sample.windows, levels, confidence, measure)
    alone = getattr(method, "bounds" if measure is Measure.VAR else "es_bounds")
    found = []
    for place, level in enumerate(tracked(levels, len(levels), "Bounding each level")):
        try:
            with as_method_error():
                bounds = together[place] if together else alone(sample.windows, level, confidence)
                found.append(_answer(bounds, sample, level, measure, curvature_of(window)))
        except MethodError as error:
            found.append(Answer({"error": error.diagnostic}))
    return found


def _answer(
    bounds: Bounds, sample: Sample, level: float, measure: Measure, curvature: Curvature | None
) -> Answer:
    ends = {name: getattr(bounds, name) for name in _ENDS}
    if bounds.estimate is None:
        ends["estimate"] = getattr(Empirical(sample.windows), measure)(level)[0]
    if not all(end is None or math.isfinite(end) for end in ends.values()):
        raise MethodError.of("interval.not-finite")
    # The exact coverage is that of independent one-period losses, as they stand.
    altered = sample.notes or sample.windows.zero_mean
    notes = [note for note in (*bounds.notes, *sample.notes) if np.any(note.where)]
    root, parameters = math.sqrt(sample.periods), scalars(bounds.parameters)
    if curvature:
        if math.isnan(factor := float(curvature.at(level)[0])):
            raise MethodError.of("interval.no-curvature")
        root, parameters["curvature"] = root * factor, factor
        notes += [note for note in curvature.notes_at(level) if np.any(note.where)]
    fields = {
        **{name: end and plain(end * root) for name, end in plain(ends).items()},
        "coverage": None if altered else plain(bounds.coverage),
        "parameters": parameters,
        "notes": tuple(dict.fromkeys(coded(note.text) for note in notes)),
    }
    return Answer(fields, [coded(note.text) for note in notes if note.warning])
