import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from varbt import InputError
from varbt.regimes.priips import (
    DAILY,
    MONTHLY,
    TWICE_MONTHLY,
    equivalent_volatility,
    risk_class,
    value_at_risk,
)


@pytest.fixture(scope="module")
def priips(checked):
    return lambda data, **options: checked(
        data, **{"regime": "priips", "years": 3, "methods": None} | options
    )


def returns(count, step):
    days = pd.date_range(end="2022-12-31", periods=count, freq=step, name="Date")
    return pd.DataFrame({"fund": np.random.default_rng(0).standard_t(5, count) / 100}, days)


def test_the_supervisors_example():
    # They print -0.4053 and 0.1969, from constants that the law then rounded.
    var = value_at_risk(0.01224357, -0.351143, 3.52849, 256)
    assert (var, equivalent_volatility(var, 1)) == approx((-0.4053, 0.1969), abs=1.5e-4)


@pytest.mark.parametrize(("found", "start"), list(enumerate([0.005, 0.05, 0.12, 0.2, 0.3, 0.8], 2)))
def test_each_class_starts_at_its_bound(found, start):
    assert risk_class(np.nextafter(start, 0), DAILY) == found - 1
    assert risk_class(start, DAILY) == risk_class(start, TWICE_MONTHLY) == found
    assert risk_class(start, MONTHLY) == min(found + 1, 7)


@pytest.mark.parametrize(
    ("step", "used", "yearly"),
    [
        ("B", 1305, 256),
        ("W-FRI", 261, 52),
        ("BME", 60, 12),
        ("D", 1826, 365),
        ("SME", 120, 24),
        ("2W", 131, 26),
    ],
)
def test_the_last_five_years_are_used(priips, step, used, yearly):
    data = returns(2 * used, step)
    _, figures, _ = priips(data)
    last = data.fund.to_numpy()[-used:]
    var = value_at_risk(last.std(), stats.skew(last), stats.kurtosis(last), 3 * yearly)
    assert (figures["observations"], figures["var"]) == (used, approx(var))
    assert figures["vev"] == approx(last.std() * yearly**0.5, rel=0.05)


@pytest.mark.parametrize(
    ("step", "least"), [("B", 512), ("W-FRI", 208), ("BME", 60), ("D", 730), ("SME", 120)]
)
def test_the_least_history(priips, step, least):
    assert priips(returns(least, step))[0] == {}
    tests, figures, _ = priips(returns(least - 1, step))
    assert "years of them" in tests["figures"].error and figures["class"] is None


def test_two_calendar_years_are_enough_despite_holidays(priips, sample_data):
    options = {"kind": "prices", "data": sample_data / "sp500.csv"}
    assert priips(as_of="2001-01-04", **options)[1]["observations"] == 506
    assert priips(as_of="2001-01-03", **options)[1]["class"] is None


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (returns(200, "3W"), "neither daily, weekly nor monthly"),
        (returns(130, "SME").drop(pd.Timestamp("2021-06-30")), "no row between"),
        (returns(80, "BME").drop(pd.Timestamp("2021-06-30")), "no row between"),
        (returns(600, "B") * 0 + 1e-4, "do not vary"),
    ],
)
def test_data_that_give_no_class(priips, data, message):
    assert message in priips(data)[0]["figures"].error


def test_amounts_give_no_class(priips):
    assert "needs a net value" in priips(returns(600, "B"), kind="pnl")[0]["figures"].error


def test_a_short_series_is_a_book_that_holds_it_short(priips, prices):
    rows = [{"name": "AAA", "value": -1}, {"name": "USD", "type": "cash", "quantity": 2}]
    short = priips(prices, kind="prices", columns="AAA", side="short")[1]
    assert short == approx(priips(prices, positions=rows)[1])


@pytest.mark.parametrize("options", [{"years": None}, {"years": 0}, {"levels": 99}, {"horizon": 5}])
def test_bad_usage_is_refused(priips, options):
    with pytest.raises(InputError):
        priips(returns(600, "B"), **options)


@pytest.mark.parametrize(("wild_days", "attributed"), [(10, 4), (70, 5)])
def test_the_attributed_class_is_that_of_most_days(priips, wild_days, attributed):
    data = returns(1500, "B") * 0.9
    data.iloc[-wild_days] = -0.25
    figures = priips(data)[1]
    assert (figures["class"], figures["attributed_class"]) == (5, attributed)
    assert priips(data[:-wild_days])[1]["class"] == 4


def test_an_attributed_class_on_part_of_four_months_says_so(priips):
    assert any("1 of the 4 dates" in each for each in priips(returns(60, "BME"))[2].warnings)
    assert not any("attributed" in each for each in priips(returns(63, "BME"))[2].warnings)
