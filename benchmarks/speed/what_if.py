"""Classes of risk, sensitivities, trades and hedges, each beside the same run without them."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.speed.bonds import write_market
from benchmarks.speed.measure import Row, in_turn, python, varbt, within

_SHARES = 300
_WITHOUT_CLASSES = """
import sys
from varbt.cli import run
from varbt.portfolio import book_scenarios, summary
book_scenarios.BookScenarios.classes = lambda *_: None
summary.sensitivities = lambda *_: {}
summary.totals = lambda *_: ()
sys.exit(run(sys.argv[1:]))
"""


def _write_book(folder: str) -> tuple[object, ...]:
    """300 shares in two currencies, 100 bonds, 20 swaps, and 80 options of either exercise."""
    rng, names = np.random.default_rng(0), [f"S{each}" for each in range(_SHARES)]
    days = pd.bdate_range(end="2022-12-30", periods=1500, name="Date")
    moves = 0.01 * (rng.standard_t(5, (len(days), _SHARES + 2)) + rng.normal(size=(len(days), 1)))
    levels = np.exp(moves.cumsum(axis=0) - moves.sum(axis=0)) * ([100] * _SHARES + [1.1, 20])
    pd.DataFrame(levels, days, [*names, "EURUSD", "VOL"]).to_csv(prices := Path(folder, "p.csv"))
    shares = {"name": names, "quantity": 1000, "currency": ["USD", "USD", "EUR"] * 100}
    bonds = {"name": [f"B{each}" for each in range(120)], "type": ["bond"] * 100 + ["swap"] * 20}
    bonds |= {"quantity": 1e5, "coupon": 4, "currency": "USD"}
    bonds["maturity"] = np.datetime64("2024-01-15") + rng.integers(0, 9000, 120)
    options = {"name": names[:240:3], "type": "put", "quantity": 5, "multiplier": 100}
    options |= {"strike": 95, "expiry": "2023-06-16", "volatility": 25, "currency": "USD"}
    options["exercise"] = ["american", "european"] * 40
    book = pd.concat(map(pd.DataFrame, (shares, bonds, options)))
    book.to_csv(path := Path(folder, "book.csv"), index=False)
    flags = "--positions", path, "--currency", "USD", "--volatility", "VOL", "--jobs", 1
    return prices, *write_market(folder), *flags, "-l", 0.99, "-f", "json"


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        book = _write_book(folder)
        hedges = [word for each in range(1, 60, 3) for word in ("--hedge", f"S{each}")]
        for method in ("historical", "blend"):
            estimate = "estimate", *book, "-m", method
            check = "check", *book, "-m", method, "--limit", 2e6
            plain, full, hedged, checked, traded = in_turn(
                partial(python, "-c", _WITHOUT_CLASSES, *estimate),
                partial(varbt, *estimate),
                partial(varbt, *estimate, *hedges),
                partial(varbt, *check),
                partial(varbt, *check, "--trade", "S1=+5000"),
                repeats=2,
            )
            yield within(f"{method}: classes and sensitivities / without", full.cpu, plain.cpu, 2)
            yield within(
                f"{method}: check --trade with headroom / check", traded.cpu, checked.cpu, 3
            )
            yield within(f"{method}: a hedge of 20 candidates / estimate", hedged.cpu, full.cpu, 2)
