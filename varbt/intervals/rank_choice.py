"""The choice of two positions in a sorted sequence whose coverage is that of a count N."""

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.distributions import Note


def coverage(cdf: FloatArray, lower: int | None, upper: int | None) -> float:
    """P(lower ≤ N ≤ upper − 1), where cdf[m] is P(N ≤ m) and None is an open end."""
    below_upper = 1.0 if upper is None else cdf[upper - 1]
    return float(below_upper - (0.0 if lower is None else cdf[lower - 1]))


def choose(
    cdf: FloatArray, confidence: float, lower: int | None = None, upper: int | None = None
) -> tuple[int | None, int | None]:
    """The positions, from 1 to len(cdf), fewest apart that reach `confidence`; of those the lowest.

    An end that is given is kept. If no pair reaches it, an end that is free is left open.
    """
    positions = np.arange(1, len(cdf) + 1)
    first_enough = np.searchsorted(cdf, cdf + confidence - 1e-13) + 1
    closed = first_enough <= (upper or len(cdf))
    if lower is not None:
        return lower, upper or (int(first_enough[lower - 1]) if closed[lower - 1] else None)
    if upper is not None:
        return int(positions[closed].max(initial=0)) or None, upper
    if closed.any():
        best = np.argmin(np.where(closed, first_enough - positions, len(cdf)))
        return int(positions[best]), int(first_enough[best])
    return int(positions[1 - cdf >= confidence].max(initial=0)) or None, None


def open_ends(n: int, lower: bool, upper: bool) -> tuple[Note, Note]:
    """The notes for the ends that are open, because no rank of n losses will do."""
    too_few = Diagnostic("phrase.no-rank", count=n)
    return (
        Note(Diagnostic("interval.lower-end-unbounded", too_few=too_few), lower),
        Note(Diagnostic("interval.upper-end-unbounded", too_few=too_few), upper),
    )


def shortfall(covered: float, confidence: float) -> Note:
    """The note for chosen positions that cover less often than was asked."""
    text = Diagnostic("interval.low-coverage", covered=covered, confidence=confidence)
    return Note(text, covered < confidence - 1e-12)
