"""Tables that look like another kind: holdings like prices, tickers and tenors like bars."""

import numpy as np
import pandas as pd
import pytest

from varbt.core.book_advice import for_book
from varbt.marketdata.suspect_values import warnings_about

DAYS = pd.bdate_range("2021-01-04", periods=60, name="Date")
WALKS = np.exp(np.random.default_rng(2).normal(0, 0.01, (60, 4)).cumsum(0))


def daily(header, row):
    rows = (row.format(d=d.date(), n=n, p=10 + i) for i, d in enumerate(DAYS) for n in "AB")
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    "text",
    [
        "name,quantity\nAAPL,10\n",
        "name,value\nAAPL,10\nMSFT,20\nXOM,30\n",
        "A fund\nShares Outstanding,100\n\nTicker,Shares,Price\nAAPL,10,130.5\nXOM,5,110.2\n",
        "Symbol,Qty,Price,Purchase Date\nA,1,13.5,2020-01-02\nB,5,11.2,2021-03-04\n",
        daily("date,name,quantity,value", "{d},{n},5,{p}"),
    ],
)
def test_holdings_are_refused_as_prices(refused, text):
    assert "--positions" in refused(text)


def test_a_named_column_of_holdings_is_read(one):
    text = "Ticker,Shares,Price\nAAPL,10,130.5\nXOM,5,110.2\nKO,5,60.1\n"
    assert list(one(text, columns=["Price"]).values) == [130.5, 110.2, 60.1]


@pytest.mark.parametrize(
    ("header", "row"),
    [("date,name,value", "{d},{n},{p}"), ("Date,Symbol,Quantity,Close,Value", "{d},{n},5,{p},7")],
)
def test_a_long_table_of_prices_is_no_list_of_holdings(read, header, row):
    assert [each.values[-1] for each in read(daily(header, row))] == [69, 69]


@pytest.mark.parametrize("levels", [(45, 63, 90, 58), (60, 63, 120, 30)], ids=["apart", "enclosed"])
def test_the_tickers_c_o_h_and_l(read, levels):
    found = read(pd.DataFrame(WALKS * levels, DAYS, list("COHL")).to_csv())
    assert [each.name for each in found] == list("COHL")


@pytest.mark.parametrize("case", [str.lower, str.upper])
def test_initials_over_a_true_bar(one, bars, case):
    found = one(bars.rename(columns=case).to_csv(index=False))
    assert list(found.values) == list(bars.c) and list(found.highs) == list(bars.h)


@pytest.mark.parametrize(
    "names", [["1 Mo", "1.5 Month", "2 Mo", "1 Yr"], ["DGS1", "DGS2", "DGS5", "DGS10"]]
)
def test_a_kinked_curve_is_no_bar(read, bars, names):
    table = (bars.set_index("d")[list("ohlc")] / 200).set_axis(names, axis=1)
    assert [each.name for each in read(table[::-1].to_csv(), kind="levels")] == names


def test_curves_by_years_and_from_the_ecb(read):
    table = pd.DataFrame(WALKS, DAYS, ["1", "2", "5", "10"])
    assert [each.name for each in read(table.to_csv(), kind="levels")] == list(table)
    rows = [f"YC.B.SR_{n}Y,B,SR_{n}Y,{d.date()},{v}" for n in table for d, v in table[n].items()]
    found = read("\n".join(["KEY,FREQ,DATA_TYPE_FM,TIME_PERIOD,OBS_VALUE", *rows]), kind="levels")
    assert [each.name for each in found] == [f"YC.B.SR_{n}Y" for n in table]


@pytest.mark.parametrize(
    "text", ["Date,A\n2021-01-04,1\n2021-01-04,2\n2021-01-05,2", "Return\n1\n2"]
)
def test_no_refusal_advises_a_book_to_pass_kind(cli, tmp_path, text):
    (tmp_path / "p.csv").write_text(text)
    (tmp_path / "b.csv").write_text("name,quantity\nA,1\n")
    assert "--kind" in cli("estimate", tmp_path / "p.csv", code=2).err
    said = cli("estimate", tmp_path / "p.csv", "--positions", tmp_path / "b.csv", code=2).err
    assert "--kind" not in said and "p.csv" in said


def test_no_warning_does(read):
    (said,) = map(
        for_book, warnings_about(read(pd.DataFrame({"DGS10": WALKS[:, 0]}, DAYS).to_csv()))
    )
    assert "--kind" not in said and "bond" in said
