"""No limit, book or value of a flag is dropped in silence."""

import shutil

import pytest

BOOK = """files = ["stocks.csv", "eur_rates.csv"]
positions = "book.csv"
fx-per = "EUR"
currency = "EUR"
method = "historical"
by = "desk"
"""


@pytest.fixture
def check(cli, sample_data, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(sample_data, tmp_path / "risk"))

    def run(text, *flags, code=0):
        (tmp_path / "risk/risk.toml").write_text(BOOK + text)
        return cli("check", "--config", tmp_path / "risk/risk.toml", *flags, code=code).err

    return run


@pytest.mark.parametrize(("top", "own"), [("100", "{Value = 1e9}"), ("{Value = 1}", "1e9")])
def test_both_of_a_configs_limits_are_tested(check, top, own):
    check(f"limit = {top}\n[check]\nlimit = {own}\n", code=1)


def test_the_flag_names_the_limits_that_it_replaces(check):
    said = check('limit = 100\n[check]\nlimit = ["Value=7", 1e9]\n', "--limit", "1e9")
    assert "not tested: 100, Value=7." in said
    assert "replaces" not in check("limit = 1e9\n", "--limit", "1000000000")


def test_another_book_is_remarked_on(check):
    shutil.copy("book.csv", "other.csv")
    assert "book.csv" in check("limit = 1e9\n", "--positions", "other.csv")
    assert "replaces" in check('limit = 1e9\n[check]\npositions = "other.csv"\n')
    assert "replaces" not in check("limit = 1e9\n", "--positions", "./book.csv")


def test_a_flag_given_twice(check):
    limit = "limit = 1e9\n"
    assert "desk is used, and not currency" in check(limit, "--by", "currency", "--by", "desk")
    assert "ucits and basel" in check(limit, "--regime", "ucits", "--regime", "basel", code=2)
    same = ["--currency", "eur", "--currency", "EUR", "-f", "csv", "-f", "json"]
    assert check(limit, *same) == check(limit)


@pytest.mark.parametrize("flag", ["--format", "--kind", "--seed", "--value"])
def test_a_bad_value_is_refused_in_varbts_own_words(cli, flag):
    said = cli("estimate", "p.csv", flag, "x1", code=2).err
    assert said.startswith(f"error: {flag} ") and "'x1'" in said


def test_a_whole_number_may_have_a_decimal_point(check):
    assert check("limit = 1e9\n", "--horizon", "2.0") == check("limit = 1e9\n", "--horizon", "2")
    assert "whole number" in check("limit = 1e9\n", "--horizon", "2.5", code=2)
