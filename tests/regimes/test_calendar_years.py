"""A rule's years on data with more than five rows a week."""

import pandas as pd
import pytest


@pytest.fixture
def every_day(seesaw):
    days = pd.date_range(end="2022-12-30", periods=1500, name="Date")
    return seesaw(days=1500).set_axis(days)


@pytest.mark.parametrize(("regime", "least"), [("ucits", 365), ("basel", 365), ("18f-4", 1095)])
def test_a_window_must_span_the_years(every_day, checked, regime, least):
    def first(**options):
        return checked(every_day, regime=regime, **options)[2].results[0]

    assert f"at least {least}" in first(window=least - 1).error
    assert first(window=least).passed
    assert (first().passed, first().window) == (True, max(least, 1000))


def test_so_must_a_methods_own(every_day, checked):
    tests, *_ = checked(every_day, regime="18f-4", methods="monte-carlo:window=750")
    assert "at least 1095" in tests["absolute_var"].error


@pytest.mark.parametrize(
    ("week", "passed"), [("Sun Mon Tue Wed Thu", True), ("Sun Mon Tue Wed Thu Fri", None)]
)
def test_the_days_of_a_week_are_counted_whichever_they_are(seesaw, checked, week, passed):
    days = pd.bdate_range(end="2022-12-29", periods=1250, freq="C", weekmask=week, name="Date")
    tests, *_ = checked(seesaw().set_axis(days), regime="18f-4", window=750)
    assert tests["absolute_var"].passed is passed


def test_the_default_window_suits_the_benchmark_too(seesaw, every_day, checked):
    table = seesaw().join(every_day.rename(columns={"fund": "index"}), how="outer")
    row = checked(table, regime="18f-4", benchmark="index")[0]["relative_var"]
    assert (row.passed, row.window) == (True, 1095)


def test_basels_stress_period_is_twelve_months(every_day, checked):
    figures = checked(every_day, regime="basel")[1]
    assert (pd.Timestamp(figures["stress_end"]) - pd.Timestamp(figures["stress_start"])).days == 364
