"""The drawings. Each costs about the same whatever the length of its series."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
import scipy

from varbt.core.arrays import DateArray, FloatArray, IntArray
from varbt.core.results import Backtest, Daily, LatestWindow
from varbt.report.html import axis_ticks as scales
from varbt.report.html.canvas import data_url, new_axes
from varbt.report.html.parts import Key

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LOSS, BAND, INK = "#b9c1cc", "#dfe5ec", "#1c2430"
BAND_COVERAGE = 0.95

_LOSS_ALONE = "#8794a5"
_COLUMNS = 400  # about one for each pixel across
_ROWS = 100
_MOST_DOTS = 250
_LOW, _HIGH = 2.3, 3.4  # heights in inches
_HEADROOM = 2.0

Stroke = tuple[Daily, Key, Key]
"""The forecasts at one level, and how their VaR and their breaches are drawn."""


def losses_against_var(
    panels: Sequence[Sequence[Stroke]], amounts: bool, wide: bool = False
) -> Iterator[str]:
    """A picture for each method, all on one scale. Within one, later strokes lie on top."""
    every = [daily for strokes in panels for daily, _, _ in strokes]
    limits = _limits([daily.losses for daily in every], [daily.var for daily in every])
    if all(daily.var.min() > 0 for daily in every):
        # Gains would take half the height, and none can be a breach.
        limits = (0, limits[1] if limits[1] > 0 else 1.05 * max(each.var.max() for each in every))
    size = 4.5 if len(every[0].losses) <= _COLUMNS or wide else 3
    axes, shown = None, None
    for strokes in panels:
        base = strokes[0][0]
        # Making axes costs more than drawing on them, so they serve while the losses are the same.
        if axes is None or shown is None or not np.array_equal(base.losses, shown):
            shown = base.losses
            axes = _time_axes(shown, base.dates, limits, amounts, _HIGH if wide else _LOW, wide)
            _bars(axes, shown, LOSS)
        for daily, line, _ in strokes:
            axes.plot(*_outline(daily.var), color=line.colour, linewidth=0.9)
        for daily, _, dot in strokes:
            days = _distinct_dots(np.flatnonzero(daily.breaches), daily.losses, limits)
            axes.plot(days, daily.losses[days], "o", color=dot.colour, markersize=size, mew=0)
        yield data_url(axes)
        for drawn in list(axes.lines):
            drawn.remove()


def window_losses(latest: LatestWindow, amounts: bool) -> str:
    """The losses of the latest window, in time order."""
    limits = _limits([latest.losses], [])
    axes = _time_axes(latest.losses, latest.dates, limits, amounts, _HIGH)
    _bars(axes, latest.losses, _LOSS_ALONE)
    return data_url(axes)


def cumulative_breaches(
    rows: Sequence[Backtest], keys: Mapping[str, Key], wide: bool = False
) -> str:
    """Each method's running count at one level, on the band in which a correct model's stays."""
    one = rows[0]
    periods, rate = one.observations or 0, 1 - one.level
    elapsed = np.unique(np.linspace(0, periods, _COLUMNS).round().astype(int))
    low, high = expected_band(elapsed, rate)
    top = 1.05 * max(high[-1], 1, *(len(row.breach_periods) for row in rows))
    dates = None if one.forecasts is None else one.forecasts.dates
    axes = new_axes(_HIGH, scales.time_ticks(dates, periods), scales.count_ticks(0, top), wide)
    # A count is reached at the end of its period, whose position is one less than those elapsed.
    places = elapsed - 1
    axes.fill_between(places, low, high, color=BAND, linewidth=0, step="post")
    axes.plot([-1, periods - 1], [0, periods * rate], color=INK, linestyle="--", linewidth=0.9)
    for row in rows:
        counts = np.searchsorted(row.breach_periods, elapsed)
        _line(axes, places, counts, keys[row.method], steps=True)
    axes.set(xlim=(-1, periods - 0.5), ylim=(-0.01 * top, top))
    return data_url(axes)


def expected_band(periods: IntArray, rate: float) -> tuple[FloatArray, FloatArray]:
    """The central binomial quantiles of the count of breaches after each number of periods."""

    def quantile(share: float) -> FloatArray:
        count = np.ceil(np.nan_to_num(scipy.special.bdtrik(share, np.maximum(periods, 1), rate)))
        return np.where((1 - rate) ** periods >= share, 0, np.minimum(count, periods))

    return quantile((1 - BAND_COVERAGE) / 2), quantile((1 + BAND_COVERAGE) / 2)


def loss_tail(latest: LatestWindow, keys: Mapping[str, Key], amounts: bool) -> str:
    """The window's largest losses at their levels, and each method's VaR at every level."""
    length = len(latest.losses)
    along = -np.log10(1 - latest.levels)
    largest = max(1, round(length * (1 - latest.levels[0])))
    ranks = np.unique(np.geomspace(1, largest, _MOST_DOTS).round().astype(int))
    losses, places = np.sort(latest.losses)[-ranks], -np.log10((ranks - 0.5) / length)
    limits = _limits([losses], [latest.curves[method] for method in keys])
    left, right = scales.padded(min(along[0], places[-1]), max(along[-1], places[0]))
    axes = new_axes(_HIGH, scales.level_ticks(left, right), scales.loss_ticks(*limits, amounts))
    for method, key in keys.items():
        _line(axes, along, latest.curves[method], key)
    axes.plot(places, losses, "o", color=INK, markersize=3, mew=0)
    axes.set(xlim=(left, right), ylim=limits)
    return data_url(axes)


def _line(
    axes: Axes, x: FloatArray | IntArray, y: FloatArray | IntArray, key: Key, steps: bool = False
) -> None:
    style = "--" if key.shape == "dashed" else "-"
    axes.plot(x, y, style, color=key.colour, drawstyle="steps-post" if steps else "default")


def _limits(losses: Sequence[FloatArray], forecasts: Sequence[FloatArray]) -> tuple[float, float]:
    """Every loss, and the forecasts as far as they leave the losses room to be seen."""
    low, high = min(each.min() for each in losses), max(each.max() for each in losses)
    room = _HEADROOM * (high - low or abs(high))
    return scales.padded(
        float(max(min([low, *(each.min() for each in forecasts)]), low - room)),
        float(min(max([high, *(each.max() for each in forecasts)]), high + room)),
    )


def _time_axes(
    losses: FloatArray,
    dates: DateArray | None,
    limits: tuple[float, float],
    amounts: bool,
    height: float,
    wide: bool = False,
) -> Axes:
    periods = len(losses)
    across, up = scales.time_ticks(dates, periods), scales.loss_ticks(*limits, amounts)
    axes = new_axes(height, across, up, wide)
    margin = 0.5 + 0.005 * periods
    axes.set(xlim=(-margin, periods - 1 + margin), ylim=limits)
    return axes


def _bars(axes: Axes, losses: FloatArray, colour: str) -> None:
    """A bar for each loss, or for the extremes of each stretch of them."""
    bottom, top = axes.get_ylim()
    base = 0 if bottom <= 0 <= top else bottom
    starts = _stretches(len(losses))
    low = np.clip(np.minimum.reduceat(losses, starts), bottom, base)
    high = np.maximum(np.maximum.reduceat(losses, starts), base)
    edges = np.append(starts, len(losses)) - 0.5
    axes.stairs(high, edges, baseline=low, fill=True, color=colour, linewidth=0)


def _stretches(periods: int) -> IntArray:
    return np.unique(np.arange(_COLUMNS) * periods // _COLUMNS)


def _outline(values: FloatArray) -> tuple[FloatArray, FloatArray]:
    """A line that reaches the same heights as one through every value."""
    if len(values) <= _COLUMNS:
        edges = np.arange(len(values) + 1, dtype=np.float64) - 0.5
        return np.repeat(edges, 2)[1:-1], np.repeat(values, 2)
    starts = _stretches(len(values))
    ends = np.append(starts[1:], len(values)) - 1
    low, high = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
    heights = np.where(values[ends] >= values[starts], [low, high], [high, low])
    return np.column_stack([starts, ends]).ravel().astype(float), heights.T.ravel()


def _distinct_dots(days: IntArray, losses: FloatArray, limits: tuple[float, float]) -> IntArray:
    """The days to mark: of many that would cover one another, only the one of greatest loss."""
    days = days[np.argsort(-losses[days], kind="stable")]
    across, up = days / len(losses), (losses[days] - limits[0]) / (limits[1] - limits[0])
    for coarseness in (1, 2, 4, 8, 16):
        cells = np.floor(across * _COLUMNS / coarseness) * _ROWS + np.floor(up * _ROWS / coarseness)
        kept = np.unique(cells, return_index=True)[1]
        if len(kept) <= 4 * _MOST_DOTS:
            break
    return days[kept]
