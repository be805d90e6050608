"""How time and memory grow with days, series, cores and portfolio members."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.speed.measure import WINDOW, Cost, Row, faster, sp500_losses, varbt, within


def _write(path: Path, days: int, series: int) -> Path:
    """Prices made of the S&P 500's returns, repeated as needed, each series from its own start."""
    returns = -sp500_losses()
    starts = np.random.default_rng(0).integers(len(returns), size=series)
    moves = returns[(np.arange(WINDOW + days + 1)[:, None] + starts) % len(returns)]
    dates = pd.bdate_range("1850-01-01", periods=len(moves), name="Date")
    frame = pd.DataFrame(100 * np.exp(moves.cumsum(axis=0)), dates).add_prefix("s")
    frame.to_csv(path, float_format="%.8g")
    return path


def _tenfold(what: str, large: Cost, small: Cost) -> Iterator[Row]:
    yield within(f"10 times the {what}, time", large.cpu, small.cpu, 12)
    sizes = f"{large.megabytes:.0f} MB", f"{small.megabytes:.0f} MB"
    yield Row(
        f"10 times the {what}, memory", *sizes, large.megabytes / small.megabytes, ceiling=1.3
    )


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:

        def backtest(days: int, series: int, *flags: object) -> Cost:
            path = _write(Path(folder, "prices.csv"), days, series)
            return varbt("backtest", path, "-f", "json", *flags, repeats=1)

        yield from _tenfold("days", *(backtest(days, 1, "--jobs", 1) for days in (40300, 4030)))
        twenty, two = (backtest(4030, series, "--jobs", 1) for series in (20, 2))
        yield from _tenfold("series", twenty, two)
        both = backtest(4030, 20, "--jobs", 2)
        yield faster("20 series, two cores / one (wall clock)", both.wall, twenty.wall, 1.6)
        peak = backtest(4030, 500, "--weights", "equal", "-m", "normal").megabytes
        yield Row(
            "500-member portfolio, normal, peak memory", "", "", peak, ceiling=1000, unit=" MB"
        )
