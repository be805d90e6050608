"""How numbers are written for people."""

import math
from collections.abc import Callable, Iterable, Sequence

Format = Callable[[float], str]

MISSING = "-"

_DIGITS = 4
_MOST_DECIMALS = 8
_LARGEST_AMOUNT = 1e21
_LARGEST_SCORE = 1e7
_ROUNDING = 1e-9
_UNITS = ((1e12, "tn"), (1e9, "bn"), (1e6, "m"))


def amounts(values: Iterable[float | None]) -> Format:
    """One format for figures that are read side by side, with four digits in a typical one."""
    decimals = _decimals(_typical(values), _DIGITS)
    return lambda value: _fixed(value, decimals, _LARGEST_AMOUNT)


def percentages(values: Iterable[float | None]) -> Format:
    """One format for returns: two decimals, or more if a typical one is below 0.5%."""
    decimals = max(2, _decimals(200 * _typical(values), 3))
    return lambda value: f"{_fixed(100 * value, decimals, _LARGEST_SCORE)}%"


def percentage(value: float) -> str:
    """A return or a share on its own."""
    return percentages([value])(value)


def share(value: float) -> str:
    """A part of a whole, to the nearest percent."""
    return f"{100 * value:z,.0f}%"


def shares_of(whole: float, values: Iterable[float | None]) -> Format:
    """One format that writes amounts as percentages of `whole`."""
    write = percentages(each and each / whole for each in values)
    return lambda value: write(value / whole)


def scores(values: Iterable[float | None]) -> Format:
    """The format of a loss function, whose squares of money are too long to spell out."""
    given = [each for each in values if each]
    spelt = amounts(each for each in given if abs(each) < _LARGEST_SCORE)
    if not (large := [each for each in given if abs(each) >= _LARGEST_SCORE]):
        return spelt
    unit, suffix = next(pair for pair in _UNITS if min(map(abs, large)) >= pair[0])
    short = amounts(each / unit for each in large)
    return lambda value: (
        spelt(value) if abs(value) < _LARGEST_SCORE else short(value / unit) + suffix
    )


def p_value(value: float) -> str:
    """Three decimals, and never a zero."""
    return "<0.001" if value < 0.001 else f"{value:.3f}"


def expected(count: float) -> str:
    """An expected number of breaches."""
    return f"{count:,.{max(1, _decimals(count, 2))}f}"


def given(value: float) -> str:
    """A number that the user gave, in full."""
    return f"{value:,.15g}"


def quantity(value: float) -> str:
    """A number of units, with fewer decimals the larger it is."""
    size = abs(value)
    return given(round(value, 0 if size >= 10_000 else 2 if size >= 100 else 6))


def signed(write: Format) -> Format:
    """The same format for a change, with a plus before a rise."""
    return lambda value: "+" * (value > 0) + write(value)


def denoised(values: Sequence[float]) -> list[float]:
    """With zero for those that are only rounding error beside the largest."""
    least = _ROUNDING * max(map(abs, values), default=0)
    return [0.0 if abs(each) < least else each for each in values]


def _typical(values: Iterable[float | None]) -> float:
    sizes = sorted(abs(value) for value in values if value and math.isfinite(value))
    return sizes[(len(sizes) - 1) // 2] if sizes else 0.0


def _fixed(value: float, decimals: int, largest: float) -> str:
    decimals = max(decimals, _decimals(abs(value), 1))  # only zero may read as zero
    if decimals > _MOST_DECIMALS or abs(value) >= largest:
        return f"{value:z.{_DIGITS - 1}e}"
    return f"{value:z,.{decimals}f}"


def _decimals(size: float, digits: int) -> int:
    if not size or not math.isfinite(size):
        return 0
    return max(0, digits - 1 - math.floor(math.log10(size)))
