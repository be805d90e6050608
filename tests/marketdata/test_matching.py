import numpy as np
import pandas as pd
import pytest
from pytest import approx

import varbt

MOVES = np.random.default_rng(0).normal(0, 0.01, (2, 700))
A, B = 100 * np.exp(MOVES.cumsum(axis=1))
DAYS = pd.bdate_range("2021-01-04", periods=700)


@pytest.fixture
def hedge(tmp_path):
    """The document for one series held long and another short, from a file each."""

    def run(*members, **options):
        paths = [tmp_path / "a.csv", tmp_path / "b.csv"]
        for path, member in zip(paths, members, strict=True):
            member.rename("Close").to_csv(path, index_label="Date")
        return varbt.estimate(
            paths, weights="a=1,b=-1", methods="historical", levels=0.9, window="all", **options
        )

    return run


def is_flat(found, returns):
    """A series against itself has no risk only if every row meets its own."""
    return found.results[0].es == 0 and found.inputs[0].observations == returns


@pytest.mark.parametrize("step", ["h", "30min"])
@pytest.mark.parametrize("zone", ["Europe/London", "UTC", "Asia/Kolkata"])
def test_times_with_offsets_are_instants_across_the_clock_change(hedge, step, zone):
    prices = pd.Series(A, pd.date_range("2023-10-25", periods=700, freq=step, tz="UTC"))
    assert is_flat(hedge(prices.tz_convert("America/New_York"), prices.tz_convert(zone)), 699)


def test_one_close_written_in_two_zones_is_one_row(hedge):
    prices = pd.Series(A, (DAYS + pd.Timedelta("16h")).tz_localize("America/New_York"))
    assert is_flat(hedge(prices, prices.tz_convert("Asia/Tokyo")), 699)


def test_closes_at_different_hours_are_matched_by_day(hedge):
    closes = pd.Series(A, DAYS + pd.Timedelta("16h"))
    assert is_flat(hedge(closes.tz_localize("America/New_York"), closes.tz_localize("UTC")), 699)


def test_times_without_an_offset_beside_others_get_a_warning(hedge):
    prices = pd.Series(A, pd.date_range("2023-06-01", periods=700, freq="h"))
    found = hedge(prices.tz_localize("Asia/Tokyo"), prices)
    assert is_flat(found, 699) and "times of b have no offset" in " ".join(found.warnings)


@pytest.mark.parametrize(
    ("rules", "period"),
    [
        (("ME", "BME"), "month"),
        (("MS", "BME"), "month"),
        (("W-MON", "W-FRI"), "week"),
        (("W-FRI", "W-SUN"), "week"),
        (("QS", "QE"), "quarter"),
    ],
)
@pytest.mark.parametrize("kind", ["prices", "log-returns"])
def test_longer_periods_are_matched_whole(hedge, rules, period, kind):
    values = A[:100] if kind == "prices" else MOVES[0, :100]
    members = [pd.Series(values, pd.date_range("1990-01-01", periods=100, freq=r)) for r in rules]
    found = hedge(*members, kind=kind)
    assert is_flat(found, 100 - (kind == "prices"))
    assert f"matched by {period}" in " ".join(found.warnings)


@pytest.mark.parametrize("rule", ["ME", "MS", "W-FRI", "W-WED", "W-SUN"])
def test_a_daily_member_gives_its_close_to_a_coarser_one(hedge, rule):
    daily = pd.Series(A, DAYS).drop(DAYS[4::35])
    coarse = daily.resample(rule).last()[:-1]
    assert is_flat(hedge(daily, coarse), len(coarse) - 1)


def test_an_intraday_member_gives_each_days_last_row(hedge):
    hourly = pd.Series(A, pd.date_range("2023-06-01", periods=700, freq="h"))
    found = hedge(hourly, hourly.resample("D").last())
    assert is_flat(found, 29) and "sum" not in " ".join(found.warnings).replace("weights sum", "")


def test_fortnights_that_never_meet_are_not_forced_to(hedge):
    members = [pd.Series(A[:50], pd.date_range(day, periods=50, freq="14D")) for day in DAYS[:2]]
    with pytest.raises(varbt.InputError, match="no dates in common"):
        hedge(*members)


def test_a_months_return_is_not_added_to_a_days(hedge):
    daily = pd.Series(MOVES[0], DAYS)
    with pytest.raises(varbt.InputError, match="b has a return for each month"):
        hedge(daily, daily.resample("BME").sum(), kind="log-returns")


def test_a_missing_month_is_named(hedge):
    ends = pd.Series(A[:100], pd.date_range("1990-01-01", periods=100, freq="ME"))
    found = hedge(ends, ends.drop("1991-06-30").to_period("M").to_timestamp())
    assert is_flat(found, 98) and "missing from b: 1991-06-30" in " ".join(found.warnings)


def test_levels_are_matched_before_changes_are_taken(hedge):
    found = hedge(pd.Series(A, DAYS), pd.Series(B, DAYS)[DAYS.day != 7], kind="levels")
    losses = np.sort(-np.diff((A - B)[DAYS.day != 7]))
    assert found.results[0].var == approx(losses[int(np.ceil(0.9 * len(losses))) - 1])
    assert "sum to" not in " ".join(found.warnings) and "left out" not in " ".join(found.warnings)


@pytest.mark.parametrize(
    ("rows", "is_doubted"), [(slice(0, None, 5), True), (slice(4, None, 5), False)]
)
def test_mondays_beside_daily_rows_are_taken_as_dated_but_doubted(hedge, rows, is_doubted):
    daily = pd.Series(A, DAYS)
    found = hedge(daily, daily.iloc[rows])
    assert is_flat(found, 139) and ("their Fridays" in " ".join(found.warnings)) == is_doubted
