import numpy as np
import pytest
from pricing import quantlib_bonds as reference
from pricing.quantlib_bonds import AWKWARD_DAYS, MONTHS, random_yields
from pytest import approx

from varbt.core.errors import InputError
from varbt.pricing.discount_curves import Quoting, build_curve, flat_curve

DAY = np.datetime64("2023-05-31")
YEARS = np.r_[0, np.geomspace(1 / 365, 60, 80)]


@pytest.mark.parametrize("quoting", Quoting)
@pytest.mark.parametrize("months", [MONTHS, [3, 9, 18, 21, 60, 600], [24, 120], [3], [7]])
def test_discount_factors_are_quantlibs(quoting, months):
    rng, months = np.random.default_rng(1), np.array(months, float)
    for day in AWKWARD_DAYS:
        yields = random_yields(rng, months)
        expected = reference.curve(day, months, yields, quoting)
        found = np.exp(build_curve(day, months, yields, quoting).log_discounts(YEARS))
        assert found == approx([expected.discount(t) for t in YEARS], abs=1e-10)


@pytest.mark.parametrize("level", [-5.0, 0.0, 45.0])
def test_flat_annual_par_yields_compound_once_a_year(level):
    day = np.datetime64("2021-03-01")
    curve = build_curve(day, np.array([12.0, 24]), np.full(2, level), Quoting.ANNUAL)
    assert curve.log_discounts(np.array([1.0, 2])) == approx(-np.log1p(level / 100) * np.r_[1, 2])


@pytest.mark.parametrize("quoting", Quoting)
def test_a_scenario_does_not_depend_on_its_batch(quoting):
    rng = np.random.default_rng(2)
    yields = np.array([random_yields(rng) for _ in range(37)])
    together = build_curve(DAY, MONTHS, yields, quoting).log_discounts(YEARS)
    alone = [build_curve(DAY, MONTHS, each, quoting).log_discounts(YEARS) for each in yields]
    assert np.array_equal(together, alone)
    assert build_curve(DAY, MONTHS, yields[:0], quoting).log_discounts(YEARS).shape == (0, 81)


def test_a_tenor_without_a_quote_is_left_out():
    yields, kept = random_yields(np.random.default_rng(3)), MONTHS % 120 > 1
    found = build_curve(DAY, MONTHS, np.where(kept, yields, np.nan), Quoting.PAR)
    expected = build_curve(DAY, MONTHS[kept], yields[kept], Quoting.PAR)
    assert np.array_equal(found.log_discounts(YEARS), expected.log_discounts(YEARS))


def test_weeks_are_days_and_give_way_to_a_month_that_ends_with_them():
    months = np.array([12 / 365, 28 * 12 / 365, 1, 1.5])
    curve = build_curve(np.datetime64("2023-02-01"), months, np.r_[1.0, 2, 3, 4], Quoting.PAR)
    years = np.array([1, 28, 46]) / 365
    assert curve.log_discounts(years) == approx(-np.log1p(np.r_[0.01, 0.03, 0.04] * years))


@pytest.mark.parametrize(
    ("quoting", "last"),
    [("par", 40), ("par", -300), ("annual", np.inf), ("par", np.nan), ("zero", -150)],
)
def test_a_curve_that_cannot_be_built_names_its_day_and_tenor(quoting, last):
    yields = np.full((3, len(MONTHS)), 4.0)
    yields[1, -1] = last
    with pytest.raises(InputError, match=r"2023-05-31.* 30Y") as refusal:
        build_curve(DAY, MONTHS, yields, Quoting(quoting))
    assert refusal.value.diagnostic.code == "curve.cannot-be-built"


def test_a_day_without_quotes_is_refused():
    with pytest.raises(InputError, match="no yield on 2023-05-31"):
        build_curve(DAY, MONTHS, MONTHS * np.nan, Quoting.PAR)


def test_the_flat_curve_discounts_nothing():
    assert not flat_curve().log_discounts(YEARS).any()
