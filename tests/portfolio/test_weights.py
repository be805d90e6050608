import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import varbt

WEIGHTS = {"MSFT": 0.5, "XOM": 0.4, "AAPL": 0.3, "JNJ": -0.2}
W = np.array(list(WEIGHTS.values()))


@pytest.fixture(scope="module")
def prices(sample_data):
    return pd.read_csv(sample_data / "stocks.csv", index_col=0, parse_dates=True)[-1001:]


def one(data, method, weights=WEIGHTS, **options):
    return varbt.estimate(data, methods=method, levels=0.99, weights=weights, **options).results[0]


def test_simple_returns_are_weighted(prices):
    losses = -np.log1p(prices.pct_change()[1:] @ W)
    assert one(prices, "historical").var == approx(np.sort(losses)[989])


def test_variance_covariance_uses_the_members_matrix_and_mean_nu(prices):
    members = np.log(prices).diff()[1:]
    mean, sigma = members.mean() @ W, np.sqrt(W @ members.cov() @ W)
    nu = np.mean([stats.t.fit(100 * members[name])[0] for name in members])
    assert one(prices, "normal").var == approx(-mean + sigma * stats.norm.ppf(0.99))
    assert one(prices, "student-t").parameters["fitted_nu"] == approx(nu, rel=1e-3)


@pytest.mark.parametrize("method", ["normal", "student-t:nu=5"])
def test_a_contribution_is_the_weight_times_the_derivative(prices, method):
    def var(factor):
        return one(prices, method, {**WEIGHTS, "XOM": 0.4 * factor}, horizon=10).var

    found = one(prices, method, horizon=10).contributions["XOM"].var
    assert found == approx((var(1.0001) - var(0.9999)) / 0.0002, rel=1e-6)


@pytest.mark.parametrize("method", ["historical", "normal", "student-t"])
@pytest.mark.parametrize("options", [{}, {"side": "short", "horizon": 5}, {"kind": "pnl"}])
def test_contributions_add_up(prices, method, options):
    result = one(prices.diff()[1:] if "kind" in options else prices, method, **options)
    parts = result.contributions.values()
    assert (sum(p.var for p in parts), sum(p.es for p in parts)) == approx((result.var, result.es))


def test_every_method_runs_on_a_portfolio(prices):
    options = {"weights": "equal", "methods": "all", "levels": 0.95, "window": 300}
    for found in (varbt.backtest(prices, last=3, **options), varbt.interval(prices, **options)):
        assert {(each.series, each.error) for each in found.results} == {("portfolio", None)}


def test_calendars_are_aligned_before_returns_are_taken(prices):
    holed = prices.copy()
    holed.iloc[5::7, 0] = holed.iloc[3::11, 1] = np.nan
    found = varbt.estimate(holed, weights=WEIGHTS, methods="historical", window="all")
    assert found.results[1].var == one(holed.dropna(), "historical").var
    assert f"drops {len(holed) - len(holed.dropna())} " in " ".join(found.warnings)


def test_weights_read_alike_inline_and_from_a_file(prices, tmp_path):
    (tmp_path / "w.csv").write_text("name;weight\nmsft;0,5\nxom;0,4\naapl;0,3\njnj;-0,2\n")
    inline = one(prices, "normal", "msft=50%, XOM=0.4,AAPL=0.3,JNJ=-0.2")
    assert inline == one(prices, "normal", tmp_path / "w.csv") == one(prices, "normal")


def test_odd_weights_are_used_as_given_with_warnings(prices):
    warnings = " ".join(varbt.estimate(prices, weights="MSFT=0.5", methods="normal").warnings)
    assert "sum to 0.5" in warnings and "no weight to XOM, AAPL, JNJ" in warnings


@pytest.mark.parametrize(
    ("weights", "hint"),
    [
        ("MSTF=1", "no series 'MSTF'. Did you mean MSFT"),
        ("MSFT=0.5,msft=0.5", "twice"),
        ("MSFT=half", "NAME=NUMBER"),
        ("MSFT=0", "other than 0"),
        ("equl", "no file 'equl'"),
        ("MSFT=60,XOM=40", "on 2019-.* 100%"),
    ],
)
def test_bad_weights_are_named(prices, weights, hint):
    with pytest.raises(varbt.InputError, match=hint):
        one(prices, "normal", weights)


def test_members_with_no_common_date_are_named(prices):
    apart = pd.DataFrame({"old": prices.MSFT[:500], "new": prices.XOM[500:]})
    with pytest.raises(varbt.InputError, match=r"no dates in common: new \(2021"):
        one(apart, "normal", "equal")


def test_a_member_without_weight_changes_nothing(prices):
    alone = varbt.estimate(prices.MSFT, methods="student-t", levels=0.99).results[0]
    assert one(prices, "student-t", "MSFT=1,XOM=0,AAPL=0,JNJ=0").es == approx(alone.es)


def test_a_ruinous_day_stops_only_a_result_that_uses_it():
    moves = np.r_[0, -0.3, np.random.default_rng(2).normal(0, 0.01, 100)]
    prices = pd.Series(np.exp(moves.cumsum()), pd.bdate_range("2020-01-01", periods=102), name="a")
    options = {"weights": "a=5", "methods": "historical", "levels": 0.995}
    found = varbt.estimate(prices, window=100, **options)
    assert found.results[0].var == approx(-np.log1p(5 * np.expm1(moves[2:].min())))
    assert "2020-01-02 is -129.6%" in " ".join(found.warnings)
    assert varbt.backtest(prices, window=50, last=50, **options).results[0].error is None
    for command, more in ((varbt.estimate, {"window": 101}), (varbt.backtest, {"window": 50})):
        with pytest.raises(varbt.InputError, match="2020-01-02"):
            command(prices, **options, **more)


@pytest.mark.parametrize(
    ("weights", "options", "points"),
    [
        ("MSFT=4,XOM=3", {"value": 1e6, "methods": "historical", "window": 100}, True),
        ("MSFT=1.3,XOM=-0.3", {"value": 1e6, "methods": "historical"}, True),
        ("MSFT=1.3,XOM=-0.3", {"methods": "student-t:nu=5"}, True),
        ("MSFT=1.3,XOM=-0.3", {"methods": "historical"}, False),
        ("MSFT=1.3,XOM=-0.3", {"methods": "normal", "kind": "levels"}, False),
        ("MSFT=0.7,XOM=0.3", {"value": 1e6, "methods": "normal"}, False),
    ],
)
def test_weights_that_a_book_would_price_better_point_to_it(prices, weights, options, points):
    found = varbt.estimate(prices, weights=weights, **options)
    assert ("--positions" in " ".join(found.warnings)) == points


def test_a_member_of_weight_zero_shortens_no_history(market):
    data, usual = market.assign(NEW=market.BBB[-30:]), {"methods": "historical", "window": "all"}
    found = varbt.estimate(data, weights={"BBB": 1, "NEW": 0}, **usual).results[0]
    assert found.var == varbt.estimate(data, weights={"BBB": 1}, **usual).results[0].var
    assert found.contributions["NEW"].var == 0
