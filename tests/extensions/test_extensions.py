"""One file each, dropped into its package, serves every command."""

import json
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from varbt.core import diagnostics
from varbt.core.command_options import REGIMES
from varbt.products.product import PRODUCTS

DELIVERY = pd.Timestamp("2021-06-30")
HEADER = "name,type,quantity,Delivery Price (USD),delivery,funding\n"
BOOK = HEADER + "AAA,share-forward,100,90,2021-06-30,YLD\nUSD,cash,5000,,\n"
HISTORICAL = "-m", "historical", "-l", 0.95, "-w", 200


@pytest.fixture(autouse=True)
def dropped_in(monkeypatch):
    for registry, name in ((PRODUCTS, "products"), (REGIMES, "regimes")):
        package, folder = import_module(f"varbt.{name}"), Path(__file__).with_name(name)
        monkeypatch.setattr(registry, "_entries", registry.entries())
        monkeypatch.setattr(registry, "_imported", False)
        monkeypatch.setattr(package, "__path__", [*package.__path__, str(folder)])
    monkeypatch.setattr(diagnostics, "_declared", dict(diagnostics._declared))
    yield
    for name in (
        "varbt.products.share_forward",
        "varbt.products.deposit",
        "varbt.regimes.shortfall_cap",
    ):
        sys.modules.pop(name, None)


@pytest.fixture(scope="module")
def market():
    steps = np.random.default_rng(0).normal(0, [0.015, 0.05], (300, 2)).cumsum(axis=0)
    days = pd.bdate_range(end="2020-12-31", periods=300, name="Date")
    return pd.DataFrame({"AAA": 100 * np.exp(steps[:, 0]), "YLD": 2 + steps[:, 1]}, days)


@pytest.fixture
def run(cli, market, tmp_path):
    def run(command, *flags, book=BOOK, code=0, form="json"):
        market.to_csv(tmp_path / "market.csv")
        (tmp_path / "book.csv").write_text(book)
        files = tmp_path / "market.csv", "--positions", tmp_path / "book.csv"
        done = cli(command, *files, *flags, "-f", form, code=code)
        return json.loads(done.out) if form == "json" else done

    return run


def worth(price, interest, day):
    return 100 * (price - 90 * np.exp(-interest / 100 * (DELIVERY - day).days / 365))


def losses(market, end):
    """The sorted losses of the 200 days to row `end`, by the product's formula."""
    window = market.iloc[: end + 1][-201:]
    price, interest, day = *window.iloc[-1], window.index[-1]
    prices, rates = price * (1 + window.AAA.pct_change()[1:]), interest + window.YLD.diff()[1:]
    return np.sort(worth(price, interest, day) - worth(prices, rates, day))


def test_estimate_reprices_it_on_both_its_factors(run, market):
    found = run("estimate", *HISTORICAL, "--by", "type")
    assert found["book"]["value"] == approx(5000 + worth(*market.iloc[-1], market.index[-1]))
    assert found["results"][0]["var"] == approx(losses(market, 299)[189])
    assert found["results"][0]["contributions"]["share-forward"]["alone"] == approx(
        losses(market, 299)[189]
    )


def test_backtest_reprices_it_on_each_evening(run, market, tmp_path):
    run("backtest", *HISTORICAL, "--forecasts", tmp_path / "daily.csv")
    daily, eves = pd.read_csv(tmp_path / "daily.csv"), range(200, 299)
    assert daily["var"].tolist() == approx([losses(market, eve)[189] for eve in eves])
    gains = [
        worth(*market.iloc[eve + 1], market.index[eve])
        - worth(*market.iloc[eve], market.index[eve])
        for eve in eves
    ]
    assert daily["return"].tolist() == approx(gains)


def test_each_factor_is_shocked_in_the_unit_of_its_kind(run, market):
    (result,) = run("stress", "--shock", "AAA=-20%", "--shock", "YLD=-100bp")["results"]
    price, interest, day = *market.iloc[-1], market.index[-1]
    assert result["loss"] == approx(
        worth(price, interest, day) - worth(0.8 * price, interest - 1, day)
    )
    assert "basis points" in run("stress", "--shock", "YLD=5%", code=2, form="table").err


def test_the_regime_tests_its_es_and_names_its_own_test(run, market):
    flags = "--regime", "shortfall-cap", "-w", 200
    found = run("check", *flags, code=1)
    es = [losses(market, end)[-5:].mean() for end in range(295, 300)]
    assert found["results"][0]["value"] == approx(es[-1] / found["book"]["value"])
    assert found["figures"]["book"]["highest_es"] == approx(max(es))
    text = run("check", *flags, code=1, form="table").out
    assert "A cap on the shortfall" in text and "1-day 97.5% expected shortfall" in text
    assert "Section 7" in text and "highest ES of the week" in text


def test_inspect_shows_its_terms_and_its_series(run):
    (file,) = run("inspect")["positions"]
    assert file["columns"]["delivery price"] == "Delivery Price (USD)"
    assert file["rows"][0]["terms"] == {"agreed": 90, "delivery": "2021-06-30", "funding": "YLD"}
    assert (file["rows"][0]["series"], file["rows"][0]["other_series"]) == ("AAA", ["YLD"])


def test_its_terms_part_lots_are_required_and_are_checked_and_it_ends(run):
    more = "AAA,share-forward,100,9000,2021-06-30,YLD\nAAA,share-forward,7,90,2020-12-01,YLD\n"
    found = run("estimate", *HISTORICAL, book=BOOK + more)
    assert {each["code"] for each in found["diagnostics"]} == {
        "share-forward.far-price",
        "book.matured",
    }
    assert found["book"]["positions"][0]["quantity"] is None  # Two contracts are not 200 of one.
    refusal = run(
        "estimate", book=HEADER + "AAA,share-forward,1,,2021-06-30,YLD\n", code=2, form="table"
    )
    assert "is a share forward with no delivery price" in refusal.err


def test_a_product_with_no_underlying_keeps_its_name_and_its_own_days(cli, market, tmp_path):
    market.assign(AAA=market.AAA.mask(np.arange(300) % 7 == 3)).to_csv(tmp_path / "market.csv")
    rows = "One,deposit,100,YLD,\nTwo,deposit,50,YLD,2021-01-05\nAAA,asset,1,,\n"
    (tmp_path / "book.csv").write_text(f"name,type,quantity,funding,notice\n{rows}")
    files = tmp_path / "market.csv", "--positions", tmp_path / "book.csv"
    found = json.loads(cli("estimate", *files, "-m", "normal", "-w", "all", "-f", "json").out)
    assert [each["id"] for each in found["book"]["positions"]] == ["One", "Two", "AAA"]
    assert found["results"][0]["window"] == 299
