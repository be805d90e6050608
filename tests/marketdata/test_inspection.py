import json
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

from varbt.core.vocabulary import Kind
from varbt.marketdata.inspection import Dropped, inspect_files

TEXT = """Kursübersicht

Datum;Eröffnung;Schlusskurs
18.01.2018;1;5,25
17.01.2018;1;-
16.01.2018;1;10,5
15.01.2018;1;10,0
12.01.2018;1;0
Quelle: Börse
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "p.csv").write_bytes(TEXT.encode("cp1252"))
    return tmp_path / "p.csv"


def test_every_decision_is_told(path):
    (found,) = inspect_files([path])
    assert (found.encoding, found.separator, found.decimal) == ("cp1252", "semicolon", ",")
    assert (found.header_line, found.date_column, found.date_format) == (3, "Datum", "%d.%m.%Y")
    assert found.other_columns == ["Eröffnung"]
    assert found.skipped == [Dropped("above the data", 1, [1]), Dropped("below the data", 1, [9])]
    (series,) = found.series
    assert (series.column, series.rows, series.observations) == ("Schlusskurs", 4, 3)
    assert (series.first_date, series.last_date) == ("2018-01-12", "2018-01-18")
    assert series.dropped == [Dropped("no value", 1, [5])]


def test_the_largest_move_comes_first_and_is_suspect(path):
    (series,) = inspect_files([path])[0].series
    move = series.largest_moves[0]
    assert (move.date, move.line, move.log_return) == ("2018-01-18", 4, pytest.approx(np.log(0.5)))
    assert "line 8" in series.suspects[0] and "2018-01-18" in series.suspects[1]


@pytest.mark.parametrize("kind", Kind)
def test_an_inspection_is_strict_json(path, kind):
    found = asdict(inspect_files([path], kind=kind)[0])
    assert json.loads(json.dumps(found, allow_nan=False)) == found


def test_the_sample_prices_are_clean(sample_data):
    (found,) = inspect_files([sample_data / "sp500.csv"])
    assert (found.warnings, found.skipped, found.series[0].suspects) == ([], [], [])


def test_levels_show_their_changes_and_may_be_zero(path):
    (series,) = inspect_files([path], kind=Kind.LEVELS)[0].series
    move = series.largest_moves[0]
    assert (move.line, move.change, move.log_return, series.suspects) == (7, 10, None, [])


def test_rows_that_the_stamps_rule_out_are_listed(tmp_path):
    prices = pd.Series(
        100.0 + np.arange(15), pd.bdate_range("2021-01-04", periods=15), name="Close"
    )
    prices = prices.asfreq("D").ffill()
    prices[pd.Timestamp("2021-01-22 15:41")] = 115
    prices.to_csv(tmp_path / "p.csv", index_label="Date")
    (found,) = inspect_files([tmp_path / "p.csv"])
    assert found.series[0].rows == 15 and len(found.warnings) == 2
    assert found.series[0].dropped == [
        Dropped("replaced by a live row", 1, [20]),
        Dropped("filled-in weekend", 4, [7, 8, 14, 15]),
    ]
