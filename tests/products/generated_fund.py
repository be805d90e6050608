"""A seeded market, a book with every product, and prices that do not come from varbt."""

import numpy as np
import pandas as pd
from scipy.stats import norm

import varbt

DAYS = pd.bdate_range(end="2024-02-29", periods=540, name="Date")
TODAY, WINDOW = DAYS[-1], 40
MONTHS = np.array([1.0, 3, 6, 12, 24, 60, 120, 360])
UST, BUND = ([f"{name} {each:g}M" for each in MONTHS] for name in ("UST", "BUND"))
CURVES = {"USD": "UST", "EUR": "BUND:zero"}
HISTORICAL = {"methods": "historical", "levels": 0.95, "window": WINDOW, "currency": "USD"}


def _market():
    rng = np.random.default_rng(23)

    def walk(step, count=1):
        steps = rng.normal(0, step, (len(DAYS), count)).cumsum(axis=0)
        return steps - steps[-1]

    slope, shape = 1 - np.exp(-MONTHS / 60), walk(0.012)
    columns = {
        "IDX": 4000 * np.exp(shape),
        "AAA": 100 * np.exp(shape + walk(0.008)),
        "EURUSD": 1.2 * np.exp(walk(0.005)),
        "VIX": 20 * np.exp(-2 * shape + walk(0.02)),
        "IG": 1.5 + walk(0.02),
        "HY": 5 + walk(0.06),
        "NOTE": 98 * np.exp(walk(0.003)),
    }
    for names, level in ((UST, 4.0), (BUND, -0.6)):
        yields = level + slope + walk(0.04) + walk(0.02) * slope + walk(0.004, len(MONTHS))
        columns |= dict(zip(names, yields.T, strict=True))
    return pd.DataFrame({name: each.ravel() for name, each in columns.items()}, DAYS)


MARKET = _market()


def row(type, name, quantity, **terms):
    return {"type": type, "name": name, "quantity": quantity, **terms}


def bond(name="B", quantity=1e6, **terms):
    return row("bond", name, quantity, **{"coupon": 4.25, "maturity": "2031-08-31", **terms})


def put(quantity=-1000, **terms):
    return row("put", "AAA", quantity, **{"strike": 95, "expiry": "2024-06-21", **terms})


def forward(name="EURUSD", quantity=1e6, **terms):
    return row("forward", name, quantity, **{"strike": 1.22, "maturity": "2025-03-31", **terms})


FUND = [
    bond("Corporate", price=93, desk="Credit"),
    bond("Bund", coupon=0.5, currency="EUR", spread="none", desk="Rates"),
    {"type": "bond", "name": "Pool", "value": 4e5, "duration": 3, "desk": "Credit"},
    row("bond", "NOTE", 2e5, desk="Credit"),
    row("swap", "Payer", -5e5, coupon=4, maturity="2029-02-28", desk="Rates"),
    forward(quantity=-8e5, desk="Rates"),
    put(price=4, exercise="american", desk="Shares"),
    row("call", "IDX", 20, strike=4100, expiry="2024-09-20", volatility=18, desk="Shares"),
    row("asset", "Private", 1000, price=50, desk="Shares"),
]
FLAGS = {"curves": CURVES, "spreads": "IG", "volatilities": "VIX", "proxies": {"Private": "IDX"}}


def run(rows, command=varbt.estimate, data=MARKET, **options):
    return command(data, positions=rows, **HISTORICAL | options)


def var(rows, **options):
    return run(rows, **options).results[0].var


def codes(document):
    return {each.code for each in document.diagnostics}


def scenarios(step=1, data=MARKET):
    """The last day's levels under each move of the window, as rows."""
    window = data.iloc[-WINDOW - 1 :]
    moved = window.iloc[-1] * window / window.shift(step)
    yields = [*UST, *BUND, "IG", "HY"]
    moved[yields] = window[yields].iloc[-1] + window[yields].diff(step)
    return [each for _, each in moved.iloc[step:].iterrows()]


def quantile(losses):
    return np.quantile(losses, 0.95, method="inverted_cdf")


def repriced(worth, step=1, later=None, data=MARKET):
    """The historical VaR of what `worth` gives for a day's levels, or `later` in a scenario."""
    today = worth(data.iloc[-1])
    return quantile([today - (later or worth)(each) for each in scenarios(step, data)])


def black_put(spot, volatility, days, strike=95, rate=0.0):
    if days <= 0:
        return max(strike - spot, 0)
    spread, cash = volatility * np.sqrt(days / 365), strike * np.exp(-rate * days / 365)
    d = np.log(cash / spot) / spread + spread / 2
    return cash * norm.cdf(d) - spot * norm.cdf(d - spread)
