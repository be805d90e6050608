from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import settings

import varbt
from varbt.cli import run

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def sample_data():
    return Path(__file__).resolve().parent.parent / "sample_data"


@pytest.fixture(scope="session")
def sp500_returns(sample_data):
    """The S&P 500's 5030 daily log returns, 1999 to 2018, read without varbt."""
    prices = pd.read_csv(sample_data / "sp500.csv", index_col=0, parse_dates=True)["Adj Close"]
    return np.log(prices).diff().dropna()


@pytest.fixture(scope="session")
def losses(sp500_returns):
    """The S&P 500's last 1000 losses."""
    return -sp500_returns.to_numpy()[-1000:]


@pytest.fixture(scope="session")
def estimate_one():
    """One method's result on a whole array of losses."""

    def run(losses, method, level=0.99, command=varbt.estimate, **options):
        options = {"kind": "log-returns", "window": "all", **options}
        (result,) = command(-np.asarray(losses), methods=method, levels=level, **options).results
        return result

    return run


@pytest.fixture(scope="session")
def interval_one(estimate_one):
    return partial(estimate_one, command=varbt.interval)


@pytest.fixture
def cli(capsys, monkeypatch):
    """Run the command line in this process, and check its exit code."""
    monkeypatch.setenv("COLUMNS", "100")

    def run_cli(*arguments, code=0):
        found = run([str(each) for each in arguments])
        output = capsys.readouterr()
        assert found == code, output.err
        return output

    return run_cli
