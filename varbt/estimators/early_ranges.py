"""Highs and lows that belong to the next row's return.

In Yahoo's daily exchange rates a row's close is its open. Its range then foretells the next
return, which no forecast could have known.
"""

import numpy as np

from varbt.core.arrays import BoolArray, FloatArray

_FEWEST = 50
"""On fewer days, sound ranges now and then seem to lead."""
_LEAST_LEAD = 0.1
_LEAST_SCORE = 2.5
"""In a short window, the lead must also pass this over the root of the number of days."""


def belong_to_next_day(ranges: FloatArray, moves: FloatArray, usable: BoolArray) -> BoolArray:
    """Whether each row's ranges rank more like the next day's absolute return than their own's."""
    days = usable[:, :-1] & usable[:, 1:]
    early = np.zeros(len(ranges), dtype=bool)
    enough = np.count_nonzero(days, axis=1) >= _FEWEST
    for row in np.flatnonzero(enough & _rise_with_next_day(ranges, moves, days)):
        day = np.flatnonzero(days[row])
        size, own, following = map(
            _scores, (ranges[row, day], moves[row, day], moves[row, day + 1])
        )
        lead = (size * (following - own)).sum()
        early[row] = lead > max(_LEAST_LEAD, _LEAST_SCORE / np.sqrt(len(day)))
    return early


def _rise_with_next_day(ranges: FloatArray, moves: FloatArray, days: BoolArray) -> BoolArray:
    """A screen that spares sound windows the sorting: whose ups and downs do the ranges share?"""
    wider, larger = ranges[:, 1:-1] > ranges[:, :-2], moves[:, 1:] > moves[:, :-1]
    both = days[:, :-1] & days[:, 1:]
    own, following = (
        np.count_nonzero((wider == each) & both, axis=1) for each in (larger[:, :-1], larger[:, 1:])
    )
    return following > own


def _scores(values: FloatArray) -> FloatArray:
    """Average ranks, centred and of length 1, so that a sum of products is Spearman's ρ."""
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    ranks = (2 * counts.cumsum() - counts - len(values))[places]
    return ranks / np.sqrt(max(np.square(ranks, dtype=float).sum(), 1))
