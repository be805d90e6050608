"""Breaches over time as a row of bars, in which clusters stand out."""

import math

from varbt.report.blocks import Timeline

_BARS = "·▁▂▃▄▅▆▇█"
_DIGITS = ".123456789"


def tally(timeline: Timeline, most_bars: int) -> list[list[int]]:
    """Each row's breaches in consecutive stretches of time, as equal as they can be."""
    bars = min(most_bars, timeline.periods)
    rows = []
    for breaches in timeline.breaches:
        counts = [0] * bars
        for period in breaches:
            counts[period * bars // timeline.periods] += 1
        rows.append(counts)
    return rows


def draw(timeline: Timeline, most_bars: int, unicode: bool) -> tuple[str, list[str]]:
    """A title that gives the scale, and each row as text. All rows share the scale."""
    rows = tally(timeline, most_bars)
    peak = max(map(max, rows))
    marks = _BARS if unicode else _DIGITS[: peak + 1]
    steps = len(marks) - 1
    lines = ["".join(marks[math.ceil(n * steps / (peak or 1))] for n in row) for row in rows]
    scale = "counts" if marks[-1] == str(peak) else f"{marks[-1]} = {peak:,}"
    return f"breaches ({scale})" if peak else "no breaches", lines
