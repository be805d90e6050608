from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import settings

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
