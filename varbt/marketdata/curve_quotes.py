"""The series that --curve names, as one table of yields by day and tenor."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from varbt.core.arrays import DateArray, FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError, suggest
from varbt.marketdata.factor_kinds import RATE
from varbt.marketdata.risk_factors import factor_of
from varbt.marketdata.tenors import tenor_in
from varbt.reading import Series

_ENDINGS = r"(?i)(?<=.)(\.[a-z][a-z0-9]{1,3}|\.parquet|\.jsonl|\.ndjson)?(\.gz|\.zip)?$"
_UNNAMED = r"(?i)(column|unnamed:?)[ _]?\d+"
"""The number in such a name is no tenor."""
_SAME = 1e-9
_RECENT = 250
_HIGHEST_FRACTION, _FRACTIONS_STEP = 1.0, 0.002
"""Yields in percent can be this low too, but then still move by more from day to day."""
_LOWEST, _HIGHEST, _HIGHEST_AT_TEN_YEARS = -5, 150, 60
_POINTS_STEP, _POINTS_SHARE = 0.5, 0.03
"""Yields in percent move by so much a day only when they are high, and so by a smaller share."""


@dataclass(frozen=True, eq=False)
class CurveQuotes:
    """A curve's yields in percent, on each day on which any tenor is quoted."""

    name: str
    days: DateArray
    months: FloatArray
    yields: FloatArray
    """As (days, tenors), and NaN where a tenor is not quoted."""
    names: tuple[str, ...]
    """Each tenor's, as its series spell it."""
    sources: tuple[tuple[Series, ...], ...]
    warnings: tuple[Diagnostic, ...]

    def doubt(self, day: np.datetime64) -> Diagnostic | None:
        """A warning, if the yields up to this day seem to be fractions or basis points."""
        end = int(self.days.searchsorted(day, side="right"))
        if not end:
            return None
        recent = slice(max(end - _RECENT, 0), end)
        quoted = np.flatnonzero(~np.isnan(self.yields[recent]).all(axis=0))
        found = [_last_and_step(self.days[recent], self.yields[recent, each]) for each in quoted]
        (levels, steps), months = np.array(found).T, self.months[quoted]
        sizes, step = np.abs(levels), np.median(steps)

        absurd = (levels < _LOWEST) | (
            levels > np.where(months < 120, _HIGHEST, _HIGHEST_AT_TEN_YEARS)
        )
        points = absurd | (step > max(_POINTS_STEP, _POINTS_SHARE * np.median(sizes)))
        fractions = (sizes < _HIGHEST_FRACTION) & (steps > 0) & (steps < _FRACTIONS_STEP)
        if sizes.max() >= _HIGHEST_FRACTION or steps.max() >= _FRACTIONS_STEP:
            # Some tenors only. Beside yields in percent, a short one may well be pinned at zero.
            fractions &= (months >= 24) & (steps < step / 30)
        for code, suspect in (("curve.basis-points", points), ("curve.fractions", fractions)):
            if suspect.any():
                shown = np.where(suspect, sizes, -1).argmax()
                series = self.names[quoted[shown]]
                return Diagnostic(code, name=self.name, series=series, level=float(levels[shown]))
        return None


def _last_and_step(days: DateArray, yields: FloatArray) -> tuple[float, float]:
    """A tenor's last yield, and the mean size of its moves, each scaled to one day."""
    quoted = ~np.isnan(yields)
    steps = np.abs(np.diff(yields[quoted])) / np.sqrt(np.diff(days[quoted]).astype(int))
    return yields[quoted][-1], steps.sum() / max(len(steps), 1)


class _Named(NamedTuple):
    """A series with its file's stem and its own names, which lack the reader's prefix."""

    series: Series
    stem: str
    names: tuple[str, ...]

    @property
    def name(self) -> str:
        """The first that has a tenor, if any has."""
        return next((each for each in self.names if _tenor(each)), self.names[-1])

    @property
    def family(self) -> str:
        """The letters that its name starts with: the DGS of DGS10."""
        return re.split(r"[\W\d_]", self.name.casefold())[0]


def find_quotes(
    name: str, series: Sequence[Series], tidied: Callable[[Series], Series]
) -> CurveQuotes:
    """Those of a file's stem, of a pattern of stems, or of the start of series' names."""
    by_tenor: dict[float, list[_Named]] = defaultdict(list)
    others = []
    for each in _matching(name, _with_names(series)):
        if tenor := _tenor(each.name):
            by_tenor[tenor].append(each)
        else:
            others.append(each.name)
    others = list(dict.fromkeys(others))
    if not by_tenor:
        raise InputError.of("curve.no-tenors", name=name, names=others)
    months = sorted(by_tenor)
    tenors = [by_tenor[each] for each in months]
    for alike in tenors:
        if len({e.series.file for e in alike}) < len(alike) or len({e.family for e in alike}) > 1:
            raise InputError.of(
                "curve.tenor-twice", name=name, names=[each.series.name for each in alike]
            )
    sources = tuple(tuple(tidied(each.series) for each in alike) for alike in tenors)
    names = tuple(alike[0].name for alike in tenors)

    warnings = [Diagnostic("curve.without-tenor", name=name, names=others)] if others else []
    # An overnight rate goes by a name of its own.
    families = {e[0].family: e[0].name for m, e in zip(months, tenors, strict=True) if m > 0.05}
    if len(families) > 1:
        warnings.append(Diagnostic("curve.mixed-names", name=name, names=families.values()))
    days, yields = _joined(name, names, sources)
    return CurveQuotes(name, days, np.array(months), yields, names, sources, tuple(warnings))


def _tenor(name: str) -> float | None:
    return None if re.fullmatch(_UNNAMED, name) else tenor_in(name)


def _with_names(series: Sequence[Series]) -> list[_Named]:
    """A file's only series is named after the file, and also answers to its column's name."""
    found = []
    for each in series:
        file = PurePath(each.file or "").name
        stem = re.sub(_ENDINGS, "", file, count=1)
        place, colon, own = each.name.partition(":")
        if PurePath(place).name not in (stem, file):
            names: tuple[str, ...] = (each.name,)
        else:
            names = (own,) if colon else (each.column or stem, stem)
        found.append(_Named(each, stem, names))
    return found


def _matching(name: str, known: list[_Named]) -> list[_Named]:
    """The series that fit by the first rule that any fits."""
    asked = name.strip().casefold()
    by_pattern = [
        each for each in known if any(fnmatchcase(e.casefold(), asked) for e in each.names)
    ]
    # DGS* fits the file DGS10.csv, and then also a series DGS2 in a file of another name.
    stems = [each for each in known if fnmatchcase(each.stem.casefold(), asked)]
    if set(asked) & set("*?[") and set(stems) < set(by_pattern):
        return by_pattern
    rules: tuple[Callable[[_Named], bool], ...] = (
        lambda each: each.stem == name,
        lambda each: asked in (each.stem.casefold(), _file_name(each)),
        lambda each: asked in map(str.casefold, each.names),
        lambda each: any(fnmatchcase(e, asked) for e in (each.stem.casefold(), _file_name(each))),
        lambda each: any(e.casefold().startswith(asked) for e in each.names),
    )
    for rule in rules if asked else ():
        if found := list(filter(rule, known)):
            return found
    with_tenors = [each for each in known if _tenor(each.name)]
    choices = [each.stem for each in with_tenors or known]
    if any(each.casefold().startswith(asked) for each in choices):
        choices.insert(0, f"{name}*")
    choices += [each.name[: len(each.family)] for each in with_tenors]
    hint = suggest(name, filter(None, dict.fromkeys(choices or (e.name for e in known))))
    raise InputError.of("curve.not-found", name=name, hint=hint)


def _file_name(named: _Named) -> str:
    return PurePath(named.series.file or "").name.casefold()


def _joined(
    name: str, names: Sequence[str], sources: Sequence[Sequence[Series]]
) -> tuple[DateArray, FloatArray]:
    """The days and their yields. Files that both have a day must agree on it."""
    factors = [(t, factor_of(each, RATE)) for t, alike in enumerate(sources) for each in alike]
    days = np.unique(np.concatenate([each.days for _, each in factors]))
    yields = np.full((len(days), len(sources)), np.nan)
    origins = np.zeros(yields.shape, int)
    for number, (tenor, factor) in enumerate(factors):
        rows = days.searchsorted(factor.days)
        differs = np.abs(yields[rows, tenor] - factor.levels) > _SAME
        if differs.any():
            row = rows[differs.argmax()]
            raise InputError.of(
                "curve.files-disagree",
                name=name,
                series=names[tenor],
                day=days[row],
                level=float(yields[row, tenor]),
                file=factors[origins[row, tenor]][1].sources[0].file,
                other_level=float(factor.levels[differs.argmax()]),
                other_file=factor.sources[0].file,
            )
        yields[rows, tenor], origins[rows, tenor] = factor.levels, number
    return days, yields
