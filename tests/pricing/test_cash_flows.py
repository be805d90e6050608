import numpy as np
import pytest
from pricing import quantlib_bonds as reference
from pricing.quantlib_bonds import AWKWARD_DAYS, MONTHS, random_yields
from pytest import approx

from varbt.pricing.cash_flows import Payments
from varbt.pricing.discount_curves import Quoting, build_curve, flat_curve
from varbt.pricing.schedules import FREQUENCIES, add_months

DAY = np.datetime64("2023-05-31")


def random_terms(rng, day, count):
    """Up to 100 years. Many end about a month's end, are in their last period or pay on the day."""
    months = rng.choice([2, 8, 40, 360, 1200], count) * rng.random(count)
    about_ends = (day.astype("datetime64[M]") + months.astype(int) + 1).astype("datetime64[D]")
    choices = [
        about_ends - rng.integers(0, 5, count),
        day + (30.4 * months).astype(int),
        add_months(day, 6 * (months.astype(int) // 6)),
    ]
    maturity = np.maximum(np.array(choices)[rng.integers(0, 3, count), np.arange(count)], day + 1)
    coupon = rng.choice([0, -0.25, 0.125, 4.25, 11], count)
    return coupon, maturity, rng.choice(FREQUENCIES, count)


@pytest.mark.parametrize("quoting", Quoting)
@pytest.mark.parametrize("day", AWKWARD_DAYS, ids=str)
def test_prices_accruals_and_gains_are_quantlibs(day, quoting):
    rng = np.random.default_rng([day.astype(int), len(quoting)])
    terms, z = random_terms(rng, day, 25), rng.uniform(-0.002, 0.05, 25)
    yields = random_yields(rng)
    shifted = yields + rng.normal(0, 0.1, len(MONTHS))
    bonds = [reference.bond(day, *each) for each in zip(*terms, strict=True)]

    def prices(yields, z):
        curve = reference.curve(day, MONTHS, yields, quoting)
        pairs = zip(bonds, z, strict=True)
        return np.array([reference.dirty_price(bond, curve, each, day) for bond, each in pairs])

    payments, curve = Payments.of(*terms, day), build_curve(day, MONTHS, yields, quoting)
    moved, expected = build_curve(day, MONTHS, shifted[None], quoting), prices(yields, z)
    accrued = [bond.accruedAmount(reference.to_date(day)) / 100 for bond in bonds]
    assert payments.accrued == approx(accrued, abs=1e-14)
    assert payments.present_values(curve, z) == approx(expected, abs=1e-9)
    gains = payments.gains(curve, moved, z, np.array([0.003]))
    assert gains[0] == approx(prices(shifted, z + 0.003) - expected, abs=1e-9)


def book(count, quoting=Quoting.PAR):
    rng = np.random.default_rng(count)
    payments = Payments.of(*random_terms(rng, DAY, count), DAY)
    yields = 4 + MONTHS / 360
    return rng, payments, yields, build_curve(DAY, MONTHS, yields, quoting)


@pytest.mark.parametrize("quoting", Quoting)
@pytest.mark.parametrize("count", [1, 3, 200])
def test_gains_are_those_of_repricing_under_moves_of_1000_basis_points(quoting, count):
    rng, payments, yields, curve = book(count, quoting)
    roughness = np.geomspace(0.01, 10, 40)[:, None] * (1 if quoting == "zero" else 1 / MONTHS)
    moves = rng.uniform(-1, 1, (40, len(MONTHS))) * roughness + rng.uniform(-10, 10, (40, 1))
    z, widening = rng.uniform(0, 0.05, count), rng.uniform(-0.02, 0.3, 40) * rng.random(40) ** 3
    repriced = [
        payments.present_values(build_curve(DAY, MONTHS, yields + move, quoting), z + wider)
        for move, wider in zip(moves, widening, strict=True)
    ]
    expected, weights = repriced - payments.present_values(curve, z), rng.normal(size=count) / count
    moved = build_curve(DAY, MONTHS, yields + moves, quoting)
    np.testing.assert_allclose(payments.gains(curve, moved, z, widening), expected, 1e-12, 1e-11)
    summed = payments.gains(curve, moved, z, widening, weights)
    np.testing.assert_allclose(summed, expected @ weights, 1e-11, 1e-11)


@pytest.mark.parametrize("quoting", Quoting)
@pytest.mark.parametrize("count", [1, 200])
def test_no_move_is_no_gain_and_a_sum_does_not_depend_on_its_batch(quoting, count):
    rng, payments, yields, curve = book(count, quoting)
    moves, weights = rng.normal(0, 0.1, (9, len(MONTHS))), rng.normal(size=count)
    moves[4] = 0

    def gains(moves, weights):
        moved = build_curve(DAY, MONTHS, yields + moves, quoting)
        return payments.gains(curve, moved, 0.01, 0.0, weights)

    assert not gains(moves, None)[4].any() and gains(moves, weights)[4] == 0
    assert gains(moves, weights).tolist() == [gains(move[None], weights)[0] for move in moves]


def test_spreads_may_move_without_a_curve():
    _, payments, *_ = book(200)
    flat, widening = flat_curve(), np.array([0.01, 0.9])
    values = np.array([payments.present_values(flat, z) for z in (0.0, *widening)])
    assert payments.gains(flat, flat, 0.0, widening) == approx(values[1:] - values[0], abs=1e-11)


@pytest.mark.parametrize("price", [1e-9, 0.02, 0.97, 1.3, 97, 1e12])
def test_a_spread_gives_back_any_price(price):
    _, payments, _, curve = book(300)
    z = payments.z_spreads(curve, np.full(300, price))
    assert payments.present_values(curve, z) == approx(price, rel=1e-11, abs=1e-14)


def test_a_price_that_is_not_positive_has_no_spread():
    payments = Payments.of(np.r_[5.0, 5, -1, 5, 0], DAY + 730, 2, DAY)
    z = payments.z_spreads(flat_curve(), np.array([0, -1, 0, np.nan, 0.9]))
    assert np.isnan(z[:4]).all() and z[4] == approx(-np.log(0.9) / 2)


def test_duration_is_the_slope_in_the_spread():
    _, payments, _, curve = book(50)
    down, level, up = (payments.present_values(curve, 0.01 + h) for h in (-1e-6, 0, 1e-6))
    assert payments.durations(curve, 0.01) == approx((down - up) / 2e-6 / level, rel=1e-6)


@pytest.mark.parametrize("days", [[-4000, 0, 1, -1], [0], []])
def test_a_bond_that_has_matured_is_worth_nothing(days):
    days, flat = np.array(days, int), flat_curve()
    payments, alive = Payments.of(np.full(len(days), 4.0), DAY + days, 2, DAY), days > 0
    moved = build_curve(DAY, MONTHS, np.ones((3, len(MONTHS))), Quoting.PAR)
    assert payments.present_values(flat, 0.0) == approx(1.02 * alive)
    assert payments.accrued == approx(0.02 * 181 / 182 * alive)
    assert payments.durations(flat, 0.0) == approx(alive / 365)
    assert np.array_equal(np.isnan(payments.z_spreads(flat, np.ones(len(days)))), ~alive)
    assert np.array_equal(payments.gains(flat, moved, 0.0, 0.0) < 0, [alive] * 3)
    assert (payments.gains(flat, moved, 0.0, 0.0, 1.0 * ~alive) == [0, 0, 0]).all()
