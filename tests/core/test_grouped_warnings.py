from varbt.core.diagnostics import Diagnostic, about
from varbt.core.grouped_warnings import grouped

NAMES = ["A", "A B", "C", "D", "f.csv"]


def jump(series, moves):
    return about(series, Diagnostic("data.jump", jump_ratio=1.4, moves=moves))


def unchanged(series, noun="price"):
    return about(series, Diagnostic("data.unchanged", noun=noun, shown="5 rows", moves="returns"))


def test_one_kind_about_three_series_is_one_line_with_each_date():
    first = jump("A", "2020-01-02 (1 to 2)")
    others = jump("A B", "2020-01-03 (1 to 2) and 7 more"), jump("C", "2020-01-06 (3 to 1)")
    line, *rest = grouped([first, unchanged("A"), *others, unchanged("C")], NAMES)
    assert line == f"{first} Likewise A B (2020-01-03), C (2020-01-06)."
    assert line.code == "data.jump" and rest == [unchanged("A"), unchanged("C")]


def test_a_series_within_a_file_is_the_subject():
    warnings = [
        Diagnostic(
            "frame.series-in-file",
            file="f.csv",
            series=name,
            cause=Diagnostic("columns.rows-dropped", count=n, reason="no value", lines="line 2"),
        )
        for n, name in enumerate("ACD", 1)
    ]
    assert grouped(warnings, NAMES) == [
        "f.csv, A: dropped 1 row (no value): line 2. Likewise C, D."
    ]


def test_warnings_that_differ_in_a_word_or_are_of_no_known_name_all_stay():
    worded = [unchanged("A"), unchanged("C"), unchanged("D", "level")]
    assert grouped(worded, NAMES) == worded
    strangers = [unchanged(name) for name in "XYZ"]
    assert grouped(strangers, NAMES) == strangers


def test_the_rest_are_counted():
    names = [f"S{n}" for n in range(49)]
    (line,) = grouped(map(unchanged, names), names)
    assert line.endswith("S8 and 40 more.")
