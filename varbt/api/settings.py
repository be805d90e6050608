"""The options that all commands share, checked and in one form."""

import datetime as dt
import math
import numbers
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from enum import StrEnum
from typing import Any, Literal, TypedDict, TypeVar

from varbt.errors import InputError, suggest
from varbt.limits import MAX_ROWS
from varbt.vocabulary import Defaults, Kind, Side

E = TypeVar("E", bound=StrEnum)

Level = float | str
Day = str | dt.date
Weights = str | os.PathLike[str] | Mapping[str, float]


class ReadOptions(TypedDict, total=False):
    """The keywords that say how to read a file."""

    columns: str | Sequence[str]
    kind: str | None
    date_format: str | None
    decimal: str | None
    encoding: str | None
    sheet: str | None


class Options(ReadOptions, total=False):
    """The keywords of `estimate`, `interval` and `backtest`. Each is the flag of the same name."""

    methods: str | Sequence[str]
    levels: Level | Sequence[Level]
    window: int | str | None
    as_of: Day | None
    weights: Weights | None
    side: str
    value: float | None
    horizon: int
    max_age: int | None
    seed: int
    jobs: int | None
    scheduler: str | None


@dataclass(frozen=True)
class Settings:
    """Options that have been checked. Empty or None stands for an option that was not given."""

    methods: tuple[str, ...]
    levels: tuple[float, ...]
    window: int | Literal["all"] | None
    as_of: dt.date | None
    weights: Weights | None
    side: Side
    value: float | None
    horizon: int
    max_age: int | None
    seed: int
    jobs: int | None
    scheduler: str | None
    reading: ReadOptions

    @classmethod
    def check(cls, options: Options) -> "Settings":
        """Settings from keywords, or an error that names the one at fault."""
        check_keywords(options, Options.__optional_keys__)
        get: Callable[..., Any] = options.get
        reading: Any = {k: v for k, v in options.items() if k in ReadOptions.__optional_keys__}
        value, max_age, jobs = get("value"), get("max_age"), get("jobs")
        return cls(
            methods=names(get("methods"), "--method"),
            levels=tuple(probability(each, "--level") for each in several(get("levels", ()))),
            window=_window(get("window")),
            as_of=day(get("as_of"), "--as-of"),
            weights=get("weights"),
            side=choice(get("side", Side.LONG), Side, "--side"),
            value=None if value is None else _position(value),
            horizon=whole(get("horizon", 1), "--horizon", 1),
            max_age=None if max_age is None else whole(max_age, "--max-age", 0),
            seed=whole(get("seed", 0), "--seed", 0, math.inf),
            jobs=None if jobs is None else whole(jobs, "--jobs", 1),
            scheduler=get("scheduler"),
            reading=reading,
        )

    @property
    def distinct_levels(self) -> tuple[float, ...]:
        """The levels to give results at."""
        return tuple(dict.fromkeys(self.levels)) or Defaults.LEVELS


def check_keywords(given: Iterable[str], known: Iterable[str]) -> None:
    """Refuse a keyword that is not known, as Python would for a plain signature."""
    for name in set(given) - set(known):
        raise TypeError(f"unexpected keyword argument '{name}'. {suggest(name, sorted(known))}")


def several(value: Any) -> tuple[Any, ...]:
    """One value or many, as a tuple."""
    if value is None:
        return ()
    return (value,) if isinstance(value, str) or not isinstance(value, Iterable) else tuple(value)


def names(value: Any, flag: str) -> tuple[str, ...]:
    """One name or many, as a tuple."""
    for each in (given := several(value)):
        if not isinstance(each, str):
            raise InputError(f"{flag} takes names, as text, not {type(each).__name__} values.")
    return given


def choice(value: str, choices: type[E], flag: str) -> E:
    """The member of `choices` that `value` names."""
    try:
        return choices(str(value).lower())
    except ValueError:
        raise InputError(f"{flag} cannot be '{value}'. {suggest(str(value), choices)}") from None


def kind_of(reading: ReadOptions) -> Kind:
    """What the numbers in a file are."""
    return choice(reading.get("kind") or Kind.PRICES, Kind, "--kind")


def fraction(value: Level, flag: str) -> Decimal:
    """A share written as 0.99, 99 or 99%, exactly."""
    text = str(value).strip()
    try:
        number = Decimal(text.removesuffix("%"))
        if not number.is_finite():
            raise InvalidOperation
        return number / 100 if text.endswith("%") or number > 1 else number
    except ArithmeticError:
        raise InputError(f"{flag} must be a number such as 0.95 or 95%, not '{text}'.") from None


def probability(value: Level, flag: str) -> float:
    """A level or a confidence: from 0.5 up to, but not including, 1."""
    number = fraction(value, flag)
    if 0.5 <= float(number) < 1:
        return float(number)
    hint = f" For a tail of {value}, pass {(1 - number).normalize():f}." if 0 < number < 0.5 else ""
    raise InputError(f"{flag} must be at least 0.5 and below 1, not {value}.{hint}")


def whole(value: Any, flag: str, least: int, most: float = MAX_ROWS) -> int:
    """A whole number from `least` to `most`. No count of days can pass the limit on rows."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{flag} must be a whole number of at least {least}, not {value}.")
    if int(value) > most:
        raise InputError(f"{flag} must be at most {most:,}, not {value}.")
    return int(value)


def day(value: Day | None, flag: str) -> dt.date | None:
    """A day, from a date or from ISO text."""
    if value is None:
        return None
    try:
        return dt.datetime.fromisoformat(str(value).strip()).date()
    except ValueError:
        raise InputError(f"{flag} must be a date such as 2018-12-31, not '{value}'.") from None


def _window(value: int | str | None) -> int | Literal["all"] | None:
    if value is None:
        return None
    text = str(value).strip().lower()
    if text == "all":
        return "all"
    if not text.isdecimal() or len(text) > 18 or int(text) < 2:
        raise InputError(f"--window must be all or a whole number of at least 2, not '{value}'.")
    return int(text)


def _position(value: float) -> float:
    if not isinstance(value, numbers.Real) or not 0 < value < math.inf:
        raise InputError(
            f"--value must be a positive number, not {value}. To be short, add --side short."
        )
    return float(value)
