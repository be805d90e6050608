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
        raise InputError.of("data.age-needs-dates", series=name)
    last, today = iso_day(series.dates[-1]), options.as_of or dt.date.today()
    age = int((np.datetime64(today) - np.datetime64(last)).astype(int))
    if age < -1:  # Further east, it is tomorrow already.
        raise InputError.of("data.ends-in-future", series=name, last=last)
    if age > options.max_age:
        raise InputError.of(
            "data.over-max-age",
            series=name,
            last=last,
            age=age,
            today=today,
            max_age=options.max_age,
            file=series.file or "the data",
        )
