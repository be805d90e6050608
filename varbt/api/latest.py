"""Running methods on the window that ends each series, as `estimate` and `interval` do."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from varbt.api.study import Study, TooShort
from varbt.data.returns import Returns
from varbt.errors import MethodError
from varbt.methods import Method
from varbt.plain import plain
from varbt.rolling.chunks import History
from varbt.rolling.forecast import as_method_error
from varbt.vocabulary import percent
from varbt.windows import Windows

T = TypeVar("T")


@dataclass(frozen=True)
class Answer:
    """The fields of a result that a method fills in, and those of its notes that are warnings."""

    fields: Mapping[str, Any]
    warnings: Sequence[str] = ()


Compute = Callable[[T, Windows], list[Answer]]
"""One method's answer at each level."""


def answers(
    study: Study, methods: Sequence[Method[T]], compute: Compute[T]
) -> Iterator[tuple[Returns, int | None, list[dict[str, Any]]]]:
    """For each series, its window's length and the fields of each result, errors included."""
    settings, levels = study.settings, study.settings.distinct_levels
    lengths = study.plan(study.series, study.latest_length)
    ready = [pair for pair in zip(study.series, lengths, strict=True) if isinstance(pair[1], int)]
    answer = partial(_answer, compute, [method.model for method in methods], len(levels))
    tasks = (
        partial(answer, study.history(returns)[-length:], settings.horizon, settings.seed)
        for returns, length in ready
    )
    found = iter(list(study.run(tasks, len(ready))))

    for returns, plan in zip(study.series, lengths, strict=True):
        length = None if isinstance(plan, TooShort) else plan
        outcomes = next(found) if length else [_failed(plan, len(levels))] * len(methods)
        rows = []
        for method, outcome in zip(methods, outcomes, strict=True):
            for level, each in zip(levels, outcome, strict=True):
                who = f"{returns.name}, {method.spec}"
                study.warn(*(f"{who} at {percent(level)}: {text}." for text in each.warnings))
                if length and "error" in each.fields:
                    study.warn(f"{who} could not be computed: {each.fields['error']}")
                head = {"series": returns.name, "method": method.spec, "level": level}
                head |= {"horizon": settings.horizon, "window": length, "as_of": returns.day(-1)}
                rows.append(head | dict(each.fields))
        yield returns, length, rows


def scalars(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters of a batch of one, as plain values. A Python list stays a list."""
    return {
        name: plain(value.ravel()[0] if hasattr(value, "ravel") else value)
        for name, value in parameters.items()
    }


def _answer(
    compute: Compute[T], models: Sequence[T], levels: int, history: History, horizon: int, seed: int
) -> list[list[Answer]]:
    length = len(history.losses)
    window = history.windows(range(length, length + 1), length, horizon, seed)
    outcomes = []
    for model in models:
        try:
            with as_method_error():
                outcomes.append(compute(model, window))
        except MethodError as error:
            outcomes.append(_failed(error, levels))
    return outcomes


def _failed(error: Exception, levels: int) -> list[Answer]:
    return [Answer({"error": str(error)})] * levels
