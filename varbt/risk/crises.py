"""Named crises, each from the last close before the fall to the close at its bottom."""

import datetime as dt
from typing import NamedTuple


class Period(NamedTuple):
    """A stretch of history to replay."""

    name: str
    start: dt.date
    end: dt.date


CRISES = tuple(
    Period(name, dt.date.fromisoformat(start), dt.date.fromisoformat(end))
    for name, start, end in (
        ("Black Monday 1987", "1987-10-13", "1987-10-19"),
        ("Russia and LTCM 1998", "1998-07-17", "1998-08-31"),
        ("11 September 2001", "2001-09-10", "2001-09-21"),
        ("Lehman 2008", "2008-09-12", "2008-11-20"),
        ("US downgrade 2011", "2011-07-22", "2011-08-08"),
        ("Yuan devaluation 2015", "2015-08-10", "2015-08-25"),
        ("Brexit vote 2016", "2016-06-23", "2016-06-27"),
        ("Covid 2020", "2020-02-19", "2020-03-23"),
        ("Rate rises 2022", "2022-01-03", "2022-10-12"),
    )
)
