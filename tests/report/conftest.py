"""Small runs that cover what the views have to cope with."""

import numpy as np
import pandas as pd
import pytest

from varbt import backtest, estimate, interval
from varbt.cli import run

LONG_SPEC = "bootstrap:statistic=median,resamples=exact"
NAMES = [
    "<script>alert(1)</script>",
    "[/bold]x[red] :smile:",
    "a|b *c* `d` _e_ ![f](g) &amp; www.example.com",
    "\x1b[31mred",
    "$\\frac$",
    "日経平均株価",
    "A fund with a name that runs on and on, well past the width of a narrow terminal",
]


@pytest.fixture(scope="session")
def awkward_names():
    return NAMES


@pytest.fixture(scope="session")
def files(tmp_path_factory, sample_data):
    folder, rng = tmp_path_factory.mktemp("views"), np.random.default_rng(7)
    days = pd.bdate_range("2020-01-01", periods=400, name="Date")
    prices = pd.DataFrame(100 * np.exp(rng.normal(0, 0.01, (400, 7)).cumsum(0)), days, NAMES)
    prices["new"] = [*[np.nan] * 398, 10.0, 10.1]
    # A VaR of 5 billion that is breached on the last ten days, and on no other.
    pnl = np.r_[rng.uniform(-4e9, 4e9, 390), [-6e9] * 10]
    tables = {
        "names": prices,
        "desk": pd.DataFrame({"pnl": pnl, "model": 5e9, "shortfall": 5.5e9}, days),
        "gains": pd.DataFrame({"pnl": rng.normal(10, 1, 400)}),
        "claims": pd.DataFrame({"loss": 1 + rng.pareto(0.5, 1000)}),
    }
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=table.index.name is not None)
    paths = {name: folder / f"{name}.csv" for name in tables}
    return paths | {name: sample_data / f"{name}.csv" for name in ("sp500", "stocks", "wti")}


@pytest.fixture(scope="session")
def documents(files):
    sp500, quick = files["sp500"], ["historical", "normal", "ewma"]
    own = {"kind": "pnl", "columns": "pnl", "var": "model", "es": "shortfall", "levels": 0.99}
    return {
        "estimate": estimate(sp500, methods=quick),
        "billions": estimate(
            sp500, methods=["historical", LONG_SPEC], levels=[95, 97.5, 99], value=25e10, horizon=10
        ),
        "portfolio": estimate(files["stocks"], methods=quick, weights="equal"),
        "claims": estimate(files["claims"], kind="losses", methods=["historical", "pot"]),
        "named estimates": estimate(files["names"], methods=["normal", LONG_SPEC]),
        "interval": interval(
            sp500, methods=["order-statistic", "bootstrap"], window=250, value=1e9
        ),
        "backtest": backtest(sp500, methods=quick),
        "every test": backtest(sp500, methods=[*quick, LONG_SPEC], last=500, tests="all"),
        "named backtests": backtest(files["names"], methods="historical", levels=0.95),
        "own": backtest(files["desk"], **own),
        "gains": backtest(files["gains"], kind="pnl", methods=quick[:2]),
    }


@pytest.fixture
def report(tmp_path):
    """Run a command with --report, and give the page."""

    def make(*arguments):
        path = tmp_path / "report.html"
        code = run([*map(str, arguments), "--report", str(path), "-o", str(tmp_path / "out")])
        assert code in (0, 3) and path.exists()
        return path.read_text(encoding="utf-8")

    return make
