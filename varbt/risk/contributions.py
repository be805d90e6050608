"""Where an estimate comes from: each part's contribution, its VaR alone, and the VaR without it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.command_options import RiskOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import INTERNAL_ERROR, MethodError
from varbt.core.method_specs import Method
from varbt.core.plain_values import plain
from varbt.core.results import Contribution, Estimate
from varbt.core.run import Run
from varbt.core.windows import Windows
from varbt.estimators import Estimator
from varbt.portfolio.parts import Parts
from varbt.portfolio.scenarios import Scenarios
from varbt.risk.allocation import Allocation, by_covariance, by_scenarios
from varbt.rolling.forecasting import as_method_error, predict, read_off, takes_overlap
from varbt.rolling.workers import run_tasks


class _Figures(NamedTuple):
    """The VaR of some windows at each level, and how many of them another model stood in for."""

    var: FloatArray
    fallbacks: int = 0
    fault: Diagnostic | None = None


def with_contributions(
    run: Run[RiskOptions],
    history: Scenarios,
    methods: Sequence[Method[Estimator]],
    rows: Sequence[Estimate],
) -> list[Estimate]:
    """One series' estimates, with contributions if it has parts."""
    options, done = run.options, [row for row in rows if row.error is None]
    if not done or not isinstance(length := done[0].window, int):
        return list(rows)
    by_step: dict[int, dict[str, Estimator]] = {}
    for method in (each for each in methods if any(row.method == each.spec for row in done)):
        step = options.horizon if history.overlap and takes_overlap(method.model) else 1
        by_step.setdefault(step, {})[method.spec] = method.model
    found: dict[tuple[str, float], Estimate] = {}
    for step, models in by_step.items():
        if (parts := history.parts(length, step)) is not None and parts.names:
            like = Windows(
                np.empty((0, 0)), options.horizon // step, options.seed, zero_mean=history.zero_mean
            )
            found |= _split(run, parts, like, models, {(e.method, e.level): e for e in done})
    return [found.get((row.method, row.level), row) for row in rows]


def _split(
    run: Run[RiskOptions],
    parts: Parts,
    like: Windows,
    models: Mapping[str, Estimator],
    rows: Mapping[tuple[str, float], Estimate],
) -> dict[tuple[str, float], Estimate]:
    levels, blocks = run.options.distinct_levels, parts.blocks()
    tasks = (partial(_apart, parts, some, like, list(models.values()), levels) for some in blocks)
    by_block = list(run_tasks(run, tasks, len(blocks), "Finding contributions"))

    @cache
    def allocations(
        closed_form: bool, rescaled: bool
    ) -> Sequence[tuple[Allocation, Allocation] | None]:
        if closed_form:
            return [(by_covariance(parts, 0 if like.zero_mean else like.horizon),) * 2] * len(
                levels
            )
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
        alone, without = (np.concatenate([pair[i].var[place] for pair in figures]) for i in (0, 1))
        notes = list(row.notes)
        if np.isnan(alone + without).any():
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
        rule.of(np.nan if f is None else f)
        for rule, f in zip(rules, (row.var, row.es), strict=True)
    )
    in_money = [
        each * (np.nan if money is None else money / figure if figure else 0.0)
        for each, figure, money in ((var, row.var, row.var_value), (es, row.es, row.es_value))
    ]
    table = np.array([var, es, alone, without, *in_money]).T
    return {name: Contribution(*each) for name, each in zip(names, plain(table), strict=True)}


def _apart(
    parts: Parts, some: range, like: Windows, models: Sequence[Estimator], levels: Sequence[float]
) -> list[tuple[_Figures, _Figures]]:
    """Each model's figures for these parts alone, and for the rest without each."""
    alone, without = (
        replace(each, horizon=like.horizon, seed=like.seed, zero_mean=like.zero_mean)
        for each in parts.apart(some)
    )
    return [(_figures(each, alone, levels), _figures(each, without, levels)) for each in models]


def _figures(model: Estimator, windows: Windows, levels: Sequence[float]) -> _Figures:
    """A part that never moves has no risk. A failure on one costs only its own figure."""
    moving = np.flatnonzero(windows.extreme > 0)
    var = np.zeros((len(levels), windows.count))
    if not len(moving):
        return _Figures(var)
    if len(moving) < windows.count:
        var[:, moving], fallbacks, fault = _figures(
            model, windows.shared("moving", lambda: windows.only(moving)), levels
        )
        return _Figures(var, fallbacks, fault)
    try:
        with as_method_error():
            distribution = predict(model, windows)
            found = [read_off(distribution, level, windows.count) for level in levels]
        return _Figures(
            np.array([e.var for e in found]), sum(int(e.fallbacks.sum()) for e in found)
        )
    except MethodError as error:
        if error.diagnostic.code == INTERNAL_ERROR:
            return _Figures(var * np.nan, fault=error.diagnostic)
        if windows.count == 1:
            return _Figures(var * np.nan)
    halves = [_figures(model, windows.only(each), levels) for each in np.array_split(moving, 2)]
    parts, counts, faults = zip(*halves, strict=True)
    return _Figures(np.hstack(parts), sum(counts), max(filter(None, faults), default=None))
