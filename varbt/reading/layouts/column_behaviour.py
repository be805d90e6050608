"""What columns are, going by how their numbers behave, where their names do not say."""

import re
from functools import lru_cache
from itertools import pairwise, permutations

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.reading.series import looks_like_returns
from varbt.reading.spelling import split_number
from varbt.reading.tables import IN_A_ROW, Column

_FEW_COLUMNS = 14
_TENOR = re.compile(r"(?i)\d[ _-]?(?:wk?|weeks?|mo?|months?|yr?|years?)\b|^DGS\d")
"""The points of a flat curve may cross and enclose one another as a bar's prices do."""


def close_of_bars(columns: list[Column]) -> Column | None:
    """The last of four columns that behave as open, high, low and close."""
    columns = [c for c in columns if c.has_numbers and not _TENOR.search(c.name)]
    if not 4 <= len(columns) <= _FEW_COLUMNS:
        return None
    samples = np.array([_sample(column) for column in columns])
    for first in range(len(columns) - 3):
        bars = samples[first : first + 4]
        opening, high, low, close = bars[:, ~np.isnan(bars).any(axis=0)]
        inside = (np.maximum(opening, close) <= high) & (np.minimum(opening, close) >= low)
        crossings = min((close > opening).sum(), (close < opening).sum())
        is_tight = (high <= 1.2 * low).sum() > len(high) / 2
        if is_tight and inside.mean() > 0.95 and crossings >= max(2, len(high) / 8):
            return columns[first + 3]
    return None


def are_bars(opening: Column, high: Column, low: Column, close: Column) -> bool:
    """Whether a high and a low enclose the open or the close, and are a day's range apart."""
    opens, highs, lows, closes = map(_sample, (opening, high, low, close))
    is_known = ~np.isnan(highs + lows)
    if not is_known.any():
        return not close.sample or close.name.islower()
    inside = max(((lows <= each) & (each <= highs)).sum() for each in (opens, closes))
    steps = np.abs(np.diff(highs[:IN_A_ROW]))
    widest = max(10 * _median(steps[steps > 0]), 0.05 * _median(np.abs(lows)))
    return bool(inside > 0.7 * is_known.sum()) and not _median(highs - lows) > widest


def range_around(
    close: Column, named: list[tuple[Column, Column]], unknown: list[Column]
) -> tuple[Column, Column] | None:
    """A high and a low that enclose a close: a named pair, or two that enclose an open too."""
    unknown = [column for column in unknown if column.has_numbers]
    if not 3 <= len(unknown) <= _FEW_COLUMNS:
        unknown = []
    if not named and not unknown:
        return None
    samples = {c: _sample(c) for c in {close, *unknown, *(c for pair in named for c in pair)}}
    closes = samples[close]
    step = _median(np.abs(np.diff(closes[:IN_A_ROW])))

    def encloses(high: Column, low: Column, inner: FloatArray) -> bool:
        is_known = ~np.isnan(samples[high] + samples[low] + inner)
        inside = (samples[low] <= inner) & (inner <= samples[high])
        return bool(inside.sum() > 0.95 * is_known.sum())

    def is_bar(high: Column, low: Column) -> bool:
        # Bands and channels enclose a price too, but are many days' moves wide.
        is_tight = 0 < _median((samples[high] - samples[low])[:IN_A_ROW]) <= 5 * step
        opens = (samples[c] for c in unknown if c not in (high, low))
        return is_tight and any(
            encloses(high, low, each) and min((each < closes).mean(), (each > closes).mean()) > 0.1
            for each in opens
        )

    pairs = (pair for pair in [*named, *permutations(unknown, 2)] if encloses(*pair, closes))
    return next((pair for pair in pairs if pair in named or is_bar(*pair)), None)


def is_small(column: Column) -> bool:
    """Whether a column's numbers are of the size of percentages, and not of volumes."""
    return 0 < _median(_sample(column)) < 300


def volumes(columns: list[Column]) -> set[Column]:
    """Whole numbers that leap from row to row, beside a column that moves as a price does."""
    if len(columns) > _FEW_COLUMNS:
        return set()
    samples = {column: _sample(column)[:IN_A_ROW] for column in columns}
    samples = {
        c: numbers[numbers > 0] for c, numbers in samples.items() if (numbers > 0).sum() > 20
    }
    steps = {c: np.median(np.abs(np.diff(np.log(numbers)))) for c, numbers in samples.items()}
    if not any(0 < step < 0.03 for step in steps.values()):
        return set()
    return {c for c, step in steps.items() if step > 0.12 and _is_whole(samples[c])}


def levels(columns: list[Column]) -> set[Column]:
    """Columns that are never negative, beside one that changes sign as returns and P&L do."""
    if len(columns) > _FEW_COLUMNS:
        return set()
    samples = {column: _sample(column) for column in columns if column.has_numbers}
    if not any(looks_like_returns(each[~np.isnan(each)]) for each in samples.values()):
        return set()
    return {column for column, numbers in samples.items() if not (numbers < 0).any()}


def may_be_fields(columns: list[Column]) -> bool:
    """Whether columns may be of one instrument: two keep together, or one counts something."""
    samples = [_sample(column) for column in columns]
    has_twins = any(np.mean(np.abs(a - b) <= 0.03 * np.abs(a)) > 0.9 for a, b in pairwise(samples))
    return has_twins or any(map(_is_whole, samples))


def _median(numbers: FloatArray) -> float:
    known = numbers[~np.isnan(numbers)]
    return float(np.median(known)) if len(known) else np.nan


def _is_whole(numbers: FloatArray) -> bool:
    return bool((numbers == np.floor(numbers)).all())


@lru_cache(maxsize=64)
def _numbers(sample: tuple[str, ...]) -> FloatArray:
    written = [split_number(cell) for cell in sample]
    mark = "." if all(each.fits(".") for each in written if each) else ","
    return np.array([each.value(mark) if each else np.nan for each in written])


def _sample(column: Column) -> FloatArray:
    return _numbers(column.sample)
