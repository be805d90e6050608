"""Files of positions whose names differ by numbers."""

import varbt


def test_account_numbers_are_no_dates(sample_data, tmp_path):
    (tmp_path / "a_12-34-56.csv").write_text("name,value\nMSFT,100\n")
    (tmp_path / "a_65-43-21.csv").write_text("name,value\nJNJ,20\n")
    files = sorted(tmp_path.glob("a_*.csv"))
    found = varbt.estimate(sample_data / "stocks.csv", positions=files, methods="historical")
    assert round(found.book.value) == 120


def test_files_without_a_readable_row_are_no_internal_error(cli, sample_data, tmp_path):
    for name in ("g1.csv", "g2.csv"):
        (tmp_path / name).write_text("name,quantity\nMSFT,\n")
    found = cli("estimate", sample_data / "stocks.csv", "--positions", tmp_path / "g?.csv", code=2)
    assert "g1.csv" in found.err and "internal error" not in found.err
