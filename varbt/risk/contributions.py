"""Where an estimate comes from: each part's contribution, its VaR alone, and the VaR without it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from varbt.core.arrays import FloatArray, IntArray
from varbt.core.command_options import RiskOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import INTERNAL_ERROR, MethodError
from varbt.core.method_specs import Method
from varbt.core.plain_values import plain
from varbt.core.results import Contribution, Estimate, RiskClass
from varbt.core.run import Run
from varbt.core.windows import Windows
from varbt.estimators import Estimator
from varbt.portfolio.parts import Parts
from varbt.portfolio.scenarios import Scenarios
from varbt.risk.allocation import Allocation, by_covariance, by_scenarios, within_alone
from varbt.rolling.forecasting import as_method_error, predict, read_off
from varbt.rolling.workers import run_tasks


class _Figures(NamedTuple):
    """Some windows' figures, and how many of them another model stood in for."""

    risk: FloatArray
    """The VaR and the ES, of shape (2, levels, windows)."""
    fallbacks: int = 0
    fault: Diagnostic | None = None


def with_contributions(
    run: Run[RiskOptions],
    history: Scenarios,
    methods: Sequence[Method[Estimator]],
    rows: Sequence[Estimate],
) -> list[Estimate]:
    """One series' estimates, with contributions if it has parts, and a book's by class of risk."""
    options, done = run.options, [row for row in rows if row.error is None]
    if not done or not isinstance(length := done[0].window, int):
        return list(rows)
    overlap = history.overlap and 1 < options.horizon < length
    parts = history.parts(length, options.horizon if overlap else 1)
    if parts is None or not parts.names:
        return list(rows)
    models = {each.spec: each.model for each in methods if any(e.method == each.spec for e in done)}
    like = Windows(np.empty((0, 0)), options.horizon, options.seed, zero_mean=history.zero_mean)
    daily = history.parts(length, 1) if overlap else None
    by_key = {(each.method, each.level): each for each in done}
    found = _split(run, parts, daily, like, models, by_key)
    if classes := history.classes(length, options.horizon if overlap else 1):
        if len(classes.names) <= 2 and not classes.losses(range(1, 2)).any():
            split = {key: _in_one_class(row, classes.names) for key, row in by_key.items()}
        else:
            daily = history.classes(length, 1) if overlap else None
            split = _split(run, classes, daily, like, models, by_key, with_rest=False)
        found = {key: _with_classes(row, split[key]) for key, row in found.items()}
    return [found.get((row.method, row.level), row) for row in rows]


def _in_one_class(row: Estimate, names: Sequence[str]) -> Estimate:
    whole, nothing = Contribution(row.var or 0.0, row.es, row.var), Contribution(0.0, 0.0, 0.0)
    return replace(row, contributions=dict(zip(names, (whole, nothing), strict=False)))


def _with_classes(row: Estimate, split: Estimate) -> Estimate:
    faults = (each for each in split.coded_notes if each.code == INTERNAL_ERROR)
    classes = {k: RiskClass(e.var, e.es, e.alone) for k, e in (split.contributions or {}).items()}
    notes = tuple(dict.fromkeys((*row.notes, *faults)))
    return replace(row, risk_classes=classes or None, notes=notes)


def _split(
    run: Run[RiskOptions],
    parts: Parts,
    daily: Parts | None,
    like: Windows,
    models: Mapping[str, Estimator],
    rows: Mapping[tuple[str, float], Estimate],
    with_rest: bool = True,
) -> dict[tuple[str, float], Estimate]:
    """`daily` is given where `parts` holds overlapping losses over the horizon."""
    levels, blocks = run.options.distinct_levels, parts.blocks()
    tasks = (
        partial(_apart, parts, daily, some, like, list(models.values()), levels, with_rest)
        for some in blocks
    )
    by_block = list(run_tasks(run, tasks, len(blocks), "Finding contributions"))

    @cache
    def allocations(
        closed_form: bool, rescaled: bool
    ) -> Sequence[tuple[Allocation, Allocation] | None]:
        if closed_form:
            periods = 0 if like.zero_mean else 1 if daily else like.horizon
            return [(by_covariance(parts, periods),) * 2] * len(levels)
        return by_scenarios(parts, levels, rescaled=rescaled, centred=like.zero_mean)

    found = {}
    for (number, (spec, model)), (place, level) in product(
        enumerate(models.items()), enumerate(levels)
    ):
        row = rows[spec, level]
        rules = allocations(
            *(getattr(model, flag, False) for flag in ("matches_variance", "follows_volatility"))
        )[place]
        if rules is None:
            note = Diagnostic("method.no-contributions")
            found[spec, level] = replace(row, notes=(*row.notes, note))
            continue
        figures = [each[number] for each in by_block]
        alone, without = (np.hstack([pair[i].risk[:, place] for pair in figures]) for i in (0, 1))
        notes = list(row.notes)
        if np.isnan(alone[0] + without[0]).any():
            notes.append(Diagnostic("method.parts-without-figure"))
        if fault := max(
            (each.fault for pair in figures for each in pair if each.fault), default=None
        ):
            notes.append(Diagnostic("frame.contributions-failed", cause=fault))
        if any(each.fallbacks for pair in figures for each in pair):
            notes.append(Diagnostic("method.parts-with-fallback"))
        found[spec, level] = replace(
            row, notes=tuple(notes), contributions=_entries(row, parts.names, rules, alone, without)
        )
    return found


def _entries(
    row: Estimate,
    names: Sequence[str],
    rules: tuple[Allocation, Allocation],
    alone: FloatArray,
    without: FloatArray,
) -> dict[str, Contribution]:
    """In money they keep their proportions, and so still sum to the whole."""
    var, es = (
        within_alone(rule.of(np.nan if f is None else f), most)
        for rule, f, most in zip(rules, (row.var, row.es), alone, strict=True)
    )
    in_money = [
        each * (np.nan if money is None else money / figure if figure else 0.0)
        for each, figure, money in ((var, row.var, row.var_value), (es, row.es, row.es_value))
    ]
    table = np.array([var, es, alone[0], without[0], *in_money]).T
    return {name: Contribution(*each) for name, each in zip(names, plain(table), strict=True)}


def _apart(
    parts: Parts,
    daily: Parts | None,
    some: range,
    like: Windows,
    models: Sequence[Estimator],
    levels: Sequence[float],
    with_rest: bool,
) -> list[tuple[_Figures, _Figures]]:
    """Each model's figures for these parts alone, and for the rest without each."""

    def apart(of: Parts, horizon: int) -> list[Windows]:
        settings = partial(replace, horizon=horizon, seed=like.seed, zero_mean=like.zero_mean)
        return [settings(each) for each in of.apart(some)]

    both = apart(daily or parts, like.horizon)
    alone, without = map(_with_overlap, both, apart(parts, 1)) if daily else both
    own = [_figures(each, alone, levels) for each in models]
    rest = [_figures(each, without, levels) for each in models] if with_rest else own
    return list(zip(own, rest, strict=True))


def _with_overlap(windows: Windows, overlapping: Windows) -> Windows:
    return replace(windows, overlapping=lambda: overlapping)


def _only(windows: Windows, rows: IntArray) -> Windows:
    some, overlapping = windows.only(rows), windows.overlapping
    return some if overlapping is None else _with_overlap(some, overlapping().only(rows))


def _figures(model: Estimator, windows: Windows, levels: Sequence[float]) -> _Figures:
    """A part that never moves has no risk. A failure on one costs only its own figure."""
    moving = np.flatnonzero(windows.extreme > 0)
    risk = np.zeros((2, len(levels), windows.count))
    if not len(moving):
        return _Figures(risk)
    if len(moving) < windows.count:
        risk[..., moving], fallbacks, fault = _figures(
            model, windows.shared("moving", lambda: _only(windows, moving)), levels
        )
        return _Figures(risk, fallbacks, fault)
    try:
        with as_method_error():
            distribution = predict(model, windows)
            found = [read_off(distribution, level, windows.count) for level in levels]
        risk = np.array([[each.var for each in found], [each.es for each in found]])
        return _Figures(risk, sum(int(each.fallbacks.sum()) for each in found))
    except MethodError as error:
        if error.diagnostic.code == INTERNAL_ERROR:
            return _Figures(risk * np.nan, fault=error.diagnostic)
        if windows.count == 1:
            return _Figures(risk * np.nan)
    halves = [_figures(model, _only(windows, each), levels) for each in np.array_split(moving, 2)]
    parts, counts, faults = zip(*halves, strict=True)
    return _Figures(np.dstack(parts), sum(counts), max(filter(None, faults), default=None))
