"""What a notebook needs: a config file, a check's verdict, and the scenarios themselves."""

import json
import pickle
import tomllib

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import varbt


@pytest.fixture
def config(sample_data):
    return sample_data.parent / "examples" / "risk.toml"


@pytest.mark.parametrize("command", ["estimate", "interval", "backtest", "stress", "check"])
def test_a_config_gives_what_it_gives_on_the_command_line(cli, config, tmp_path, command):
    method = {"stress": None, "interval": "clustered"}.get(command, "historical")
    flags = [*["-m", method] * bool(method), "--report", tmp_path / "report.html"]
    cli(command, "--config", config, *flags, "-f", "json", "-o", path := tmp_path / "out.json")
    found = getattr(varbt, command)(config=config, **{"methods": method} if method else {})
    assert found.to_dict()["results"] == json.loads(path.read_text())["results"]


def test_the_call_wins_and_a_replaced_limit_is_named(config, sample_data):
    prices = pd.read_csv(sample_data / "stocks.csv", index_col=0, parse_dates=True)
    held = pd.DataFrame({"name": ["MSFT"], "value": [1e6], "desk": ["Tech"]})
    found = varbt.check(prices, config=config, positions=held, limits=1, methods="historical")
    assert (found.book.value, found.passed) == (1e6, False)
    assert any("Technology=70000" in each for each in found.warnings)
    assert varbt.check(config=config, methods="historical", limits="99%").passed


def test_a_call_needs_data_and_known_keywords(config):
    with pytest.raises(varbt.InputError, match="needs data"):
        varbt.estimate()
    with pytest.raises(TypeError, match="levels"):
        varbt.estimate(config=config, level=0.99)


def test_scenario_profits_are_by_position_whatever_the_labels(sample_data):
    prices = pd.read_csv(sample_data / "stocks.csv", index_col=0, parse_dates=True)
    held = [{"name": "MSFT", "value": 2, "desk": "A"}, {"name": "XOM", "value": -3, "desk": "A"}]
    found = varbt.estimate(prices, positions=held, by="desk", methods="historical", window=100)
    profits = pickle.loads(pickle.dumps(found)).scenario_profits()
    expected = (prices[["MSFT", "XOM"]].pct_change() * [2, -3])[-100:]
    assert (profits.index == expected.index).all() and list(profits) == ["MSFT", "XOM"]
    assert profits.to_numpy() == approx(expected.to_numpy())
    assert found.results[0].var == approx(np.sort(-profits.sum(axis=1))[94])
    with pytest.raises(varbt.InputError, match="of a book"):
        varbt.estimate(prices, methods="historical").scenario_profits()


def test_a_config_is_a_path():
    with pytest.raises(varbt.InputError, match=r"config.*dict"):
        varbt.estimate(config={"level": 99})


def test_a_replaced_book_is_named_and_the_same_book_is_not(config, tmp_path):
    def codes(**options):
        found = varbt.estimate(config=config, methods="historical", **options)
        return [each.code for each in found.diagnostics]

    (tmp_path / "other.csv").write_text("name,value,desk\nMSFT,1000,Tech\n")
    assert "config.replaced" in codes(positions=str(tmp_path / "other.csv"))
    assert "config.replaced" in codes(positions=tmp_path / "other.csv")
    assert "config.replaced" in codes(positions=[{"name": "MSFT", "value": 1, "desk": "Tech"}])
    same = config.parent / tomllib.loads(config.read_text())["positions"]
    assert "config.replaced" not in codes(positions=same)


def test_a_config_is_not_passed_over_for_forecasts_in_memory(config, sample_data):
    with pytest.raises(varbt.InputError, match="before a config is read"):
        varbt.backtest(sample_data / "sp500.csv", config=config, var=pd.Series([1.0, 2.0]))
