import numpy as np
import pytest
from pytest import approx

from varbt.pricing.american import american
from varbt.pricing.black_scholes import european
from varbt.pricing.implied_volatility import HIGHEST, LOWEST, implied_volatility

STYLES = pytest.mark.parametrize("formula", [european, american])


@STYLES
@pytest.mark.parametrize("sign", [1.0, -1.0])
def test_the_volatility_behind_a_price_is_found(sign, formula):
    rng = np.random.default_rng(0)
    spot, years, volatility = np.exp(rng.uniform([4, -6, -4], [5.2, 1.1, 1.1], (1000, 3))).T
    terms = spot, 100, years, *rng.uniform(-0.02, 0.15, (2, 1000))
    quotes = formula(sign, *terms, volatility)
    found, prices = implied_volatility(sign, quotes, *terms, formula is american)
    assert prices == approx(quotes, abs=1e-7)
    assert prices == approx(formula(sign, *terms, found), abs=1e-9)
    has_vega = quotes - formula(sign, *terms, 0.99 * volatility) > 1e-4
    assert has_vega.sum() > 300 and found[has_vega] == approx(volatility[has_vega], rel=1e-7)


@STYLES
def test_a_price_out_of_reach_takes_the_nearest(formula):
    terms = 80, 100, 0.1, 0.05, 0
    found, prices = implied_volatility(-1.0, [0, 15, 150], *terms, formula is american)
    assert found.tolist() == [LOWEST, LOWEST, HIGHEST]
    assert prices == approx(formula(-1.0, *terms, found))


@pytest.mark.parametrize(("quote", "years"), [(20, 1), (25, 0)])
def test_a_price_that_says_nothing_of_the_volatility_takes_the_lowest(quote, years):
    assert implied_volatility(-1.0, quote, 80, 100, years, 0.05, 0, True) == (LOWEST, 20)
