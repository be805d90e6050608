"""Checks that turn what a user gave for an option into its value, or name the flag at fault."""

import datetime as dt
import math
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from enum import StrEnum
from typing import Any, Literal, TypeVar

from varbt.core.currency_codes import currency_code
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError, suggest
from varbt.core.size_limits import MAX_ROWS
from varbt.core.text import decoded

E = TypeVar("E", bound=StrEnum)

Level = float | str
Day = str | dt.date
Weights = str | os.PathLike[str] | Mapping[str, float]


def several(value: Any) -> tuple[Any, ...]:
    """One value or many, as a tuple."""
    if value is None:
        return ()
    return (value,) if isinstance(value, str) or not isinstance(value, Iterable) else tuple(value)


def is_keyed(value: Any) -> bool:
    """Whether it maps names to values. A pandas Series does, and would lose them as a list."""
    return hasattr(value, "items")


def names(value: Any, flag: str) -> tuple[str, ...]:
    """One name or many, as a tuple."""
    for each in (given := several(value)):
        if not isinstance(each, str):
            raise InputError.of("usage.not-text", flag=flag, type=type(each).__name__)
    return tuple(map(decoded, given))


def choice(choices: type[E], value: str, flag: str) -> E:
    """The member of `choices` that `value` names."""
    try:
        return choices(str(value).lower())
    except ValueError:
        raise InputError.of(
            "usage.unknown-choice", flag=flag, value=value, hint=suggest(str(value), choices)
        ) from None


def fraction(value: Level, flag: str) -> Decimal:
    """A share written as 0.99, 99 or 99%, exactly."""
    text = str(value).strip()
    try:
        number = Decimal(text.removesuffix("%"))
        if not number.is_finite():
            raise InvalidOperation
        return number / 100 if text.endswith("%") or number > 1 else number
    except ArithmeticError:
        raise InputError.of("usage.not-a-share", flag=flag, text=text) from None


def probability(value: Level, flag: str) -> float:
    """A level or a confidence: from 0.5 up to, but not including, 1."""
    number = fraction(value, flag)
    if 0.5 <= float(number) < 1:
        return float(number)
    hint = (
        Diagnostic("phrase.for-a-tail", value=value, level=(1 - number).normalize())
        if 0 < number < 0.5
        else ""
    )
    raise InputError.of("usage.bad-level", flag=flag, value=value, hint=hint)


def whole(value: Any, flag: str, least: int = 1, most: float = MAX_ROWS) -> int:
    """A whole number from `least` to `most`. No count of days can pass the limit on rows."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError.of("usage.not-whole", flag=flag, least=least, value=value)
    if int(value) > most:
        raise InputError.of("usage.too-large", flag=flag, most=most, value=value)
    return int(value)


def day(value: Day, flag: str) -> dt.date:
    """A day, from a date or from ISO text."""
    try:
        return dt.datetime.fromisoformat(str(value).strip()).date()
    except ValueError:
        raise InputError.of("usage.not-a-date", flag=flag, value=value) from None


def window_length(value: int | str, flag: str) -> int | Literal["all"]:
    """A number of returns, or all."""
    text = str(value).strip().lower()
    if text == "all":
        return "all"
    if not text.isdecimal() or len(text) > 18 or int(text) < 2:
        raise InputError.of("usage.bad-window", flag=flag, value=value)
    return int(text)


def position_size(value: float, flag: str) -> float:
    """An amount of money above zero."""
    if not isinstance(value, numbers.Real) or not 0 < value < math.inf:
        raise InputError.of("usage.bad-position-value", flag=flag, value=value)
    return float(value)


def probabilities(value: Level | Sequence[Level], flag: str) -> tuple[float, ...]:
    """One level or many."""
    return tuple(probability(each, flag) for each in several(value))


def significance_level(value: Level, flag: str) -> float:
    """The size of a test."""
    size = float(fraction(value, flag))
    if not 0 < size <= 0.5:
        raise InputError.of("usage.bad-significance", flag=flag, value=value)
    return size


def not_negative(value: float, flag: str) -> float:
    """A finite number of at least 0."""
    if not isinstance(value, numbers.Real) or not 0 <= value < math.inf:
        raise InputError.of("usage.negative", flag=flag, value=value)
    return value if isinstance(value, int) else float(value)


def switch(value: Any, flag: str) -> bool:
    """On or off."""
    if value not in (True, False):
        raise InputError.of("usage.not-a-switch", flag=flag, value=value)
    return bool(value)


def currency(value: Any, flag: str) -> str:
    """A code of three letters, in capitals unless it is one of hundredths."""
    code = str(value).strip()
    if not (len(code) == 3 and code.isascii() and code.isalpha()):
        raise InputError.of("usage.bad-currency", flag=flag, value=value)
    if not currency_code(code):
        raise InputError.of("positions.book-in-thousandths", flag=flag, value=code)
    return currency_code(code)


def tables(value: Any, flag: str) -> tuple[Any, ...]:
    """One path or table, or several. A list of mappings is one table's rows."""
    if not isinstance(value, list | tuple):
        return (value,)
    rows = value and all(
        isinstance(e, Mapping) and "name" in map(str.lower, map(str, e)) for e in value
    )
    return (value,) if rows else tuple(value)


def pairs(value: Any, flag: str) -> tuple[str, ...]:
    """NAME=VALUE texts or paths, one or many; or a mapping of names to values."""
    if is_keyed(value):
        return tuple(f"{name}={each}" for name, each in value.items())
    return names([os.fspath(e) if isinstance(e, os.PathLike) else e for e in several(value)], flag)


def periods(value: Any, flag: str) -> tuple[tuple[dt.date, dt.date], ...]:
    """START:END or a pair of days, one or many."""
    given = several(value)
    if len(given) == 2 and all(
        isinstance(e, dt.date) or (isinstance(e, str) and ":" not in e) for e in given
    ):
        given = (given,)
    found = []
    for each in given:
        ends = each.split(":") if isinstance(each, str) else several(each)
        if len(ends) != 2:
            raise InputError.of("usage.bad-period", flag=flag, text=each)
        found.append((day(ends[0], flag), day(ends[1], flag)))
        if found[-1][0] >= found[-1][1]:
            raise InputError.of("usage.period-backwards", flag=flag, start=ends[0], end=ends[1])
    return tuple(found)


def one_name(value: Any, flag: str) -> Any:
    """A name as a file would spell it, whatever the locale."""
    return decoded(value) if isinstance(value, str) else value
