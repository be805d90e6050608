import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import varbt
from varbt.core.vocabulary import Kind
from varbt.marketdata.stamps import tidy
from varbt.reading import Series

DAYS = pd.bdate_range("2021-01-04", periods=300)
PRICES = 100 * np.exp(np.random.default_rng(0).normal(0, 0.01, 300).cumsum())


def series(index, values=None, kind="prices", **more):
    index = pd.DatetimeIndex(index)
    local = index.tz_localize(None).to_numpy().astype("M8[us]")
    if index.tz is not None:
        more["utc_offsets"] = (local - index.tz_convert(None).to_numpy().astype("M8[us]")).view(
            "i8"
        )
    values = PRICES[: len(index)] if values is None else np.asarray(values, float)
    return Series("x", Kind(kind), values, local, **more)


def in_utc(index, zone):
    return index.tz_localize(zone).tz_convert("UTC")


@pytest.mark.parametrize(
    "zone", ["Europe/Berlin", "Europe/London", "Asia/Kolkata", "Asia/Tokyo", "Pacific/Auckland"]
)
@pytest.mark.parametrize("rule", ["B", "W-MON", "MS", "BMS"])
def test_local_midnight_in_utc_returns_to_its_day(zone, rule):
    days = pd.date_range("2000-01-01", periods=300, freq=rule)
    found = tidy(series(in_utc(days, zone)))
    assert (found.dates == days).all() and "local midnight" in found.warnings[0]


def test_londons_midnight_is_known_where_every_day_trades():
    days = pd.date_range("2021-01-04", periods=300)
    assert (tidy(series(in_utc(days, "Europe/London"))).dates == days).all()


@pytest.mark.parametrize(
    "index",
    [
        DAYS,
        in_utc(DAYS, "America/New_York"),
        in_utc(DAYS + pd.Timedelta("17h"), "America/New_York"),
        (DAYS - pd.Timedelta("9h")).tz_localize("Asia/Riyadh"),
        pd.date_range("2021-01-04 23:59:59", periods=300, tz="UTC"),
        pd.date_range("2021-01-04 16:00", periods=300, tz="UTC"),
        pd.date_range("2021-01-03 18:00", periods=100, freq="h", tz="UTC"),
        pd.date_range("2000-01-31 16:00", periods=200, freq="ME"),
        pd.date_range("2000-01-01", periods=200, freq="SMS"),
    ],
)
def test_stamps_that_mean_what_they_say_stay(index):
    found = series(index)
    assert tidy(found) is found


@pytest.mark.parametrize("later", [["15:41:00"], ["10:00:00", "15:00:00"]])
def test_a_live_row_replaces_the_close(later):
    values = [*PRICES, *(PRICES[-1] + np.arange(len(later)) + 1)]
    found = tidy(series([*DAYS, *(DAYS[-1] + pd.to_timedelta(later))], values))
    assert list(found.values) == [*PRICES[:-1], values[-1]] and "live row" in found.warnings[0]


def test_a_live_row_follows_its_bar_out_of_utc():
    # 10:30 in Sydney is still the day before in UTC.
    index = in_utc(DAYS.append(DAYS[-1:] + pd.Timedelta("10:30:00")), "Australia/Sydney")
    found = tidy(series(index, [*PRICES, 1]))
    assert (found.dates.astype("M8[D]") == DAYS).all() and found.values[-1] == 1


def test_a_live_row_replaces_the_running_months_bar():
    months = pd.date_range("2010-01-01", periods=100, freq="MS")
    found = tidy(series([*months, months[-1] + pd.Timedelta("16D")]))
    assert list(found.values) == [*PRICES[:99], PRICES[100]]


def test_a_split_outlives_the_row_that_is_replaced():
    index = [*DAYS[:20], DAYS[19] + pd.Timedelta("15h")]
    assert tidy(series(index, splits=np.r_[np.ones(19), 2, 1])).splits[-1] == 2


@pytest.mark.parametrize("more", [{"kind": "pnl"}, {"extras": {"var": np.ones(21)}}])
def test_no_outcome_is_replaced(more):
    assert len(tidy(series([*DAYS[:20], DAYS[19] + pd.Timedelta("15h")], **more)).values) == 21


@pytest.mark.parametrize("fill", ["ffill", "bfill"])
@pytest.mark.parametrize("days", [DAYS, DAYS - pd.Timedelta("1D")], ids=["Mon-Fri", "Sun-Thu"])
def test_filled_weekends_are_dropped(days, fill):
    filled = pd.Series(PRICES, days).asfreq("D", method=fill)
    found = tidy(series(filled.index, filled))
    assert list(found.values) == list(PRICES) and "118 weekend" in found.warnings[0]


def test_weekends_of_zero_returns_are_dropped():
    filled = pd.Series(np.log(PRICES / 100), DAYS).asfreq("D", fill_value=0)
    assert (tidy(series(filled.index, filled, "log-returns")).dates == DAYS).all()


def test_weekends_stay_if_one_moves_or_if_nothing_ever_does():
    filled = pd.Series(PRICES, DAYS).asfreq("D").ffill()
    filled["2021-01-09"] += 1
    for values in (filled, np.ones(len(filled))):
        assert not tidy(series(filled.index, values)).warnings


def test_as_of_counts_by_the_local_day():
    prices = pd.Series(PRICES, in_utc(DAYS, "Asia/Tokyo"))
    found = varbt.estimate(prices, methods="historical", as_of="2021-06-02")
    assert found.inputs[0].observations == DAYS.get_loc("2021-06-02")


@given(st.lists(st.integers(1, 200), max_size=40), st.sampled_from(Kind))
def test_tidying_keeps_rows_in_order_and_invents_none(hours, kind):
    index = pd.Timestamp("2021-01-03") + pd.to_timedelta(np.cumsum(hours), "h")
    found = tidy(series(index, kind=kind))
    assert (np.diff(found.dates).astype(int) > 0).all() and set(found.values) <= set(PRICES)
