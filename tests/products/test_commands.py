"""A book with every product, in every command."""

import json

import numpy as np
import pandas as pd
import pytest
from products.generated_fund import (
    DAYS,
    FLAGS,
    FUND,
    MARKET,
    TODAY,
    UST,
    bond,
    forward,
    put,
    row,
    run,
    var,
)
from pytest import approx

import varbt
from varbt.estimators import ESTIMATORS

UNPRICED = [{**each, "price": None, "volatility": 25} for each in FUND[6:7]] + [
    *(each for each in FUND if "price" not in each)
]
"""Nothing in it is solved on the day of valuation."""


def forecasts(rows, data=MARKET, start=-10, **options):
    flags = FLAGS | {"start": DAYS[start].date()} | options
    return run(rows, varbt.backtest, data, **flags).results[0].forecasts


def snapshots(*places):
    return [each | {"date": DAYS[place].date()} for place in places for each in FUND]


@pytest.mark.parametrize("horizon", [1, 10])
def test_every_method_splits_its_figure(horizon):
    names = [each for each in ESTIMATORS.in_order() if each not in ("ensemble", "k-record")]
    found = run(FUND, methods=names, window=500, horizon=horizon, by="desk", **FLAGS).results
    for each in (each for each in found if each.series == "book"):
        assert 0.5 < each.var / found[0].var < 2, each.method
        assert sum(part.var for part in each.contributions.values()) == approx(each.var)


@pytest.mark.parametrize("horizon", [1, 5])
def test_a_desk_alone_is_the_book_of_its_rows(horizon):
    found = run(FUND, by="desk", horizon=horizon, **FLAGS).results[0]
    for desk, part in found.contributions.items():
        own = [each for each in FUND if each["desk"] == desk]
        assert part.alone == approx(var(own, horizon=horizon, **FLAGS))


@pytest.mark.parametrize(
    "options",
    [{}, {"theta": True}, {"horizon": 5}, {"methods": "ewma", "currency": "EUR"}],
    ids=str,
)
@pytest.mark.parametrize("rows", [UNPRICED, snapshots(-30, -12)], ids=["fixed", "snapshots"])
def test_an_estimate_is_the_backtests_forecast_for_the_next_day(rows, options):
    rows = [{"currency": "USD"} | each for each in rows]
    found = forecasts(rows, start=-20, **options)
    for place in (0, -1):
        eve = DAYS[DAYS.get_loc(found.dates[place]) - options.get("horizon", 1)]
        assert found.var[place] == approx(var(rows, as_of=eve.date(), **FLAGS | options))


def test_no_later_row_or_tenor_changes_an_earlier_forecast():
    late = MARKET.assign(**{"UST 84M": (MARKET["UST 60M"] + 0.2).where(DAYS[-4] <= DAYS)})
    earlier = forecasts(snapshots(-30, -12), MARKET[:-4], start=-20)
    later = forecasts(snapshots(-30, -12, -3), late, start=-20)
    assert later.var[:-4] == approx(earlier.var, rel=1e-12)
    assert later.losses[:-4] == approx(earlier.losses, rel=1e-12)


def test_a_product_leaves_a_backtest_when_it_matures():
    shares, end = row("asset", "AAA", 100), str(DAYS[-5].date())
    ending = [bond(maturity=end), forward(maturity=end), put(volatility=25, expiry=end)]
    ending.append(bond("Swap", maturity=end) | {"type": "swap"})
    same = np.isclose(forecasts([shares, *ending]).var, forecasts([shares]).var)
    assert same.tolist() == [False] * 6 + [True] * 4


def test_an_interval_is_around_the_estimate():
    (found,) = run(FUND, varbt.interval, methods="order-statistic", window=500, **FLAGS).results
    assert found.lower < found.estimate == approx(var(FUND, window=500, **FLAGS))


def test_a_replayed_day_is_a_scenario():
    found = varbt.stress(MARKET, positions=FUND, currency="USD", **FLAGS).results
    worst = var(FUND, window="all", levels=0.999, **FLAGS)
    assert approx(worst) in [each.loss for each in found]


@pytest.mark.parametrize(("regime", "window"), [("ucits", 250), ("18f-4", 756)])
def test_a_regime_takes_it(regime, window):
    """The book is a few days old, which keeps the regime's backtest short."""
    there_and_back = np.concatenate([MARKET[:0:-1], MARKET])[-window - 20 :]
    days = pd.bdate_range(end=TODAY, periods=len(there_and_back), name="Date")
    data = pd.DataFrame(there_and_back, days, MARKET.columns)
    options = {"methods": "historical", "window": window, "currency": "USD", **FLAGS}
    found = varbt.check(data, positions=snapshots(-8, -3), regime=regime, **options)
    options |= {"horizon": 20, "levels": 0.99}
    expected = varbt.estimate(data, positions=snapshots(-8, -3), **options).results[0]
    assert found.results[0].value == approx(expected.var_share)


def test_basel_backtests_it():
    options = {"window": 250, "currency": "USD", **FLAGS}
    found = varbt.check(MARKET, positions=[FUND[0], FUND[5]], regime="basel", **options)
    assert found.results and not any(each.error for each in found.results)


def files_of(rows, folder):
    pd.DataFrame(rows).to_csv(folder / "book.csv", index=False)
    MARKET.to_csv(folder / "market.csv")
    return folder / "market.csv", "--positions", folder / "book.csv", "--curve", "USD=UST"


def test_inspect_names_what_prices_each_row(cli, tmp_path):
    flags = "--currency USD --curve EUR=BUND:zero --spread IG --proxy Private=IDX -f json"
    found = json.loads(cli("inspect", *files_of(FUND, tmp_path), *flags.split()).out)
    rows = {each["name"]: each for each in found["positions"][0]["rows"]}
    assert rows["Corporate"]["other_series"] == ["UST", "IG"]
    assert rows["EURUSD"]["other_series"] == ["BUND", "UST"]
    assert rows["Private"]["other_series"] == ["IDX"] and not found["faults"]


def test_a_stale_curve_fails_max_age():
    stale = MARKET.copy()
    stale.loc[DAYS[-5:], UST] = np.nan
    with pytest.raises(varbt.InputError, match="max-age"):
        run(FUND, data=stale, as_of=TODAY.date(), max_age=3, **FLAGS)


def test_a_cluster_gives_the_same_bytes():
    distributed = pytest.importorskip("distributed")

    def document(**where):
        options = FLAGS | {"start": DAYS[-12].date(), "horizon": 2, "theta": True} | where
        return json.dumps(run(FUND, varbt.backtest, **options).to_dict())

    with distributed.LocalCluster(
        n_workers=1, processes=False, host="127.0.0.1", protocol="tcp", dashboard_address=None
    ) as cluster:
        assert document(scheduler=cluster.scheduler_address) == document(jobs=1)


@pytest.mark.parametrize(
    "command",
    [
        *(("estimate", "-m", "normal", "-f", form) for form in ("table", "json", "csv")),
        ("estimate", "-m", "normal", "-f", "markdown"),
        ("interval", "-m", "order-statistic", "-f", "csv"),
        ("backtest", "-m", "normal", "-w", 500, "-f", "csv"),
        ("stress", "--shock", "AAA=-10%", "-f", "csv"),
        ("check", "-m", "normal", "--limit", 1e7, "-f", "csv"),
    ],
    ids=str,
)
def test_every_output_names_the_risks_left_out(cli, tmp_path, command):
    rows = [bond(price=90), bond("TIPS 2031"), bond("Callable 2031"), bond("GNMA pool")]
    rows += [put(volatility=25), row("asset", "Private", 10, price=5, proxy="IDX")]
    text = " ".join(cli(command[0], *files_of(rows, tmp_path), *command[1:]).out.split())
    for risk in ("credit risk", "volatility risk", "inflation", "calls", "prepayment", "the spec"):
        assert f"leave out {risk}" in text
