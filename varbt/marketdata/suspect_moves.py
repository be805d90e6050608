"""Moves that the market may not have made."""

import numpy as np

from varbt.core.arrays import FloatArray, IntArray
from varbt.core.text import some
from varbt.core.vocabulary import Kind
from varbt.marketdata.calendar import middle
from varbt.marketdata.places import largest, place
from varbt.marketdata.returns import as_gains
from varbt.reading import Series, take

JUMP_RATIO = 1.4
STALE_RUN = 5
TICK_SIGMAS = 8
LAST_ROW_SIGMAS = 15
_UNDONE_WITHIN = 1 / 3
_NEIGHBOURS, _FEWEST_NEIGHBOURS = 30, 10
_LARGEST_IGNORED = 4
_SIGMAS_PER_TRIMMED_MEAN = 1.58
"""For a normal law, in which the smallest 26 of 30 absolute values average 0.63."""
_BY_CHANCE = 1e-4


def suspect_moves(series: Series) -> list[str | None]:
    """Splits, bad ticks, jumps and stale runs. A move is named once, by its likeliest cause."""
    stale = _stale(series)
    is_price = series.kind is Kind.PRICES
    if is_price and series.values.min() <= 0:
        series = take(series, np.flatnonzero(series.values > 0))
    moves = np.diff(np.log(series.values) if is_price else series.values)
    sizes = np.abs(moves)
    typical = middle(sizes[sizes > 0])
    if not typical:
        return [stale]
    splits = _splits(series, moves, typical)
    ticks = _ticks(moves, typical)
    jumps = np.flatnonzero(sizes > (np.log(JUMP_RATIO) + 1e-12 if is_price else np.inf))
    explained = np.concatenate([splits, ticks, ticks + 1])
    jumps = np.setdiff1d(jumps, explained) if len(jumps) else jumps
    last = np.array([len(moves) - 1])
    unconfirmed = _stands_alone(sizes, typical) and last[0] not in (*explained, *jumps)

    def on(found: IntArray, rows: int = 2) -> str:
        shown = [
            f"{place(series, i + 1)} ({' to '.join(f'{v:.6g}' for v in series.values[i:][:rows])})"
            for i in largest(sizes, found)
        ]
        return some(shown, total=len(found))

    noun = "price" if is_price else "level"
    findings: list[str | None] = []
    if len(splits):
        findings.append(
            f"the {noun} moves by the file's own split on {on(splits)}, which is no gain or loss. "
            "Use adjusted prices."
        )
    if len(ticks):
        findings.append(
            f"the {noun} leaps and the next row undoes it on {on(ticks, 3)}. If that is a bad "
            "tick, correct or remove the row."
        )
    if len(jumps):
        findings.append(
            f"the price jumps by a ratio beyond {JUMP_RATIO} on {on(jumps)}. If that is a split, "
            "use adjusted prices."
        )
    if unconfirmed:
        findings.append(
            f"the last row, {on(last)}, moves further than any before it, and by over "
            f"{LAST_ROW_SIGMAS} times the recent volatility. No later row confirms it: check it."
        )
    return [*findings, stale]


def suspect_gains(series: Series) -> str | None:
    """Bad ticks in the prices that returns or P&L were taken from."""
    moves = np.nan_to_num(as_gains(series.values, series.kind))
    sizes = np.abs(moves)
    if not len(ticks := _ticks(moves, middle(sizes[sizes > 0]))):
        return None
    shown = [
        f"{place(series, i)} ({series.values[i]:.6g}, then {series.values[i + 1]:.6g})"
        for i in largest(sizes, ticks)
    ]
    return (
        f"the next row undoes a leap on {some(shown, total=len(ticks))}. If that comes from a bad "
        "tick, correct both rows."
    )


def _splits(series: Series, moves: FloatArray, typical: float) -> IntArray:
    """Moves nearer to the file's split than to none, where an ordinary move is not."""
    if series.splits is None:
        return np.array([], np.int64)
    # Vendors differ in which way round they give the ratio.
    split = np.abs(np.log(np.where(series.splits[1:] > 0, series.splits[1:], 1)))
    return np.flatnonzero((split > 6 * typical) & (np.abs(np.abs(moves) - split) < split / 2))


def _ticks(moves: FloatArray, typical: float) -> IntArray:
    """Moves that the next undoes, in a market that is calm before and, unlike a crash, after."""
    sizes = np.abs(moves)
    both = np.minimum(sizes[:-1], sizes[1:])
    undone = np.abs(moves[:-1] + moves[1:]) <= _UNDONE_WITHIN * both
    # A peg's quiet spell makes any step look large, so it must be large for the whole series too.
    found = np.flatnonzero(undone & (both > TICK_SIGMAS * typical))
    if not len(found):
        return found
    moving = np.flatnonzero(sizes)
    ticks = []
    for i, at in zip(found, np.searchsorted(moving, found), strict=True):
        sides = moving[:at][-_NEIGHBOURS:], moving[at + 2 :][:_NEIGHBOURS]
        if 0 < TICK_SIGMAS * max(_volatility(sizes[side]) for side in sides) < both[i]:
            ticks.append(i)
    # Between two bad ticks that are two rows apart lies a good row.
    return np.array([i for i in ticks if i - 1 not in ticks or i - 2 in ticks], np.int64)


def _stands_alone(sizes: FloatArray, typical: float) -> bool:
    """Whether the last move, which no row can undo yet, is both a record and out of the blue."""
    last, earlier = sizes[-1], sizes[:-1]
    if last <= max(earlier.max(initial=0), LAST_ROW_SIGMAS * typical):
        return False
    return bool(0 < LAST_ROW_SIGMAS * _volatility(earlier[earlier > 0][-_NEIGHBOURS:]) < last)


def _volatility(sizes: FloatArray) -> float:
    """A standard deviation that two other bad ticks do not raise; 0 from too few moves."""
    if len(sizes) < _FEWEST_NEIGHBOURS:
        return 0.0
    ignored = len(sizes) * _LARGEST_IGNORED // _NEIGHBOURS
    return _SIGMAS_PER_TRIMMED_MEAN * float(np.sort(sizes)[:-ignored].mean())


def _stale(series: Series) -> str | None:
    values = series.values
    moved = values[1:] != values[:-1]
    if len(moved) - np.count_nonzero(moved) < STALE_RUN - 1:
        return None
    starts = np.flatnonzero(np.append(True, moved))
    lengths = np.diff(starts, append=len(values))
    is_stale = lengths >= STALE_RUN
    if series.kind is Kind.LEVELS:
        # Yields are quoted in steps as large as their moves, and often rest for days.
        resting = (lengths > 1).mean() if len(lengths) > 1 else 0
        is_stale &= len(lengths) * resting ** (lengths - 1.0) < _BY_CHANCE
    if not len(runs := np.flatnonzero(is_stale)):
        return None
    shown = [f"{lengths[i]} rows from {place(series, starts[i])}" for i in largest(lengths, runs)]
    noun, moves = ("price", "returns") if series.kind is Kind.PRICES else ("level", "changes")
    return (
        f"the {noun} stays the same for {some(shown, total=len(runs))}, which gives {moves} of "
        "zero."
    )
