import numpy as np
import pandas as pd
import pytest

ISO = "{d:%Y-%m-%d}"
OHLC = ISO + ",{o},{h},{l},{c}"


def has_range(series, bars):
    return (series.highs.tolist(), series.lows.tolist()) == (bars["h"].tolist(), bars["l"].tolist())


@pytest.mark.parametrize(
    "header, row",
    [
        ("Date,Open,High,Low,Close,Adj Close", OHLC + ",{c}"),
        ("Date,Open,High,Low,Close,Adj. High,Adj. Low,Adj. Close", OHLC + ",{v},{v},{c}"),
        ("Date,Price,Low,High", ISO + ",{c},{l},{h}"),
        ("Date,Open Price,High Price,Low Price,Close Price,52 Week High", OHLC + ",{v}"),
        ("Date,Day High,Day Low,Close", ISO + ",{h},{l},{c}"),
        ("Date,ACME,High,Low", ISO + ",{c},{h},{l}"),
        ("Date,A.Open,A.High,A.Low,A.Close,A.Adjusted", OHLC + ",{c}"),
        ("Datum;Hoch;Tief;Schluss", ISO + ";«{h:,.2f};{l:,.2f};{c:,.2f}»"),
        ("Date,Close/Last,High,Low", ISO + ",${c},${h},${l}"),
        ("t,o,h,l,c", OHLC),
        ("", OHLC + ",{v}"),
        ("Kuupäev,Avamine,Kõrgeim,Madalaim,Sulgemine", OHLC),
        ("Ngày,Đóng cửa,Thấp nhất,Mở cửa,Cao nhất", ISO + ",{c},{l},{o},{h}"),
    ],
)
def test_one_instrument_keeps_its_highs_and_lows(one, render, bars, header, row):
    series = one(render(header, row, newest_first=True))
    assert series.values.tolist() == bars["c"].tolist() and has_range(series, bars)


@pytest.mark.parametrize(
    "header",
    [
        "Price,Close,Close,High,High,Low,Low\nTicker,A,B,A,B,A,B",
        "Date,A_close,B_close,A_high,B_high,A_low,B_low",
        "Date,Close A,Close B,High A,High B,Low A,Low B",
        "Date,Close,Close,High,High,Low,Low",
    ],
)
def test_each_instrument_of_a_wide_table_has_its_own(read, render, bars, header):
    a, b = read(render(header, ISO + ",{o},{c},{v},{h},{v},{l}"))
    assert has_range(b, bars) and a.highs.tolist() == bars["v"].tolist()


@pytest.mark.parametrize("melted", [False, True])
def test_each_instrument_of_a_long_table_has_its_own(read, bars, melted):
    table = bars.set_axis(["Date", "Open", "High", "Low", "Close", "Volume"], axis=1)
    table = pd.concat([table.assign(Ticker="A", High=2000), table.assign(Ticker="B")])
    if melted:
        table = table.melt(["Date", "Ticker"], var_name="Field").sample(frac=1, random_state=0)
    found = {series.name: series for series in read(table.to_csv(index=False))}
    assert has_range(found["B"], bars) and (found["A"].highs == 2000).all()


@pytest.mark.parametrize("row", [1, 45, 150])
@pytest.mark.parametrize("cell", ["", "n/a", "oops", "inf", "1.2.3"])
def test_a_bad_high_costs_no_row(one, render, bars, row, cell):
    lines = [line.split(",") for line in render("Date,Open,High,Low,Close", OHLC).splitlines()]
    lines[row][2] = cell
    series = one("\n".join(map(",".join, lines)))
    assert series.values.tolist() == bars["c"].tolist() and not series.warnings
    assert np.flatnonzero(np.isnan(series.highs)).tolist() == [row - 1]


def test_only_a_close_has_a_range(one, read, render):
    assert one(render("Date,Open,High,Low,Close", OHLC), columns=["Open"]).highs is None
    assert one(render("Date,High,Close", ISO + ",{h},{c}")).highs is None
    assert one(render("Date,52 Week High,52 Week Low,Close", ISO + ",{h},{l},{c}")).highs is None
    assert all(
        s.highs is None
        for s in read(render("Date,AAPL,HIGH,LOW,XOM,KO", ISO + ",{c},{h},{l},{h},{l}"))
    )


def test_bands_around_a_price_are_no_range(one, bars):
    middle = bars["c"].rolling(20, min_periods=1).mean()
    table = {"Date": bars["d"], "Close": bars["c"], "a": middle + 90, "b": middle, "e": middle - 90}
    assert one(pd.DataFrame(table).to_csv(index=False)).highs is None


@pytest.mark.parametrize(
    "none, cell, ratio",
    [("0.0", "2.0", 2), ("1", "0.1", 0.1), ("", "4:3", 4 / 3), ("", "1:10", 0.1),
     ("-", "3-for-2", 1.5), ("0", "7/1", 7), ("0", "soon", 1)],
)  # fmt: skip
def test_splits_are_new_shares_for_each_old_one(one, none, cell, ratio):
    rows = (f"2018-01-{d},{d}.5,{cell if d == 15 else none}" for d in range(13, 18))
    series = one("\n".join(["Date,Close,Stock Splits", *rows]))
    assert series.splits.tolist() == [1, 1, ratio, 1, 1]


def test_a_split_on_a_dropped_row_moves_to_the_next(one):
    text = "Date,Close,Split\n2018-01-13,4.5,0\n2018-01-14,,2\n2018-01-15,2.5,0\n"
    assert one(text).splits.tolist() == [1, 2]


def test_a_running_factor_is_no_column_of_splits(one, render):
    assert one(render("Date,Close,Split Factor", ISO + ",{c},0.5")).splits is None


def test_each_series_has_the_unit_that_its_cells_show(read, refused):
    wide = "Date,A,B,C\n2018-01-13,€1.5,2.5 USD,3.5\n2018-01-14,€1.6,2.6 USD,3.6\n"
    assert [series.unit for series in read(wide)] == ["€", "USD", ""]
    rows = [f"2018-01-{d},{t},{u}{d}.5" for d in (13, 14) for t, u in ("A€", "B$")]
    long = "\n".join(["Date,Ticker,Close", *rows])
    assert [series.unit for series in read(long)] == ["€", "$"]
    assert "another unit" in refused(long.replace("€14", "$14"))


def test_a_mostly_empty_adjusted_close_gives_way_for_that_series_alone(read, bars):
    full = pd.DataFrame({"Date": bars["d"], "Ticker": "A", "Close": bars["c"], "Adj Close": 1.5})
    sparse = full.assign(Ticker="B", High=bars["h"], Low=bars["l"])
    sparse.loc[40:, "Adj Close"] = np.nan
    text = pd.concat([full, sparse]).to_csv(index=False)
    a, b = read(text)
    assert (a.column, b.column, len(b.values)) == ("Adj Close", "Close", 150)
    assert has_range(b, bars) and "B: Adj Close is mostly empty" in b.warnings[0]
    assert len(read(text, columns=["adj close"])[1].values) == 40


def test_a_split_that_the_files_returns_reveal_is_named(one, bars):
    returns = bars["c"].pct_change().round(6)
    table = pd.DataFrame({"date": bars["d"], "PRC": bars["c"], "RET": returns})
    assert not one(table.to_csv(index=False)).warnings
    assert not one(table.assign(RET=100 * returns).to_csv(index=False)).warnings
    table.loc[100:, "PRC"] *= 0.8
    (warning,) = one(table.to_csv(index=False)).warnings
    assert "line 102" in warning and "-c RET --kind simple-returns" in warning


@pytest.mark.parametrize(
    "text, values",
    [
        ("Date,Open,Close,Adj Close\n2018-01-13,1,2,-3.5\n2018-01-12,1,2,0\n", [0, -3.5]),
        ("date,PRC,VOL\n2018-01-13,-3.5,900\n2018-01-14,4.5,800\n", [3.5, 4.5]),
        ("Date,Yield\n2018-01-13,0.25%\n2018-01-13,0.25%\n2018-01-14,-0.5%\n", [0.25, -0.5]),
        ("Date,Spread\n2018-01-13,-999\n2018-01-14,2\n", [-999, 2]),
        ("Date,Vol\n2018-01-13,21.5\n2018-01-14,22.5\n", [21.5, 22.5]),
        ("x\n" + "0.01\n-0.02\n" * 5, [0.01, -0.02] * 5),
    ],
)
def test_levels_are_chosen_as_prices_are_but_may_be_any_number(one, text, values):
    assert one(text, kind="levels").values.tolist() == values
