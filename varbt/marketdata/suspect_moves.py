"""Moves that the market may not have made."""

import numpy as np

from varbt.core.arrays import FloatArray, IntArray
from varbt.core.diagnostics import Diagnostic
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


def suspect_moves(series: Series) -> list[Diagnostic | None]:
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
    findings: list[Diagnostic | None] = []
    if len(splits):
        findings.append(Diagnostic("data.unadjusted-split", noun=noun, moves=on(splits)))
    if len(ticks):
        findings.append(Diagnostic("data.bad-tick", noun=noun, moves=on(ticks, 3)))
    if len(jumps):
        findings.append(Diagnostic("data.jump", jump_ratio=JUMP_RATIO, moves=on(jumps)))
    if unconfirmed:
        findings.append(
            Diagnostic("data.unconfirmed-last-row", moves=on(last), last_row_sigmas=LAST_ROW_SIGMAS)
        )
    return [*findings, stale]


def suspect_gains(series: Series) -> Diagnostic | None:
    """Bad ticks in the prices that returns or P&L were taken from."""
    moves = np.nan_to_num(as_gains(series.values, series.kind))
    sizes = np.abs(moves)
    if not len(ticks := _ticks(moves, middle(sizes[sizes > 0]))):
        return None
    shown = [
        f"{place(series, i)} ({series.values[i]:.6g}, then {series.values[i + 1]:.6g})"
        for i in largest(sizes, ticks)
    ]
    return Diagnostic("data.undone-leap", shown=some(shown, total=len(ticks)))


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


def _stale(series: Series) -> Diagnostic | None:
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
    return Diagnostic("data.unchanged", noun=noun, shown=some(shown, total=len(runs)), moves=moves)
