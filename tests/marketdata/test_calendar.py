import numpy as np

from varbt.marketdata.calendar import Calendar, Period


def test_equal_dates_share_a_calendar_until_they_are_edited():
    dates = np.datetime64("2020-01-01") + np.arange(50) * np.timedelta64(1, "D")
    first = Calendar.of(dates)
    assert Calendar.of(dates.copy()) is first and not len(first.repeats)
    dates[20] = dates[19]
    assert Calendar.of(dates).repeats.tolist() == [20]
    assert Calendar.of(dates[::7]).period is Period.WEEK
