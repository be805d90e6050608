import numpy as np
import pytest
import QuantLib as ql
from pytest import approx

from varbt.pricing.black_scholes import european


@pytest.mark.parametrize("sign", [1.0, -1.0])
def test_prices_are_quantlibs(sign):
    low, high = [30, 0.003, -0.02, -0.02, 0.02], [300, 10, 0.15, 0.15, 3]
    terms = np.random.default_rng(0).uniform(low, high, (200, 5))
    expected = [
        ql.blackFormula(int(sign), 100, s * np.exp((r - q) * t), v * t**0.5, np.exp(-r * t))
        for s, t, r, q, v in terms
    ]
    assert european(sign, terms[:, 0], 100, *terms.T[1:]) == approx(expected, abs=1e-11)


def test_an_expired_option_is_worth_its_payoff():
    assert european(-1.0, [0, 90, 100, 110], 100, -1, 0.05, 0, 0.2).tolist() == [100, 10, 0, 0]


def test_a_put_on_a_worthless_share_is_the_discounted_strike():
    assert european(-1.0, 0, 100, 1, 0.05, 0, 0.2) == approx(100 * np.exp(-0.05))
