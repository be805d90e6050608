"""Running methods on the window that ends each series, as `estimate` and `interval` do."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from varbt.core.command_options import RiskOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import MethodError, VarbtError
from varbt.core.method_specs import Method
from varbt.core.plain_values import plain
from varbt.core.run import Run
from varbt.core.windows import Windows
from varbt.portfolio.profits import Profits
from varbt.portfolio.scenarios import Scenarios
from varbt.rolling.forecasting import as_method_error
from varbt.rolling.schedule import TooShort, latest_length, plan_each
from varbt.rolling.workers import run_tasks

T = TypeVar("T")


@dataclass(frozen=True)
class Answer:
    """The fields of a result that a method fills in, and those of its notes that are warnings."""

    fields: Mapping[str, Any]
    warnings: Sequence[Diagnostic] = ()


Compute = Callable[[T, Windows], list[Answer]]
"""One method's answer at each level."""


def answers(
    run: Run[RiskOptions],
    series: Sequence[Profits],
    methods: Sequence[Method[T]],
    compute: Compute[T],
) -> Iterator[tuple[Profits, list[dict[str, Any]]]]:
    """For each series, the fields of each result, errors included."""
    options, levels = run.options, run.options.distinct_levels
    lengths = plan_each(run, series, partial(latest_length, run))
    ready = [(each, n) for each, n in zip(series, lengths, strict=True) if isinstance(n, int)]
    answer = partial(_answer, compute, [method.model for method in methods], len(levels))
    tasks = (
        partial(answer, profits.scenarios(options)[-length:], options.horizon, options.seed)
        for profits, length in ready
    )
    found = iter(list(run_tasks(run, tasks, len(ready), "Estimating")))

    for profits, plan in zip(series, lengths, strict=True):
        if isinstance(plan, TooShort):
            length, outcomes = None, [_failed(plan, len(levels))] * len(methods)
        else:
            length, outcomes = plan, next(found)
        rows = []
        for method, outcome in zip(methods, outcomes, strict=True):
            for level, each in zip(levels, outcome, strict=True):
                who = {"series": profits.name, "method": method.spec}
                run.warn(
                    *(
                        Diagnostic("frame.at-level", **who, level=level, cause=note)
                        for note in each.warnings
                    )
                )
                if length and "error" in each.fields:
                    run.warn(
                        Diagnostic("frame.could-not-compute", **who, cause=each.fields["error"])
                    )
                head = {"series": profits.name, "method": method.spec, "level": level}
                head |= {"horizon": options.horizon, "window": length, "as_of": profits.day(-1)}
                rows.append(head | dict(each.fields))
        yield profits, rows


def scalars(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters of a batch of one, as plain values. A Python list stays a list."""
    return {
        name: plain(value.ravel()[0] if hasattr(value, "ravel") else value)
        for name, value in parameters.items()
    }


def _answer(
    compute: Compute[T],
    models: Sequence[T],
    levels: int,
    history: Scenarios,
    horizon: int,
    seed: int,
) -> list[list[Answer]]:
    window = history.latest(len(history), horizon, seed)
    outcomes = []
    for model in models:
        try:
            with as_method_error():
                outcomes.append(compute(model, window))
        except MethodError as error:
            outcomes.append(_failed(error, levels))
    return outcomes


def _failed(error: VarbtError, levels: int) -> list[Answer]:
    return [Answer({"error": error.diagnostic})] * levels
