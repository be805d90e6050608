"""What every command does before and after its own work."""

from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from varbt.api.loading import gather, prepare
from varbt.api.settings import Settings, several
from varbt.data.returns import Returns, first_return_row, iso_day, loss_sign
from varbt.data.series import Series
from varbt.errors import InputError
from varbt.methods import Method, load_plug_ins
from varbt.plain import plain
from varbt.results import Document, Input, Result
from varbt.rolling.chunks import History
from varbt.rolling.cluster import run_on_cluster
from varbt.rolling.workers import available_cores, run_on_threads
from varbt.vocabulary import Defaults, Side

T = TypeVar("T")
R = TypeVar("R", bound=Result)

Progress = Callable[[int, int], None]
"""Told the work done so far, and the work in all."""

_MOST_JOBS = 256


class TooShort(InputError):
    """A series lacks the rows that were asked for. Beside others, it only gets rows of errors."""


@dataclass
class Study:
    """The series of one run, its settings, and the warnings that it has gathered."""

    settings: Settings
    progress: Progress | None = None
    series: list[Returns] = field(default_factory=list)
    _warnings: dict[str, None] = field(default_factory=dict)

    def load(self, data: Any, extras: Sequence[str] = ()) -> None:
        """Read `data` and take its returns."""
        for warning in load_plug_ins():
            self.warn(warning)
        self.series = prepare(gather(data, self.settings.reading, extras), self.settings, self.warn)

    def warn(self, *warnings: str) -> None:
        """Keep warnings for the document, each only once."""
        self._warnings.update(dict.fromkeys(warnings))

    def plan(self, items: Sequence[T], plan_one: Callable[[T], Any]) -> list[Any]:
        """A plan for each item, or the TooShort that it raised. If all raise, so does this."""
        plans = []
        for item in items:
            try:
                plans.append(plan_one(item))
            except TooShort as error:
                plans.append(error)
        if all(isinstance(each, TooShort) for each in plans):
            raise InputError(str(plans[0]))
        self.warn(*(str(each) for each in plans if isinstance(each, TooShort)))
        return plans

    def history(self, returns: Returns) -> History:
        """The position's losses."""
        sign = loss_sign(self.settings.side)
        return History(
            sign * returns.values,
            None if returns.kind.is_amount else sign,
            np.array(list(returns.weights.values())) if returns.weights else None,
            None if returns.members is None else sign * returns.members,
        )

    def latest_length(self, returns: Returns) -> int:
        """The length of the window that ends the series."""
        asked, found = self.settings.window, len(returns)
        needed = asked if isinstance(asked, int) else 2
        if found < needed:
            way_out = (
                "Use a smaller --window, or --window all." if found > 1 else "Give it more rows."
            )
            raise TooShort(f"{has_so_many(returns)}, and the window needs {needed}. {way_out}")
        if asked is None and found < Defaults.WINDOW:
            self.warn(
                f"{has_so_many(returns)}, fewer than the usual {Defaults.WINDOW}: all are used."
            )
        length = found if asked == "all" else min(asked or Defaults.WINDOW, found)
        self.warn(*returns.check_from(found - length))
        return length

    def in_money(self, loss: float | None) -> float | None:
        """What a position of --value loses when its log return loses `loss`."""
        if loss is None or self.settings.value is None:
            return None
        with np.errstate(over="ignore"):
            share = np.expm1(loss) if self.settings.side is Side.SHORT else -np.expm1(-loss)
            return plain(self.settings.value * share)

    def run(self, tasks: Iterable[Callable[[], T]], count: int) -> Generator[T, None, None]:
        """The results of `count` tasks, in order."""
        if self.settings.scheduler:
            results = run_on_cluster(tasks, self.settings.scheduler, self.warn)
        else:
            results = run_on_threads(
                tasks, min(self.settings.jobs or available_cores(), _MOST_JOBS)
            )
        if self.progress:
            self.progress(0, count)
        for done, result in enumerate(results, start=1):
            if self.progress:
                self.progress(done, count)
            yield result

    def document(
        self,
        command: str,
        methods: Sequence[Method[Any]],
        results: Sequence[R],
        own_settings: Mapping[str, Any],
    ) -> Document[R]:
        """The results, with what was read and what was in force."""
        given, first = self.settings, self.series[0]
        windows = {each.window for each in results if each.error is None} - {None}
        settings = {
            "methods": {method.spec: method.options for method in methods},
            "levels": list(dict.fromkeys(each.level for each in results)),
            "window": given.window or (windows.pop() if len(windows) == 1 else None),
            "as_of": given.as_of,
            "columns": list(several(given.reading.get("columns"))),
            "kind": first.kind,
            "weights": first.weights or None,
            "side": given.side,
            "value": given.value,
            "horizon": given.horizon,
            "seed": given.seed,
            **{
                key: given.reading.get(key)
                for key in ("date_format", "decimal", "encoding", "sheet")
            },
            **own_settings,
        }
        inputs = (_input(source) for each in self.series for source in each.sources)
        return Document(
            command=command,
            inputs=tuple(dict.fromkeys(inputs)),
            settings=plain(settings),
            results=tuple(results),
            warnings=tuple(self._warnings),
        )


def has_so_many(returns: Returns) -> str:
    """A series and its length, to start a sentence with."""
    noun = "value" if returns.kind.is_amount else "return"
    return f"{returns.name} has {len(returns)} {noun}{'' if len(returns) == 1 else 's'}"


def _input(series: Series) -> Input:
    dated = series.dates is not None and len(series.dates) > 0
    return Input(
        series=series.name,
        file=series.file,
        sha256=series.sha256,
        column=series.column,
        kind=series.kind.value,
        observations=max(len(series.values) - first_return_row(series.kind), 0),
        first_date=iso_day(series.dates[0]) if dated else None,  # type: ignore[index]
        last_date=iso_day(series.dates[-1]) if dated else None,  # type: ignore[index]
    )
