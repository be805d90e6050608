"""A series that a feed filled with text must read as one that it left empty."""

import numpy as np
import pandas as pd
import pytest

from varbt.reading import EMPTY_SERIES, read_series

LAYOUTS = {
    "wide": lambda table: table,
    "beside one": lambda table: table[["AAPL", "XOM"]],
    "suffixes": lambda table: table.add_suffix(" US Equity"),
    "fields": lambda table: pd.concat({"Close": table, "Open": table}, axis=1),
    "long": lambda table: table.melt(ignore_index=False, var_name="Ticker", value_name="Close"),
    "across": lambda table: table.T,
}


@pytest.fixture
def prices():
    walk = 100 * np.exp(np.random.default_rng(1).normal(0, 0.01, (300, 2)).cumsum(0))
    days = pd.bdate_range("2021-01-01", periods=300, name="Date")
    return pd.DataFrame(walk.round(2), days, ["AAPL", "MSFT"])


def skipped(series):
    return [
        name for w in series[0].warnings if w.code == EMPTY_SERIES for name in w.fields["empty"]
    ]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("text", ["Invalid Security", "Loading...", "#NAME?", "Brak danych"])
def test_text_reads_as_an_empty_column(read, prices, layout, text):
    found, empty = (read(LAYOUTS[layout](prices.assign(XOM=e)).to_csv()) for e in (text, ""))
    assert [each.name for each in found] == [each.name for each in empty]
    assert [name[:3] for name in skipped(found)] == ["XOM"]


def test_a_frame_and_a_lone_message(read, prices):
    assert skipped(read_series([prices.assign(XOM="Loading...")])) == ["XOM"]
    for row in (0, 151, 152):
        cells = np.where(np.arange(300) == row, "Invalid Security", "")
        assert skipped(read(prices.assign(XOM=cells).to_csv())) == ["XOM"]


def test_a_feed_that_died_keeps_its_numbers(read, prices):
    *_, found = read(prices.assign(XOM=[*prices.AAPL[:100], *["Loading..."] * 200]).to_csv())
    assert found.name == "XOM" and list(found.values) == list(prices.AAPL[:100])


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Currency", "USD"),
        ("CCY", "US dollar"),
        ("EXCHANGE", "NYSE"),
        ("Ticker", "AAPL"),
        ("Comment", ""),
        ("Status", "Pending"),
        ("Sector", "Unknown"),
        ("Market", "NYSE"),
        ("MSFT_FLAGS", "Provisional"),
        ("Prepared by", "Operations"),
    ],
)
def test_a_label_raises_no_alarm(read, prices, name, text):
    found = read(prices.assign(**{name: text}).to_csv())
    assert [each.warnings for each in found] == [(), ()]


@pytest.mark.parametrize("text", ["Yes", "True", "Final"])
def test_a_flag_between_series_is_none_of_them(read, prices, text):
    found = read(prices.assign(Hedged=text)[["AAPL", "Hedged", "MSFT"]].to_csv())
    assert [(each.name, each.warnings) for each in found] == [("AAPL", ()), ("MSFT", ())]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Benchmark", "#N/A"),
        ("Commodity", ""),
        ("Benchmark", "Invalid Security"),
        ("Emerging Market", "Loading..."),
        ("Gold", "Subscription required"),
        ("Gold", [f"Error: no data in row {row}" for row in range(300)]),
    ],
)
def test_no_name_or_wording_hides_a_failed_series(read, prices, name, text):
    assert skipped(read(prices.assign(**{name: text}).to_csv())) == [name]


def test_check_refuses_it_by_name(cli, prices, tmp_path):
    prices.assign(XOM="Invalid Security").to_csv(tmp_path / "p.csv")
    said = cli("check", tmp_path / "p.csv", "-m", "historical", "--limit", "50%", code=2).err
    assert "XOM" in said and "Invalid Security" in said
