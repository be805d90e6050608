"""Write sample_data/simulated.csv: two curves, a spread and a volatility index, all invented.

The spread and the index rise when the sample's real shares fall, so that its hedge works.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

SAMPLES = Path(__file__).resolve().parents[1] / "sample_data"
YEARS = {"3M": 0.25, "1Y": 1, "2Y": 2, "5Y": 5, "10Y": 10, "30Y": 30}


def reverting(shocks: np.ndarray, memory: float) -> np.ndarray:
    """An AR(1) path, shifted to end at 0."""
    path = lfilter([1], [1, -memory], shocks, axis=0)
    return path - path[-1]


def main() -> None:
    shares = pd.read_csv(SAMPLES / "stocks.csv", index_col=0)
    returns = shares.pct_change().mean(axis=1).loc["2017":]
    rng, days, falls = np.random.default_rng(0), len(returns), -returns.to_numpy()
    falls = falls - falls.mean()

    short_end = np.exp(-np.array(list(YEARS.values())) / 4)
    level, slope = reverting(0.04 * rng.standard_t(5, (days, 2)), 0.995).T
    dollar = 3.9 + level[:, None] + (0.6 + 0.6 * slope[:, None]) * short_end
    found = pd.DataFrame(dollar, returns.index, [f"USD_{each}" for each in YEARS])
    euro = reverting(0.02 * rng.standard_t(5, days), 0.995) + 0.4 * level
    found["EUR_3M"], found["EUR_1Y"] = 2.1 + 0.7 * euro, 2.7 + euro
    found["BBB"] = 1.7 * np.exp(reverting(0.5 * falls + 0.008 * rng.standard_t(4, days), 0.99))
    found["VOL"] = 22 * np.exp(reverting(3 * falls + 0.04 * rng.standard_t(5, days), 0.96))
    found.to_csv(SAMPLES / "simulated.csv", float_format="%.2f", lineterminator="\n")


if __name__ == "__main__":
    main()
