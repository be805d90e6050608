"""The published tables run, and the cells that no random number touches equal the papers'."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import varbt
from benchmarks.reproduce import dudzinski_wasilewska, pekasiewicz, stachura_wodecka, stefaniak
from benchmarks.reproduce.__main__ import main
from benchmarks.reproduce.simulation import Figure, median, results_of

REPETITIONS = 40


@pytest.mark.parametrize("row", pekasiewicz.PUBLISHED, ids=lambda row: row.name)
def test_each_law_gives_the_printed_classic_length(row):
    misprints = {41.2171: 43.2171}
    printed = misprints.get(row.classic_length, row.classic_length)
    assert pekasiewicz.expected_length(row.law, 985, 998) == approx(printed, rel=2e-5)


def test_pekasiewicz_lengths_are_near_the_printed_ones():
    tables = pekasiewicz.tables(REPETITIONS, seed=0)
    assert [len(table.rows) for table in tables] == [9, 9, 9]
    for table in tables:
        ratios = [row["Length, varbt"].value / float(row["Length, paper"]) for row in table.rows]
        assert np.mean(ratios) == approx(1, abs=0.1)
        covered = [row["Coverage, varbt"].value for row in table.rows]
        assert np.mean(covered) == approx(0.935, abs=0.05)


def test_stachura_wodecka_medians_are_near_the_printed_ones():
    tables = stachura_wodecka.tables(REPETITIONS, seed=0)
    assert [len(table.rows) for table in tables] == [9, 9, 9]
    for row in [row for table in tables[:2] for row in table.rows]:
        found = row["Median, varbt"]
        assert found.value == approx(row["Median, paper"], abs=4 * found.error), row


def test_record_pairs_and_coverage_equal_the_printed_ones_but_for_two_misprints():
    (table,) = dudzinski_wasilewska.tables(REPETITIONS, seed=0)
    differing = []
    for row in table.rows:
        (i, j), covered = row["(i, j), paper"], float(row["γ, varbt"])
        count = stats.poisson(-row["k"] * np.log(1 - row["p"]))
        assert covered == approx(count.pmf(range(i, j)).sum(), abs=5e-5)
        assert row["γ, simulated"].value == approx(covered, abs=0.2)
        if row["(i, j), varbt"] != (i, j):
            differing.append((row["p"], row["k"]))
        else:
            assert row["γ, paper"] in (round(covered, 3), "–")
    assert differing == [(0.8, 3), (0.9, 4)]


def test_stefaniak_historical_and_normal_at_99_percent_equal_the_printed_losses():
    (table,) = stefaniak.tables(seed=0)
    rows = {(row["Method"].strip("`"), row["Level"]): row for row in table.rows}
    assert len(rows) == 12
    for method in ("historical", "normal"):
        assert rows[method, "99%"]["Lopez, varbt"] == rows[method, "99%"]["Lopez, paper"]


def test_the_output_depends_on_the_seed_alone(capsys):
    def output(seed):
        main(["--paper", "dudzinski-wasilewska", "--repetitions", "20", "--seed", seed])
        return capsys.readouterr().out

    assert output("1") == output("1") != output("2")


def test_the_standard_error_of_a_median():
    # For normal values it is √(π/2n).
    values = np.random.default_rng(0).standard_normal(40_000)
    assert median(values).error == approx(np.sqrt(np.pi / 2 / len(values)), rel=0.15)


def test_a_figure_is_rounded_to_two_digits_of_its_error():
    assert str(Figure(2.11483, 0.0251)) == "2.115 ± 0.025"
    assert str(Figure(592_912.0, 17_340.0)) == "593000 ± 17000"


def test_a_method_that_fails_stops_the_table():
    document = varbt.interval(np.arange(30.0), kind="losses", methods="semiparametric")
    with pytest.raises(RuntimeError, match="10 excesses"):
        results_of(document, "semiparametric")
