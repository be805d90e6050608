"""Stefaniak, Table 3: six models, backtested on four Dow Jones shares in equal weights."""

from pathlib import Path

import pandas as pd

import varbt
from benchmarks.reproduce.simulation import results_of
from benchmarks.reproduce.table import Table

PRICES = Path(__file__).resolve().parents[2] / "sample_data" / "stocks.csv"
LAST_DAY = "2017-08-11"
OBSERVATIONS = 1814
"""Read as prices, which leaves 813 forecasts: the printed losses are multiples of 1/813."""
LEVELS = (0.99, 0.95)

# Lopez's loss in percent at each of LEVELS. The paper prints none for a model that it rejects.
PUBLISHED = {
    "historical": (0.98, 5.41),
    "student-t": (None, None),
    "normal": (1.48, 4.18),
    "garch-t": (0.86, 3.08),
    "monte-carlo:drift=paper": (1.60, 4.80),
    "garch-normal": (None, 4.31),
}


def tables(seed: int) -> list[Table]:
    """Lopez's loss is the breach rate but for a tiny term, so it gives the paper's breaches."""
    prices = pd.read_csv(PRICES, index_col=0, parse_dates=True).loc[:LAST_DAY].tail(OBSERVATIONS)
    document = varbt.backtest(
        prices, weights="equal", methods=list(PUBLISHED), levels=LEVELS, window=1000, seed=seed
    )
    rows = [
        {
            "Method": f"`{method}`",
            "Level": f"{result.level:.0%}",
            "Lopez, paper": "–" if lopez is None else f"{lopez:.2f}%",
            "Lopez, varbt": f"{result.losses['lopez']:.2%}",
            "Breaches, paper": "–" if lopez is None else round(lopez / 100 * result.observations),
            "Breaches, varbt": result.breaches,
            "STS": f"{result.losses['sts']:.2%}",
            "Kupiec p": f"{result.tests['kupiec'].p_value:.3f}",
            "Indep. p": f"{result.tests['independence'].p_value:.3f}",
            "Verdict": result.verdict,
        }
        for method, printed in PUBLISHED.items()
        for result, lopez in zip(results_of(document, method), printed, strict=True)
    ]
    first = document.results[0]
    days = f"{first.observations} days, {first.first_date} to {first.last_date}"
    return [Table(f"Stefaniak, Table 3: {days}", rows)]
