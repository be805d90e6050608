import io
import json

import pandas as pd
import pytest

ROWS = """Holdings of the fund
name,quantity,currency,type,multiplier
aaa,300,USD,asset,
LON,1000,GBX,asset,
BBB,-2,EUR,future,50
NOPE,5,EUR,asset,
"""


@pytest.fixture
def inspect(cli, tmp_path, market, monkeypatch):
    monkeypatch.chdir(tmp_path)
    market.to_csv("market.csv")

    def run(text, *arguments, code=0):
        (tmp_path / "book.csv").write_text(text)
        return cli("inspect", "--positions", "book.csv", *arguments, code=code)

    return run


def test_a_file_alone_shows_its_rows_and_what_was_skipped(inspect):
    found = json.loads(inspect(ROWS, "-f", "json").out)
    (file,) = found["positions"]
    assert [(row["id"], row["quantity"], row["terms"]) for row in file["rows"]][1:3] == [
        ("LON", 1000, {}),
        ("BBB", -2, {"multiplier": 50}),
    ]
    assert [each["lines"] for each in file["skipped"]] == [[1]]
    assert (found["files"], found["book"], found["faults"]) == ([], None, [])


def test_market_data_give_each_position_its_series_and_rates(inspect, on_book):
    found = json.loads(inspect(ROWS, "market.csv", "--currency", "EUR", "-f", "json").out)
    rows = found["positions"][0]["rows"]
    assert [(row["series"], row["rates"], bool(row["unpriced"])) for row in rows] == [
        ("AAA", ["EURUSD"], False),
        ("LON", ["GBPUSD", "EURUSD"], False),
        ("BBB", [], False),
        (None, [], True),
    ]
    estimated = on_book("book.csv", data="market.csv", currency="EUR", skip_unpriced=True)
    assert found["book"] == estimated.to_dict()["book"]
    assert found["files"][0]["rows"] == 420
    text = " ".join(inspect(ROWS, "market.csv", "--currency", "EUR").out.split())
    assert "NOPE: no series has this name" in text and "need --skip-unpriced" in text


@pytest.mark.parametrize("format", ["table", "markdown", "json", "csv"])
@pytest.mark.parametrize("market_files", [[], ["market.csv"]])
def test_an_unreadable_row_is_shown_beside_the_rest_and_fails(inspect, format, market_files):
    done = inspect("name,quantity\nAAA,300\nBBB,lots\n", *market_files, "-f", format, code=2)
    assert all(part in done.out for part in ("AAA", "300", "line 3", "lots"))
    assert "line 3" in done.err


def test_a_missing_rate_is_a_fault_of_its_position_alone(inspect):
    text = "name,quantity,currency\nAAA,1,USD\nBBB,1,JPY\n"
    done = inspect(text, "market.csv", "--currency", "USD", "-f", "csv", code=2)
    table = pd.read_csv(io.StringIO(done.out))
    assert table["series"].dropna().tolist() == ["AAA"]
    assert "JPYUSD" in table["fault"].dropna().item()


def test_as_of_sets_the_day_of_valuation(inspect, market):
    done = inspect("name,quantity\nBBB,2\n", "market.csv", "--as-of", "2019-06-03", "-f", "json")
    assert json.loads(done.out)["book"]["value"] == pytest.approx(2 * market.BBB["2019-06-03"])


def test_bad_usage(inspect, cli):
    assert "is an input" in inspect(ROWS, "-o", "book.csv", code=2).err
    assert "nothing to inspect" in cli("inspect", code=2).err
    assert "needs --positions" in cli("inspect", "market.csv", "--as-of", "2020-01-01", code=2).err
