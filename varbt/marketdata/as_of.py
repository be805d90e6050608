"""A series as it was known on a day, and whether its last row is recent enough for that day."""

import datetime as dt

import numpy as np

from varbt.core.command_options import RiskOptions
from varbt.core.errors import InputError
from varbt.reading import Series, iso_day, take


def up_to(series: Series, as_of: dt.date | None) -> Series:
    """The rows of that day and before."""
    if as_of is None or series.dates is None:
        return series
    return take(
        series, np.flatnonzero(series.dates.astype("datetime64[D]") <= np.datetime64(as_of))
    )


def check_age(name: str, series: Series, options: RiskOptions) -> None:
    """Refuse a series whose last row is not within --max-age of the day that counts."""
    if options.max_age is None or not len(series.values):
        return
    if series.dates is None:
        raise InputError(f"--max-age needs dates, and {name} has none.")
    last, today = iso_day(series.dates[-1]), options.as_of or dt.date.today()
    age = int((np.datetime64(today) - np.datetime64(last)).astype(int))
    if age < -1:  # Further east, it is tomorrow already.
        raise InputError(
            f"{name} ends in the future, on {last}, so its age is unknown. Correct it."
        )
    if age > options.max_age:
        raise InputError(
            f"{name} is stale: its last row is {last}, {age} days before {today}, and --max-age "
            f"allows {options.max_age}. Refresh {series.file or 'the data'}."
        )
