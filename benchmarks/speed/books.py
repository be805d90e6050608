"""Books of positions: backtests, contributions, options and stress tests."""

import itertools
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.speed.measure import (
    WINDOW,
    Cost,
    Row,
    cpu_time,
    faster,
    in_turn,
    python,
    varbt,
    within,
)
from varbt import backtest
from varbt.marketdata.market import Market
from varbt.products import UNDERLYING, Batch
from varbt.products.option import Put

_PLAIN_BACKTEST = """
import sys, numpy as np, pandas as pd
prices = pd.read_csv(sys.argv[1], index_col=0, parse_dates=True).to_numpy()
quantities = pd.read_csv(sys.argv[2])["quantity"].to_numpy()
moves = prices[1:] / prices[:-1] - 1
for day in range(1000, len(moves)):
    np.partition(moves[day - 1000 : day] @ -(quantities * prices[day]), 989)[989]
"""


def write_book(folder: str, positions: int, returns: int) -> tuple[Path, str, Path]:
    """The arguments for a long and short book of stocks with a market factor and GARCH."""
    prices, book = (Path(folder, f"{n}{positions}x{returns}.csv") for n in ("prices", "book"))
    if not prices.exists():
        rng = np.random.default_rng(0)
        moves = rng.standard_t(6, (returns + 1, positions)) + rng.standard_t(6, (returns + 1, 1))
        variance = np.ones(positions)
        for day in moves:
            day *= np.sqrt(variance / 3)
            variance = 0.02 + 0.07 * day**2 + 0.91 * variance
        dates = pd.bdate_range(end="2022-12-30", periods=returns + 1, name="Date")
        frame = pd.DataFrame(100 * np.exp(0.012 * moves.cumsum(axis=0)), dates).add_prefix("s")
        frame.to_csv(prices, float_format="%.7g")
        held = pd.Series(rng.integers(-300, 1000, positions), frame.columns, name="quantity")
        held.rename_axis("name").to_csv(book)
    return prices, "--positions", book


def _memory(what: str, cost: Cost) -> Row:
    return Row(f"{what}, peak memory", "", "", cost.megabytes, ceiling=1000, unit=" MB")


def _options() -> Row:
    import QuantLib

    rng, count = np.random.default_rng(0), 200
    strikes, ones = rng.uniform(70, 130, count), np.ones(count)
    expiry = np.full(count, np.datetime64("2023-06-30"))
    first = ones.astype(int)
    terms = {"strike": strikes, "expiry": expiry, "volatility": ones / 100}
    terms |= dict.fromkeys(("rate", "dividend"), 0 * ones) | {"american": ones < 0}
    factors = {UNDERLYING: first, "volatility": 2 * first, "index": 0 * first, "curve": 0 * first}
    held = Batch(ones, 0 * ones, 0 * first, factors, terms)
    day = np.array(np.datetime64("2022-12-30"))
    today = Market(np.array([1, 100, 25.0]), day, np.zeros(3, bool))
    moves = rng.normal(0, [0, 0.01, 0.05], (WINDOW, 3))
    root, put, price = (182 / 365) ** 0.5, QuantLib.Option.Put, QuantLib.blackFormula
    scenarios = ((1 + moves[:, 1:]) * [100, 0.25 * root]).tolist()

    def loop() -> list[float]:
        cases = itertools.product(scenarios, strikes.tolist())
        return [price(put, strike, forward, spread) for (forward, spread), strike in cases]

    both = partial(Put.profits, held, today, moves), loop
    ours, peer = np.min([[cpu_time(each, repeats=1) for each in both] for _ in range(9)], axis=0)
    return faster("Repricing options / QuantLib's blackFormula", ours, peer, 50)


def _dcc(prices: Path) -> float:
    import multiarch

    returns = 100 * np.log(pd.read_csv(prices, index_col=0)).diff().to_numpy()[-WINDOW:]
    return cpu_time(lambda: multiarch.DCC(returns, vol="gjr", dist="t").fit(se=None), repeats=2)


def _five_positions(folder: str) -> Row:
    prices, _, book = write_book(folder, 5, 2 * WINDOW)
    options = {"positions": book, "methods": "ensemble", "levels": 0.99, "jobs": 1}
    ours = cpu_time(lambda: backtest(prices, **options), repeats=2) / WINDOW
    return faster("ensemble, 5 positions, a day / multiarch's DCC", ours, _dcc(prices), 200)


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:

        def run(
            command: str, positions: int, returns: int, *flags: object, repeats: int = 2
        ) -> Cost:
            book = write_book(folder, positions, returns)
            cores = () if command == "stress" else ("--jobs", 1)
            return varbt(command, *book, *flags, *cores, "-f", "json", repeats=repeats)

        historical = "-m", "historical", "-l", 0.99
        prices, _, book = write_book(folder, 500, 5000)
        large, plain = in_turn(
            partial(run, "backtest", 500, 5000, *historical),
            partial(python, "-c", _PLAIN_BACKTEST, prices, book),
        )
        yield within("historical, 500 positions / numpy loop", large.cpu, plain.cpu, 2)
        yield within(
            "10 times the positions", large.cpu, run("backtest", 50, 5000, *historical).cpu, 12
        )
        long, short = (run("backtest", 50, WINDOW + days, *historical) for days in (40000, 4000))
        yield within("10 times the days of a book", long.cpu, short.cpu, 12)

        single = write_book(folder, 1, 5000)[0]
        one = varbt("backtest", single, "-m", "ensemble", "--jobs", 1, "-f", "json", repeats=2)
        fifty = run("backtest", 50, 5000, "-m", "ensemble")
        yield within("ensemble, 50 positions / one series", fifty.cpu, one.cpu, 2)

        many, one = run("estimate", 2000, WINDOW, repeats=1), varbt("estimate", single, "--jobs", 1)
        yield within("estimate, 2,000 positions / one series", many.cpu, one.cpu, 15)
        yield _memory("estimate, 2,000 positions", many)
        yield _memory(
            "5,000 series of 1,000 days", run("estimate", 5000, WINDOW, *historical, repeats=1)
        )

        stress, estimate = run("stress", 500, 5000), run("estimate", 500, 5000, "-m", "historical")
        yield within("stress, 500 positions / estimate -m historical", stress.cpu, estimate.cpu, 2)
        yield _five_positions(folder)

        for method in ("historical", "blend"):
            year = run("backtest", 500, 1250, "-m", method, "-l", 0.99, "--last", 250)
            ucits = run("check", 500, 1250, "-m", method, "--regime", "ucits")
            yield within(
                f"ucits, 500 positions, {method} / a year's backtest", ucits.cpu, year.cpu, 5
            )
    yield _options()
