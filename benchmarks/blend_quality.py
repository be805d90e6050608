"""blend on prices with highs and lows, on books against DCC, and over 10 and 20 days.

    python benchmarks/blend_quality.py [ranges] [books] [horizons] [FILE or FOLDER ...]

A path is to prices with highs and lows, and each file is a panel. With none, the S&P 500 and the
Nasdaq of sample_data serve. A case is one series at one level, as in forecast_quality.py.
Exits 1 if a target is missed.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import multiarch
import numpy as np
import pandas as pd
from skfolio.datasets import load_sp500_dataset

import varbt
from varbt.core.arrays import FloatArray
from varbt.core.method_specs import ESTIMATORS, resolve
from varbt.portfolio.scenarios import SeriesScenarios
from varbt.rolling.forecasting import predict

LEVELS, WINDOW = [0.99, 0.975], 1000
SAMPLES = Path(__file__).resolve().parents[1] / "sample_data"
BOOKS = {"long": [0.2] * 5, "hedged": [1 / 3] * 3 + [-0.5] * 2}
LEAST_PASSING = 0.87
MOST_LOSS = {"stocks": 0.972, "indices": 0.980, "books": 1.0}
MOST_OFF = 1.5
"""The factor by which a breach rate over a horizon may differ from the level's."""


def cases_of(found: object) -> pd.DataFrame:
    return found.to_frame()[["series", "level", "method", "losses_quantile", "verdict"]]


def compare(title: str, cases: pd.DataFrame, baseline: str, most: float | None) -> bool:
    """Print each method's loss against the baseline's. Whether blend meets its targets."""
    cases = cases.set_index(["series", "level", "method"])
    loss = cases["losses_quantile"].unstack()
    ratios = loss.div(loss[baseline], axis=0).mean(skipna=False)
    passed = (cases["verdict"] == "accept").groupby("method").sum()
    print(f"\n{title}: {len(loss)} cases\n{'method':<22}{'passed':>7}{'loss':>8}")
    for method, ratio in ratios.sort_values(ascending=False).items():
        print(f"{method:<22}{passed[method]:>7}{ratio:>8.4f}", flush=True)
    if most is None:
        return True
    met = ratios["blend"] <= most and passed["blend"] >= LEAST_PASSING * len(loss)
    print(f"blend's target, {LEAST_PASSING:.0%} passed and {most}: {'met' if met else 'MISSED'}")
    return met


def ranges(paths: list[Path]) -> bool:
    """A file with "ind" in its name is held to the target for indices, any other to stocks'."""
    files = [
        each for path in paths for each in (sorted(path.iterdir()) if path.is_dir() else [path])
    ]
    panels = {file.name: [file] for file in files}
    methods, met = ["ensemble", "garch-pot:vol=range", "garch-pot:vol=memory", "blend"], True
    for name, panel in (
        panels or {"indices": [SAMPLES / "sp500.csv", SAMPLES / "nasdaq.csv"]}
    ).items():
        for side in ("long", "short"):
            cases = cases_of(varbt.backtest(panel, methods=methods, levels=LEVELS, side=side))
            most = MOST_LOSS["indices" if "ind" in name.lower() else "stocks"]
            aimed = bool(panels) and side == "long"
            met &= compare(f"{name}, {side}", cases, "ensemble", most if aimed else None)
    return met


def stocks() -> pd.DataFrame:
    """skfolio's prices, from one window before 2003."""
    prices = load_sp500_dataset()
    return prices.iloc[prices.index.searchsorted("2003-01-01") - WINDOW - 1 :]


def random_books() -> Iterator[pd.DataFrame]:
    prices, rng = stocks(), np.random.default_rng(0)
    for _ in range(10):
        yield prices[rng.choice(prices.columns, 5, replace=False)]


def dcc_forecasts(simple: pd.DataFrame) -> multiarch.RollingForecast:
    return multiarch.rolling_forecast(simple, WINDOW, vol="gjr", dist="t")


def books() -> bool:
    cases: dict[str, list[pd.DataFrame]] = {kind: [] for kind in BOOKS}
    for number, prices in enumerate(random_books()):
        simple = prices.pct_change().iloc[1:]
        dcc = dcc_forecasts(simple)
        for kind, weights in BOOKS.items():
            held = dict(zip(prices.columns, weights, strict=True))
            options = {"weights": held, "levels": LEVELS}
            methods = ["historical", "ensemble", "blend"]
            found = [cases_of(varbt.backtest(prices, methods=methods, **options))]
            for level in LEVELS:
                var = -np.log1p(-dcc.value_at_risk(weights, 1 - level)["VaR"])
                own = pd.DataFrame({"return": np.log1p(simple @ weights), "dcc": var}).dropna()
                scored = varbt.backtest(
                    own, columns="return", var="dcc", kind="log-returns", levels=level
                )
                found.append(cases_of(scored).assign(method="DCC-GJR-t"))
            cases[kind].append(pd.concat(found).assign(series=number))
    verdicts = [
        compare(f"{kind} books of five", pd.concat(each), "DCC-GJR-t", MOST_LOSS["books"])
        for kind, each in cases.items()
    ]
    return all(verdicts)


def over_periods(
    losses: FloatArray, spec: str, horizon: int, first: int, zero_mean: bool
) -> FloatArray:
    """Breach rates, then quantile losses, over periods that do not overlap."""
    history = SeriesScenarios(losses, zero_mean=zero_mean)
    ends = range(WINDOW + first, len(losses) - horizon + 1, horizon)
    windows = history.windows(ends, WINDOW, horizon, seed=0)
    forecast = predict(resolve([spec], ESTIMATORS)[0].model, windows)
    over = history.outcomes(ends, horizon) - np.array([forecast.var(level) for level in LEVELS])
    loss = over * (np.array(LEVELS)[:, None] - (over <= 0))
    return np.concatenate([(over > 0).mean(axis=1), loss.mean(axis=1)])


def horizons() -> bool:
    """Each stock's periods start on another day, so that no one offset decides."""
    returns = np.log(stocks()).diff().to_numpy()[1:].T
    rows = [("historical", False), ("blend", False), ("blend", True)]
    promised, met = 1 - np.array(LEVELS), True
    for horizon in (10, 20):
        for side, sign in (("long", -1), ("short", 1)):
            print(f"\n{horizon} days, {side}\n{'breaches at':<22}{'99%':>7}{'97.5%':>8}{'loss':>8}")
            baseline = None
            for spec, zero in rows:
                found = np.array(
                    [
                        over_periods(sign * each, spec, horizon, place % horizon, zero)
                        for place, each in enumerate(returns)
                    ]
                )
                baseline = found[:, 2:] if baseline is None else baseline
                name, (rare, common) = spec + " --drift zero" * zero, found[:, :2].mean(axis=0)
                loss = (found[:, 2:] / baseline).mean()
                print(f"{name:<22}{rare:>7.2%}{common:>8.2%}{loss:>8.3f}", flush=True)
                if name == "blend":
                    met &= np.abs(np.log([rare, common] / promised)).max() <= np.log(MOST_OFF)
    verdict = "met" if met else "MISSED"
    print(f"blend's target, breach rates within a factor of {MOST_OFF}: {verdict}")
    return bool(met)


def main(arguments: list[str]) -> int:
    parts = {"ranges": lambda: ranges(paths), "books": books, "horizons": horizons}
    paths = [Path(each) for each in arguments if each not in parts]
    verdicts = [parts[name]() for name in [each for each in arguments if each in parts] or parts]
    return int(not all(verdicts))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
