"""Tenors: those that series' names end in, and the moves of those without a quote."""

import re

import numpy as np

from varbt.core.arrays import FloatArray

_DAY = 12 / 365
_MONTHS_IN = {"y": 12, "m": 1, "w": 7 * _DAY, "d": _DAY}
_YEARS, _GAP = r"y|yrs?|years?", r"[\s._-]*"
# 1.5, 1,5, 1_5 or .5, but no part of a longer number, of 1/2 or of 7-10.
_NUMBER = r"(?<!\d)(?<!\d[.,/])(?<!\b\d-)((?<![^\W_])\d_\d|\d+(?:[.,]\d+)?|(?<!\w)\.\d+)"
_WITH_UNIT = (
    rf"(?:(\d+){_GAP}(?:{_YEARS}){_GAP}(?=\d+{_GAP}m))?{_NUMBER}{_GAP}"
    rf"({_YEARS}|m|mos?|mths?|months?|w|wks?|weeks?|d|days?)[\s.)\]]*$"
)
_OVERNIGHT = r"(?<![a-z])(on|o/n|overnight)[)\]]?$"
_CODE = r"\d[a-z]+\d+$"
"""Letters and digits by turns, as in BAMLH0A0HYM2."""
_PERCENT = r"[\s,_]*[(\[]?(%|pct|percent)[)\]]?$"
_BILLS = {"dtb3": 3.0, "dtb6": 6.0}
"""FRED's names in which a bare number is of months."""
_MOST_YEARS, _MOST_BARE_YEARS = 150, 60
"""A greater number after a name is an index's, as in FTSE100."""


def tenor_in(name: str) -> float | None:
    """The months that a name ends in, as 3M, 10 Yr and SR_1Y6M do. A bare number is of years."""
    name = re.sub(_PERCENT, "", name.strip().casefold())
    if re.search(_OVERNIGHT, name):
        return _DAY
    if name in _BILLS:
        return _BILLS[name]
    if found := re.search(_WITH_UNIT, name):
        (years, number, unit), most = found.groups(), _MOST_YEARS
    elif (found := re.search(f"{_NUMBER}$", name)) and not re.search(_CODE, name):
        years, number, unit = None, found[1], "y"
        most = _MOST_BARE_YEARS if found.start() else _MOST_YEARS
    else:
        return None
    months = 12 * float(years or 0) + float(re.sub("[,_]", ".", number)) * _MONTHS_IN[unit[0]]
    if not 0 < months <= 12 * most:
        return None
    # 0.08 years are a month, to two decimals.
    is_rounded = unit[0] == "y" and months > 0.5 and abs(months - round(months)) < 0.05
    return float(round(months)) if is_rounded else months


def filled_moves(moves: FloatArray, months: FloatArray) -> FloatArray:
    """Each NaN takes the move of its row's other tenors: linear in the tenor, and flat outside.

    A row without any move is 0.
    """
    filled, is_missing = np.array(moves, float), np.isnan(moves)
    rows, tenors = np.nonzero(is_missing)
    count = len(months)
    below = np.maximum.accumulate(np.where(is_missing, -1, np.arange(count)), axis=1)
    above = np.minimum.accumulate(np.where(is_missing, count, np.arange(count))[:, ::-1], axis=1)
    left, right = below[rows, tenors], above[:, ::-1][rows, tenors]
    left, right = np.where(left < 0, right, left) % count, np.where(right == count, left, right)
    span = months[right] - months[left]
    share = (months[tenors] - months[left]) / np.where(span, span, np.inf)
    found = moves[rows, left] + share * (moves[rows, right] - moves[rows, left])
    filled[rows, tenors] = np.where(np.isnan(found), 0, found)
    return filled
