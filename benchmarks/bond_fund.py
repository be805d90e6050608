"""A bond fund's model VaR beside that of its real prices, for docs/bonds.md.

The model puts each period's moves of the curve and the spread on today's holdings.
"""

import argparse

import pandas as pd

import varbt

PERIODS = {
    "2013 to 2015": ("2013", "2015"),
    "2017 to 2019": ("2017", "2019"),
    "2020": ("2020", "2020"),
    "2021 to 2022": ("2021", "2022"),
    "2023 to 2025": ("2023", "2025"),
}
LEVELS = 0.95, 0.99


def replayed(table: pd.DataFrame, days: pd.DatetimeIndex, today: pd.Timestamp) -> pd.DataFrame:
    """Levels that move as they did over `days`, and end where they are today."""
    past = table.ffill().reindex(days).dropna(axis=1)
    moved = past - past.iloc[-1] + table.loc[:today].ffill().iloc[-1][past.columns]
    return moved.set_axis(pd.bdate_range(end=today, periods=len(days), name="Date"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("holdings", help="the fund's file, as published")
    parser.add_argument("curve", help="the Treasury's par yields, in percent")
    parser.add_argument("spreads", help="spreads, in percent")
    parser.add_argument("prices", help="the fund's adjusted closes")
    parser.add_argument("--as-of", required=True, type=pd.Timestamp, help="the holdings' day")
    parser.add_argument("--spread", default="BAMLC0A0CM", help="the column of spreads")
    parser.add_argument("--fund", default="LQD", help="the column of prices")
    given = parser.parse_args()
    curve, spreads, prices = (
        pd.read_csv(each, index_col=0, parse_dates=True).sort_index()
        for each in (given.curve, given.spreads, given.prices)
    )
    closes = prices[given.fund].dropna()
    market = curve.add_prefix("UST ").join(spreads[given.spread], how="outer")

    print("| Period | Days | " + "".join(f"{e:.0%}: model | Real | Ratio | " for e in LEVELS))
    print("|---|" + "--:|" * (1 + 3 * len(LEVELS)))
    for name, (first, last) in PERIODS.items():
        returns = closes.pct_change().loc[first:last]
        days = closes.loc[: returns.index[-1]].index[-len(returns) - 1 :]
        common = {"methods": "historical", "levels": LEVELS, "window": len(returns)}
        model = varbt.estimate(
            replayed(market, days, given.as_of),
            positions=given.holdings,
            curves="USD=UST",
            spreads=given.spread,
            **common,
        )
        real = varbt.estimate(returns.to_numpy(), kind="pnl", **common)
        cells = (
            f"{ours.var_share:.2%} | {theirs.var:.2%} | {ours.var_share / theirs.var:.2f} | "
            for ours, theirs in zip(model.results, real.results, strict=True)
        )
        print(f"| {name} | {len(returns)} | {''.join(cells)}")
    print("", *model.warnings, sep="\n")


if __name__ == "__main__":
    main()
