import numpy as np
import pytest
from pytest import approx

from varbt.marketdata.tenors import filled_moves, tenor_in

DAY = 12 / 365
NAMES = {
    DAY: ["ON", "SOFR O/N", "Overnight", "1D"],
    14 * DAY: ["2W", "2 weeks", "DTB2WK"],
    1: ["1 Mo", "DGS1MO", "X1.Mo", "0.08", "0.0833"],
    1.5: ["1.5 Month", "BC_1_5MONTH", "1,5 M"],
    3: ["3M", "DGS3MO", "0.25", ".25", "DTB3", "EUR.3M"],
    18: ["SR_1Y6M", "1 year 6 months", "18m", "1.5Y"],
    120: [
        *("10 Yr", "SR_10Y", "DGS10", "10", "10-year", "10Y (%)", "SVENY10", "curve2023_10Y"),
        "AAA yield curve - 10-year spot rate (YC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_10Y)",
    ],
    359: ["SR_29Y11M"],
}


@pytest.mark.parametrize(("months", "names"), NAMES.items())
def test_the_tenor_that_a_name_ends_in(months, names):
    assert list(map(tenor_in, names)) == approx([months] * len(names))


@pytest.mark.parametrize(
    "name",
    [
        "",
        "BAMLH0A0HYM2",
        "SP500",
        "FTSE100",
        "EXXON",
        "BETA0",
        "rates-2023",
        "10Y (2)",
        "1/2 Yr",
        "7-10Y",
    ],
)
def test_other_names_have_none(name):
    assert tenor_in(name) is None


def test_missing_moves_are_interpolated_as_numpy_does():
    rng, months = np.random.default_rng(0), np.array([1, 1.5, 6, 24, 360])
    moves = np.where(rng.random((300, 5)) < 0.6, np.nan, rng.normal(size=(300, 5)))
    known = ~np.isnan(moves)
    expected = [
        np.interp(months, months[each], row[each]) if each.any() else np.zeros(5)
        for row, each in zip(moves, known, strict=True)
    ]
    assert filled_moves(moves, months) == approx(np.array(expected), abs=1e-14)
    assert np.isnan(moves[~known]).all() and filled_moves(moves[:0], months).shape == (0, 5)
