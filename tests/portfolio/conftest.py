"""A small market with three calendars, and books on it repriced the slow and plain way."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import varbt

DAYS = pd.bdate_range("2019-01-01", periods=420, name="Date")


@pytest.fixture(scope="session")
def market():
    rng = np.random.default_rng(0)
    starts = {"AAA": 100, "BBB": 50, "LON": 400, "VOL": 20, "EURUSD": 1.1, "GBPUSD": 1.3}
    moves = rng.standard_t(5, (len(DAYS), 6)) + rng.standard_normal((len(DAYS), 1))
    sizes = np.array([0.01, 0.015, 0.01, 0.03, 0.003, 0.004])
    table = pd.DataFrame(
        np.exp((moves * sizes).cumsum(0)) * list(starts.values()), DAYS, list(starts)
    )
    table["YLD"] = 0.2 + rng.normal(0, 0.04, len(DAYS)).cumsum()
    table["OIL"] = -17 + rng.normal(0, 0.7, len(DAYS)).cumsum()
    table.iloc[7::23, 0] = np.nan
    table.iloc[3::17, 2] = np.nan
    table.iloc[5::31, 4] = np.nan
    return table


@pytest.fixture(scope="session")
def mixed():
    """One position of each type, in three currencies."""
    option = {"multiplier": 100, "expiry": "2021-03-19", "currency": "USD", "rate": 2.0}
    return [
        {"name": "AAA", "quantity": 300, "currency": "USD", "desk": "Stocks"},
        {"name": "LON", "value": -2e6, "currency": "GBX", "desk": "Stocks"},
        {"name": "GBP", "type": "cash", "quantity": 9000, "currency": "GBP", "desk": "Cash"},
        {
            "name": "BBB",
            "type": "future",
            "quantity": -2,
            "multiplier": 50,
            "currency": "EUR",
            "desk": "Hedges",
        },
        {
            "name": "OIL",
            "type": "future",
            "quantity": 3,
            "multiplier": 100,
            "changes": "absolute",
            "currency": "USD",
            "desk": "Hedges",
        },
        {
            "name": "YLD",
            "type": "bond",
            "value": 5e4,
            "duration": 7,
            "convexity": 60,
            "currency": "USD",
            "desk": "Cash",
        },
        {
            "id": "put",
            "name": "AAA",
            "type": "put",
            "quantity": -4,
            "strike": 110,
            "volatility": "VOL",
            "desk": "Hedges",
            **option,
        },
        {
            "id": "call",
            "name": "AAA",
            "type": "call",
            "quantity": 1,
            "strike": 90,
            "volatility": 25,
            "dividend": 1.0,
            "desk": "Hedges",
            **option,
        },
    ]


class Plain:
    """The manual's formulas, one position at a time."""

    def __init__(self, market):
        self.market = market

    def levels(self, rows, end=None):
        own = self.market[[row["name"] for row in rows if row.get("type") != "cash"]]
        table = self.market.ffill()[own.notna().any(axis=1)][:end]
        return table.assign(USD=1.0, EUR=table.EURUSD, GBP=table.GBPUSD, GBX=table.GBPUSD / 100)

    def losses(self, rows, currency, today, before, after):
        def ratio(name):
            return np.asarray(after[name]) / np.asarray(before[name])

        found = {}
        for row in rows:
            name, kind, local = row["name"], row.get("type", "asset"), row.get("currency", currency)
            units = row.get("quantity", 0) * row.get("multiplier", 1)
            change = np.asarray(after[name]) - np.asarray(before[name])
            if kind == "cash":
                old = new = units
            elif kind == "asset":
                old = row.get("value", units * today[name])
                new = old * ratio(name)
            elif kind == "future":
                old, new = (
                    0,
                    units * (change if "changes" in row else today[name] * (ratio(name) - 1)),
                )
            elif kind == "bond":
                old, rise = row["value"], change / 100
                new = old * (1 - row["duration"] * rise + row["convexity"] * rise**2 / 2)
            else:
                moving = isinstance(row["volatility"], str)
                vol = today[row["volatility"]] if moving else row["volatility"]
                moved = vol * ratio(row["volatility"]) if moving else vol
                old = units * self.option(row, today[name], vol, today.name)
                new = units * self.option(row, today[name] * ratio(name), moved, today.name)
            profit = (new * ratio(local) / ratio(currency) - old) * today[local] / today[currency]
            found[row.get("id", name)] = -np.atleast_1d(profit)
        return pd.DataFrame(found)

    def option(self, row, spot, vol, day):
        years, strike = (pd.Timestamp(row["expiry"]) - day).days / 365, row["strike"]
        spot = spot * np.exp(-row.get("dividend", 0) / 100 * years)
        strike, spread = strike * np.exp(-row["rate"] / 100 * years), vol / 100 * years**0.5
        d = np.log(spot / strike) / spread + spread / 2
        call = spot * norm.cdf(d) - strike * norm.cdf(d - spread)
        return call if row["type"] == "call" else call - spot + strike

    def scenarios(self, rows, currency="USD", end=None, step=1, window=200):
        table = self.levels(rows, end)[-window - 1 :]
        return self.losses(rows, currency, table.iloc[-1], table[:-step], table[step:])

    def var(self, losses):
        """The historical VaR at 95%."""
        return np.quantile(losses, 0.95, method="inverted_cdf")


@pytest.fixture(scope="session")
def plain(market):
    return Plain(market)


@pytest.fixture(scope="session")
def on_book(market):
    """A command's document for some positions, by the historical 95% VaR over 200 days."""

    def run(rows, command=varbt.estimate, data=None, **options):
        usual = {"currency": "USD", "levels": 0.95, "window": 200}
        if command is not varbt.stress:
            usual |= {"methods": "historical", "jobs": 1}
        return command(market if data is None else data, positions=rows, **usual | options)

    return run
