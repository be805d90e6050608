"""Running estimators on windows, and reading figures off the distributions that they give."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from varbt.core.arrays import BoolArray, FloatArray
from varbt.core.diagnostics import Diagnostic, coded
from varbt.core.errors import INTERNAL_ERROR, MethodError
from varbt.core.windows import Windows
from varbt.distributions import Distribution, Note, Scaled
from varbt.estimators import Estimator
from varbt.rolling.chunks import Chunk, keep_freed_pages
from varbt.rolling.curvature import Curved, curvature_of


@dataclass(frozen=True)
class Job:
    """What to forecast for every window."""

    estimators: tuple[Estimator, ...]
    levels: tuple[float, ...]
    horizon: int = 1
    seed: int = 0
    tail_shares: tuple[float, ...] | None = None
    """If set, also keep what tests of the whole tail need: `sf`, and the tail in these slices."""


@dataclass(frozen=True, eq=False)
class Figures:
    """One method's forecasts at one level, for consecutive windows."""

    var: FloatArray
    es: FloatArray
    fallbacks: BoolArray
    notes: Counter[Diagnostic]
    """The number of windows that each note applies to."""
    tolerated: Mapping[Diagnostic, float]
    """For each note that can be a warning, the share of the windows that it must pass."""
    sf: FloatArray | None = None
    tail: FloatArray | None = None

    def counted(self, note: Diagnostic) -> Diagnostic:
        """A note, with the number of windows that it applies to unless that is all."""
        count, total = self.notes[note], len(self.var)
        return (
            note
            if count == total
            else Diagnostic("frame.in-windows", count=count, total=total, cause=note)
        )

    @property
    def warnings(self) -> frozenset[Diagnostic]:
        """The notes that are also warnings."""
        shares = self.tolerated.items()
        return frozenset(text for text, share in shares if self.notes[text] > share * len(self.var))


@dataclass(frozen=True)
class Failure:
    """Why a method has no forecast, and the position of the first window without one."""

    message: Diagnostic
    window: int = 0


Outcome = list[Figures] | Failure
"""A method's figures at each level of the job."""


@contextmanager
def as_method_error() -> Iterator[None]:
    """Let any fault in a method, a plug-in's too, cost only that method's result."""
    try:
        # Overflow and the like surface as figures that are not finite, which are checked for.
        with np.errstate(all="ignore"):
            yield
    except MethodError:
        raise
    except Exception as error:
        raise MethodError.of(INTERNAL_ERROR, type=type(error).__name__, reason=error) from error


class Sample(NamedTuple):
    """The windows that a method is given, and what is left to do for the horizon."""

    windows: Windows
    periods: int
    """The periods that the square-root rule must cover."""
    notes: tuple[Note, ...]


def overlapping_note() -> Note:
    """What is said of a figure that rests on overlapping losses."""
    return Note(Diagnostic("method.overlapping-losses"))


def takes_overlap(method: object) -> bool:
    """Whether --scaling overlap changes what it is given."""
    return not getattr(method, "simulates_paths", False)


def takes_unequal(method: object) -> bool:
    """Whether it may be given a batch of windows whose lengths differ.

    A plug-in that extends or wraps a built-in has its flag, but would take the padding for losses.
    """
    built_in = type(method).__module__.startswith("varbt.estimators.")
    return built_in and getattr(method, "unequal_lengths", False)


def sample_for(method: object, windows: Windows) -> Sample:
    """Apply `--scaling` and `--drift`, as far as the method does not do so itself."""
    notes: tuple[Note, ...] = ()
    given, periods = windows, 1
    if windows.overlapping and takes_overlap(method):
        given, notes = windows.shared("overlapping", windows.overlapping), (overlapping_note(),)
    elif windows.horizon > 1 and not getattr(method, "multi_period", False):
        given = windows.shared("one period", lambda: replace(windows, horizon=1))
        periods, notes = windows.horizon, (Note(Diagnostic("method.square-root-rule")),)
    if given.zero_mean and not getattr(method, "zeroes_mean", False):
        given = given.centred
    return Sample(given, periods, notes)


def predict(estimator: Estimator, windows: Windows) -> Distribution:
    """The distribution of the loss over the horizon."""
    given, periods, notes = sample_for(estimator, windows)
    fitted = estimator.fit(given)
    if notes:
        fitted = Scaled(fitted, 0.0, np.sqrt(periods), parameters=fitted.parameters, notes=notes)
    curvature = curvature_of(windows)
    return Curved(fitted, curvature, parameters=fitted.parameters) if curvature else fitted


def read_off(distribution: Distribution, level: float, count: int, by_day: bool = False) -> Figures:
    """The VaR, the ES and the notes at one level, for a batch of `count` windows.

    If `by_day`, the notes are in the order in which batches of one window would bring them up.
    """
    var, es = _each(distribution.var(level), count), _each(distribution.es(level), count)
    undefined = ~np.isfinite(var) | np.isnan(es)
    if undefined.any():
        raise MethodError(Diagnostic("method.not-finite"), int(np.argmax(undefined)))
    infinite = Note(Diagnostic("method.infinite-es"), np.isinf(es))
    applies: dict[Diagnostic, BoolArray] = {}
    tolerated: dict[Diagnostic, float] = {}
    fallbacks = np.zeros(count, dtype=bool)
    given = *distribution.notes_at(level), infinite
    for note in sorted(given, key=lambda each: int(np.argmax(each.where))) if by_day else given:
        if np.count_nonzero(note.where):
            text = coded(note.text)
            applies[text] = applies.get(text, np.zeros(count, dtype=bool)) | note.where
            fallbacks |= note.where & note.fallback
            tolerated |= {text: note.tolerated} if note.warning else {}
    notes = Counter({text: int(np.count_nonzero(where)) for text, where in applies.items()})
    # An ES is a mean of VaRs at higher levels, and only rounding can put it below the VaR.
    es = np.where(var - es <= 1e-12 * np.abs(var), np.maximum(es, var), es)
    return Figures(var, es, fallbacks, notes, tolerated)


def forecast_chunk(job: Job, chunk: Chunk) -> list[Outcome]:
    """Every estimator's outcome on one chunk. Estimators run side by side, to share their fits."""
    keep_freed_pages()
    estimators = dict(enumerate(job.estimators))
    found: dict[int, Outcome] = {}
    if job.horizon == 1 and job.tail_shares is None:
        able = {key: each for key, each in estimators.items() if takes_unequal(each)}
        tried = _forecast_batches(job, able, chunk, chunk.unequal_batches(job.seed))
        # A method that gives up is run again window by window, which finds the first day and why.
        found = {key: each for key, each in tried.items() if not _gave_up(each)}
    rest = {key: each for key, each in estimators.items() if key not in found}
    found |= _forecast_batches(job, rest, chunk, chunk.batches(job.horizon, job.seed))
    return [found[key] for key in estimators]


def _gave_up(outcome: Outcome) -> bool:
    """Whether a method had no answer. A fault in the code is not that, and must come to light."""
    return isinstance(outcome, Failure) and outcome.message.code != INTERNAL_ERROR


def _forecast_batches(
    job: Job,
    estimators: Mapping[int, Estimator],
    chunk: Chunk,
    batches: Iterable[tuple[range, Windows]],
) -> dict[int, Outcome]:
    """The outcomes of these estimators, by their keys. Without batches there are none."""
    parts: dict[int, list[Outcome]] = {}
    for ends, windows in batches if estimators else ():
        losses = chunk.history.outcomes(ends, job.horizon) if job.tail_shares else None
        for key, estimator in estimators.items():
            done = parts.setdefault(key, [])
            if not (done and isinstance(done[-1], Failure)):
                done.append(_forecast(job, estimator, windows, losses))
    return {key: join(each) for key, each in parts.items()}


def join(parts: Sequence[Outcome]) -> Outcome:
    """The outcomes of consecutive batches as one. A failure anywhere is a failure of the whole."""
    done: list[list[Figures]] = []
    for part in parts:
        if isinstance(part, Failure):
            return replace(part, window=part.window + sum(len(each[0].var) for each in done))
        done.append(part)
    return done[0] if len(done) == 1 else [_concatenate(each) for each in zip(*done, strict=True)]


def _forecast(
    job: Job, estimator: Estimator, windows: Windows, losses: FloatArray | None
) -> Outcome:
    count, by_day = windows.count, windows.lengths is not None
    try:
        with as_method_error():
            distribution = predict(estimator, windows)
            found = [read_off(distribution, level, count, by_day) for level in job.levels]
            if losses is None or job.tail_shares is None:
                return found
            sf = distribution.sf(losses)
            return [
                replace(
                    figures,
                    sf=None if sf is None else _each(sf, count),
                    tail=_slice_tail(distribution, level, job.tail_shares, count),
                )
                for figures, level in zip(found, job.levels, strict=True)
            ]
    except MethodError as error:
        return Failure(error.diagnostic, error.window)


def _slice_tail(
    distribution: Distribution, level: float, shares: Sequence[float], count: int
) -> FloatArray:
    """The mean loss within each slice of the tail: a difference of two ES."""
    beyond = np.cumsum(shares[::-1])[::-1]
    levels = [level, *(1 - (1 - level) * beyond[1:])]
    totals = np.array([_each(distribution.es(float(each)), count) for each in levels]).T * beyond
    return -np.diff(totals, axis=1, append=0) / shares


def _each(value: FloatArray, count: int) -> FloatArray:
    """One float per window, in an array that keeps no larger one alive."""
    each = np.empty(count)
    each[:] = value
    return each


def _concatenate(parts: Sequence[Figures]) -> Figures:
    def optional(arrays: Iterable[FloatArray | None]) -> FloatArray | None:
        given = [each for each in arrays if each is not None]
        return np.concatenate(given) if len(given) == len(parts) else None

    notes: Counter[Diagnostic] = Counter()
    for part in parts:
        notes.update(part.notes)
    return Figures(
        np.concatenate([part.var for part in parts]),
        np.concatenate([part.es for part in parts]),
        np.concatenate([part.fallbacks for part in parts]),
        notes,
        {text: share for part in parts for text, share in part.tolerated.items()},
        optional(part.sf for part in parts),
        optional(part.tail for part in parts),
    )
