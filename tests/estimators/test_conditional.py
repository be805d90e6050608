from dataclasses import replace

import numpy as np
import pytest
from arch import arch_model
from pytest import approx
from scipy import stats

import varbt
from varbt import numerics


def on_arch(losses, dist, lags, **model):
    """arch's fit to percent returns, with tomorrow's mean and sigma."""
    spec = arch_model(-100 * losses, mean="AR", lags=lags, dist=dist, **model)
    fit = spec.fit(disp="off")
    ahead = fit.forecast(horizon=1)
    return spec, fit, ahead.mean.iloc[-1, 0], np.sqrt(ahead.variance.iloc[-1, 0])


@pytest.mark.parametrize(
    ("method", "dist", "model"),
    [
        ("garch-normal", "normal", {}),
        ("garch-t", "t", {}),
        ("garch-t:engine=arch", "t", {}),
        ("garch-skew-t:vol=gjr", "skewt", {"o": 1}),
        ("garch-t:vol=egarch", "t", {"o": 1, "vol": "EGARCH"}),
    ],
)
def test_the_var_agrees_with_arch(estimate_one, losses, method, dist, model):
    spec, fit, mean, sigma = on_arch(losses, dist, 5, **model)
    shock = spec.distribution.ppf(0.01, fit.params[spec.distribution.parameter_names()].to_numpy())
    assert 100 * estimate_one(losses, method).var == approx(-mean - sigma * shock, rel=5e-3)


def test_filtered_methods_rescale_archs_residuals(estimate_one, losses):
    _, fit, mean, sigma = on_arch(losses, "t", 0)
    shocks = np.sort(-fit.std_resid)
    tail = stats.genpareto(*stats.genpareto.fit(shocks[900:] - shocks[899], floc=0))
    expected = {
        "filtered-historical": np.quantile(shocks, 0.99, method="weibull"),
        "garch-pot": shocks[899] + tail.ppf(0.9),
    }
    for method, shock in expected.items():
        assert 100 * estimate_one(losses, method).var == approx(-mean + sigma * shock, rel=5e-3)


def test_the_ensemble_is_the_mean_of_two_fits_that_are_made_once(losses, monkeypatch):
    fits, fit_garch = [], numerics.fit_garch
    monkeypatch.setattr(
        numerics, "fit_garch", lambda r, m, *_: fits.append(m.vol) or fit_garch(r, m)
    )
    methods = ["garch-pot", "garch-pot:vol=gjr", "ensemble", "filtered-historical", "garch-t:ar=0"]
    garch, gjr, both, *_ = varbt.estimate(
        losses, kind="losses", methods=methods, levels=0.99
    ).results
    assert (both.var, both.es) == approx(((garch.var + gjr.var) / 2, (garch.es + gjr.es) / 2))
    assert fits == ["garch", "gjr"]


@pytest.mark.parametrize(
    ("method", "dist", "model"),
    [("garch-normal", "normal", {}), ("garch-t:vol=gjr", "t", {"o": 1})],
)
def test_ten_day_paths_agree_with_archs_simulation(estimate_one, losses, method, dist, model):
    spec, fit, *_ = on_arch(losses, dist, 5, **model)
    spec.distribution.generator.bit_generator.state = np.random.default_rng(0).bit_generator.state
    paths = fit.forecast(horizon=10, method="simulation", simulations=100_000).simulations.values
    expected = np.quantile(-paths[-1].sum(axis=1), 0.95)
    assert 100 * estimate_one(losses, method, 0.95, horizon=10).var == approx(expected, rel=0.04)


def test_stale_prices_get_normal_innovations(estimate_one, losses):
    stale = np.where(np.arange(1000) % 4 == 0, 0, losses)
    result = estimate_one(stale, "garch-t")
    assert result.var == estimate_one(stale, "garch-normal").var and "zero" in result.notes[0]


@pytest.mark.parametrize("method", ["garch-t", "garch-pot", "filtered-historical", "ensemble"])
@pytest.mark.parametrize("zeros", [0.6, 0.95])
def test_thin_trading_gives_no_absurd_var(estimate_one, method, zeros):
    rng = np.random.default_rng(9)
    moves = np.where(rng.random(1100) < zeros, 0, rng.normal(0, 0.03, 1100))
    result = estimate_one(moves, method, command=varbt.backtest, window=1000)
    assert result.fallbacks == 100
    assert result.forecasts.var.min() > 0.005 and result.forecasts.var.max() < 0.15


@pytest.mark.parametrize("method", ["garch-t", "garch-pot", "filtered-historical:vol=ewma"])
@pytest.mark.parametrize("horizon", [1, 5])
def test_a_flat_window_falls_back_to_ewma(estimate_one, method, horizon):
    result = estimate_one(np.zeros(300), method, horizon=horizon)
    assert result.var == 0 and "ewma stands in" in result.notes[0]


def failing(fitter):
    return lambda returns, *given: replace(
        fitter(returns, *given), converged=np.zeros(len(returns), bool)
    )


def test_a_failed_fit_is_retried_on_arch_and_then_left_to_ewma(estimate_one, losses, monkeypatch):
    monkeypatch.setattr(numerics, "fit_garch", failing(numerics.fit_garch))
    retried = estimate_one(losses, "garch-t")
    assert retried.var == estimate_one(losses, "garch-t:engine=arch").var
    assert "arch's was used" in retried.notes[0]

    monkeypatch.setattr(numerics, "fit_garch_with_arch", failing(numerics.fit_garch_with_arch))
    given_up = estimate_one(losses, "garch-t")
    assert given_up.var == estimate_one(losses, "ewma").var
    assert (given_up.parameters["converged"], given_up.parameters["alpha"]) == (False, None)


@pytest.mark.parametrize("method", ["garch-t", "garch-normal", "garch-skew-t:vol=gjr"])
@pytest.mark.parametrize(("day", "tolerance"), [(500, 0.02), (1000, 0.9)])
def test_a_suspension_is_left_out_of_the_fit(estimate_one, losses, method, day, tolerance):
    traded, suspended = (estimate_one(np.insert(losses, day, [0] * n), method) for n in (0, 60))
    assert suspended.parameters["beta"] == traded.parameters["beta"]
    assert suspended.var == approx(traded.var, rel=tolerance) and "unchanged" in suspended.notes[0]


def test_a_collapsed_variance_falls_back_to_ewma(estimate_one, losses):
    # Prices that creep by a rounding error are not zeros, but the t likelihood runs away on them.
    creeping = np.append(losses[:940], 1e-9 * losses[940:])
    assert estimate_one(creeping, "garch-t:ar=0").var == estimate_one(creeping, "ewma").var


def test_a_shape_that_is_held_is_noted_over_a_horizon_too(estimate_one):
    losses = stats.t.rvs(0.7, size=1000, random_state=1).clip(-5)
    day, two = (estimate_one(losses, "garch-pot:innovations=normal", horizon=h) for h in (1, 2))
    for row in (day, two):
        assert row.es > row.var > 0 and "held to 0.49" in "".join(row.notes)


def test_paths_that_explode_fall_back_to_ewma(estimate_one, losses, monkeypatch):
    simulate = numerics.simulate_garch
    monkeypatch.setattr(numerics, "simulate_garch", lambda *given: 1e4 * simulate(*given))
    assert (
        estimate_one(losses, "garch-t", horizon=4).var
        == estimate_one(losses, "ewma", horizon=4).var
    )


def test_held_parameters_that_miss_a_shock_get_a_warning(sp500_returns):
    def warnings(every):
        options = {"methods": "garch-normal", "window": 250, "refit_every": every, "levels": 0.99}
        return varbt.backtest(
            sp500_returns, kind="log-returns", start="2017-12-15", **options
        ).warnings

    assert warnings(1) == () and "lower --refit-every" in warnings(60)[0]
