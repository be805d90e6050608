import numpy as np
import pytest
import QuantLib as ql
from pytest import approx

from varbt.pricing.american import american
from varbt.pricing.black_scholes import european

SIGNS = pytest.mark.parametrize("sign", [1.0, -1.0])


def random_terms(count, years=(1 / 365, 3), volatility=(0.02, 3), seed=0):
    """Spot, years, rate, dividend and volatility, for a strike of 100."""
    rng = np.random.default_rng(seed)
    years = np.round(365 * rng.uniform(*np.sqrt(years), count) ** 2) / 365
    volatility = np.exp(rng.uniform(*np.log(volatility), count))
    rate, dividend = rng.uniform(-0.02, 0.15, (2, count)) * (rng.random((2, count)) < 0.8)
    width = np.where(rng.random(count) < 0.7, volatility * np.sqrt(years), 0.6)
    spot = 100 * np.exp(np.clip(rng.normal(0, width), -2.3, 2.3))
    return np.array([spot, years, rate, dividend, volatility])


def by_quantlib(sign, spot, years, rate, dividend, volatility):
    today, days = ql.Date(2, 1, 2023), ql.Actual365Fixed()
    ql.Settings.instance().evaluationDate = today
    curves = (ql.YieldTermStructureHandle(ql.FlatForward(today, r, days)) for r in (dividend, rate))
    surface = ql.BlackConstantVol(today, ql.NullCalendar(), volatility, days)
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(spot)), *curves, ql.BlackVolTermStructureHandle(surface)
    )
    option = ql.VanillaOption(
        ql.PlainVanillaPayoff(int(sign), 100),
        ql.AmericanExercise(today, today + round(365 * years)),
    )
    option.setPricingEngine(ql.QdFpAmericanEngine(process, ql.QdFpAmericanEngine.accurateScheme()))
    return option.NPV()


def by_tree(sign, spot, years, rate, dividend, volatility, steps=1000):
    """Black and Scholes's price, plus what early exercise adds in a binomial tree."""
    dt = years / steps
    jump = volatility * np.sqrt(dt)
    drift = (rate - dividend) * dt - np.log(np.cosh(jump))
    spots = spot * np.exp(drift * steps + jump * np.arange(-steps, steps + 1, 2)[:, None])
    values = np.array([np.maximum(sign * (spots - 100), 0)] * 2)
    for _ in range(steps):
        spots = spots[1:] * np.exp(-drift - jump)
        values = (values[:, 1:] + values[:, :-1]) * (np.exp(-rate * dt) / 2)
        values[0] = np.maximum(values[0], sign * (spots - 100))
    held = european(sign, spot, 100, years, rate, dividend, volatility)
    return np.maximum(held + values[0, 0] - values[1, 0], sign * (spot - 100))


@SIGNS
@pytest.mark.parametrize(
    ("years", "count", "most"), [((1 / 365, 3), 500, 0.005), ((3, 10), 100, 0.02)]
)
def test_prices_are_quantlibs(sign, years, count, most):
    # Beyond three years at 200% volatility, QuantLib's own schemes differ by over 0.005.
    terms = random_terms(count, years)
    terms = terms[:, np.maximum(terms[2], terms[3]) >= 0]  # QuantLib refuses two boundaries.
    expected = [by_quantlib(sign, *each) for each in terms.T]
    errors = (american(sign, terms[0], 100, *terms[1:]) - expected) / terms[0]
    assert np.abs(errors).max() < most / 100


@SIGNS
def test_a_band_of_exercise_under_negative_rates_is_priced_as_by_a_tree(sign):
    spot, years, _, _, volatility = random_terms(40, volatility=(0.02, 0.5))
    rates = np.sort(np.random.default_rng(1).uniform(-0.05, 0, (2, 40)), axis=0)[:: int(sign)]
    terms = years, *rates, volatility
    prices = american(sign, spot, 100, *terms)
    assert (prices - european(sign, spot, 100, *terms)).max() > 0.5
    assert np.abs((prices - by_tree(sign, spot, *terms)) / spot).max() < 0.005 / 100


def test_a_long_put_is_the_perpetual_one():
    # Merton's (K − B)(S/B)^(−λ), with λ = 2r/σ² = 5 and B = Kλ/(1 + λ).
    edge = 500 / 6
    expected = (100 - edge) * (100 / edge) ** -5
    assert american(-1.0, 100, 100, 60, 0.1, 0, 0.2) == approx(expected, abs=0.005)


@SIGNS
def test_without_volatility_the_best_day_is_chosen(sign):
    spot, years, rate, dividend, _ = random_terms(500)
    times = np.linspace(0, 1, 500)[:, None] * years
    gains = sign * (spot * np.exp(-dividend * times) - 100 * np.exp(-rate * times))
    for volatility in (0, 1e-5):
        prices = american(sign, spot, 100, years, rate, dividend, volatility)
        assert np.abs((prices - np.maximum(gains.max(axis=0), 0)) / spot).max() < 0.005 / 100


@pytest.mark.parametrize(
    ("sign", "rate", "dividend"),
    [(1.0, 0.05, 0), (1.0, -0.01, -0.02), (-1.0, 0, 0), (-1.0, -0.01, 0.03), (-1.0, -0.01, -0.01)],
)
def test_it_is_european_where_early_exercise_never_pays(sign, rate, dividend):
    terms = sign, np.geomspace(5, 2000, 200), 100, 2, rate, dividend, 0.3
    assert (american(*terms) == european(*terms)).all()


@SIGNS
def test_an_expired_option_is_worth_its_payoff(sign):
    spots = np.array([[0], [90], [100], [110]])
    prices = american(sign, spots, 100, [0, -1], 0.05, 0.1, 0.3)
    assert (prices == np.maximum(sign * (spots - 100), 0)).all()


@SIGNS
def test_extreme_terms_keep_a_price_within_its_bounds(sign):
    rates = [-0.05, -0.01, -1e-9, 0, 1e-18, 1e-9, 0.05, 0.6]
    spot, years, rate, dividend, volatility = np.ix_(
        [0, 1e-6, 50, 100, 200, 1e8], [1e-6, 1 / 365, 1, 30], rates, rates, [0, 1e-4, 0.01, 0.3, 10]
    )
    prices = american(sign, spot, 100, years, rate, dividend, volatility)
    held = european(sign, spot, 100, years, rate, dividend, volatility)
    received, earning = (spot, dividend) if sign > 0 else (100, rate)
    assert (prices >= np.maximum(held, sign * (spot - 100))).all()
    assert (prices <= 1.001 * received * np.maximum(1, np.exp(-earning * years))).all()


@pytest.mark.parametrize(
    ("place", "low", "high", "dividend"),
    [(0, 60, 100, 0.02), (2, 0.5, 3, 0.02), (3, -0.03, 0.15, -0.02), (5, 0.15, 1.5, 0.02)],
)
def test_a_price_has_no_jump(place, low, high, dividend):
    terms = [95, 100, 1.5, 0.05, dividend, 0.2]
    terms[place] = np.linspace(low, high, 4001)
    assert np.abs(np.diff(american(-1.0, *terms), 2)).max() < 3e-5


@SIGNS
def test_a_price_does_not_depend_on_its_batch(sign):
    spot, *terms = random_terms(1500)
    spots = spot * np.linspace(0.8, 1.2, 70)[:, None]
    prices = american(sign, spots, 100, *terms)
    for row, column in zip(range(70), range(0, 1500, 21), strict=False):
        alone = american(sign, spots[row, column], 100, *(each[column] for each in terms))
        assert alone.shape == () and prices[row, column] == approx(alone, rel=1e-10, abs=1e-10)


def test_any_axis_may_be_shared():
    spot, years, strike, volatility = np.ix_([90, 110], [0.5, 1, 2], [95, 100], [0.2, 0.3, 0.4])
    terms = spot, strike, years, 0.05, 0.01, volatility
    assert american(-1.0, *terms) == approx(american(-1.0, *np.broadcast_arrays(*terms)))
    assert american(-1.0, np.ones((3, 0)), 1, np.ones(0), 0.05, 0, 0.2).shape == (3, 0)
    assert american(-1.0, np.ones((0, 3)), 1, np.ones(3), 0.05, 0, 0.2).shape == (0, 3)
