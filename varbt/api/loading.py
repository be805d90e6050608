"""From what a caller passes as data to the series that a command runs on."""

import datetime as dt
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from varbt.api.settings import ReadOptions, Settings, Weights, kind_of, names
from varbt.data.frames import from_memory
from varbt.data.portfolio import choose_members, combine, parse_weights
from varbt.data.reader import Hints, read_series, read_weights
from varbt.data.returns import Returns, iso_day, take, to_returns
from varbt.data.series import Series
from varbt.data.suspects import find_suspects
from varbt.errors import InputError


def hints_in(reading: ReadOptions) -> Hints:
    """What the caller has settled about a file's dialect."""
    get: Callable[[str], Any] = reading.get
    return Hints(get("date_format"), get("decimal"), get("encoding"), get("sheet"))


def gather(data: Any, reading: ReadOptions, extras: Sequence[str] = ()) -> list[Series]:
    """The series in paths, in series already read, or in a pandas or numpy object."""
    kind, columns = kind_of(reading), names(reading.get("columns"), "--column")
    items = list(data) if isinstance(data, list | tuple) else [data]
    if items and all(isinstance(item, str | os.PathLike) for item in items):
        paths = [os.fspath(item) for item in items]
        return read_series(
            paths, columns=columns, kind=kind, hints=hints_in(reading), extras=extras
        )
    if not (items and all(isinstance(item, Series) for item in items)):
        return from_memory(data, kind, columns, extras)

    if extras:
        raise InputError("own forecasts are read with their outcomes: pass a path or a DataFrame.")
    if given := [name for name, value in reading.items() if value and name != "kind"]:
        raise InputError(f"these series are already read. Pass {given[0]}= to read() instead.")
    kinds = {item.kind for item in items} | ({kind} if reading.get("kind") else set())
    if len(kinds) > 1:
        raise InputError(f"one run takes one kind of series, not {' and '.join(sorted(kinds))}.")
    if len({item.name for item in items}) < len(items):
        raise InputError("two series have the same name. Read their files in one call to read().")
    return items


def prepare(series: list[Series], settings: Settings, warn: Callable[[str], None]) -> list[Returns]:
    """Cut the series at --as-of, check them, and take their returns or their portfolio's."""
    if settings.value is not None and series[0].kind.is_amount:
        raise InputError(
            f"--value turns returns into money, and --kind {series[0].kind} is in money already."
        )
    weights = None
    if settings.weights is not None:
        series, weights = choose_members(series, _weights(settings.weights), warn)
    if settings.as_of is not None:
        series = _up_to(series, settings.as_of, every=weights is not None)
    for each in series:
        check_age(each.name, each, settings)
        for warning in (*each.warnings, *find_suspects(each)):
            warn(warning)
    if weights is None:
        return [to_returns(each) for each in series]
    portfolio = combine(series, weights, warn)
    check_age("the portfolio", portfolio.sources[0], settings)
    return [portfolio]


def weights_file(weights: Weights | None) -> str | None:
    """The path that `weights` names, if it is neither `equal` nor the weights themselves."""
    if isinstance(weights, os.PathLike):
        return os.fspath(weights)
    if not isinstance(weights, str) or weights.strip().lower() == "equal":
        return None
    # Unlike pathlib's, this test is simply false for a text too long to be a path.
    return weights if "=" not in weights or os.path.isfile(weights) else None  # noqa: PTH113


def _weights(weights: Weights) -> Mapping[str, float] | None:
    if (path := weights_file(weights)) is not None:
        if path != "-" and not os.path.exists(path):  # noqa: PTH110
            raise InputError(
                f"--weights: there is no file '{path}'. Give equal, A=0.6,B=0.4 or a CSV file."
            )
        return read_weights(path)
    if isinstance(weights, str):
        return parse_weights(weights) if "=" in weights else None
    try:
        return {str(name): float(weight) for name, weight in dict(weights).items()}  # type: ignore
    except (TypeError, ValueError):
        raise InputError("weights must map each series' name to a number.") from None


def _up_to(series: list[Series], as_of: dt.date, every: bool) -> list[Series]:
    """The rows up to a day. Some series must have one; if `every`, all must."""
    cut, too_late = [], []
    for each in series:
        if each.dates is None:
            raise InputError(f"--as-of needs dates, and {each.name} has none.")
        days = each.dates.astype("datetime64[D]")
        kept = np.flatnonzero(days <= np.datetime64(as_of))
        cut.append(take(each, kept))
        if len(days) and not len(kept):
            too_late.append(f"{each.name}, which runs from {days[0]} to {days[-1]}")
    if too_late and (every or len(too_late) == len(series)):
        raise InputError(f"--as-of {as_of} is before the start of {too_late[0]}.")
    return cut


def check_age(name: str, series: Series, settings: Settings) -> None:
    """Refuse a series whose last row is not within --max-age of the day that counts."""
    if settings.max_age is None or not len(series.values):
        return
    if series.dates is None:
        raise InputError(f"--max-age needs dates, and {name} has none.")
    last, today = iso_day(series.dates[-1]), settings.as_of or dt.date.today()
    age = int((np.datetime64(today) - np.datetime64(last)).astype(int))
    if age < -1:  # Further east, it is tomorrow already.
        raise InputError(
            f"{name} ends in the future, on {last}, so its age is unknown. Correct it."
        )
    if age > settings.max_age:
        raise InputError(
            f"{name} is stale: its last row is {last}, {age} days before {today}, and --max-age "
            f"allows {settings.max_age}. Refresh {series.file or 'the data'}."
        )
