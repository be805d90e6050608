import pytest
from rich.cells import cell_len

from varbt import estimators, intervals
from varbt.core.method_specs import describe
from varbt.core.text import printable
from varbt.core.vocabulary import Kind
from varbt.marketdata.inspection import inspect_files
from varbt.report import listings
from varbt.report.screen import Screen


@pytest.fixture(scope="module")
def methods():
    return {
        "estimators": describe(estimators.ESTIMATORS),
        "intervals": describe(intervals.INTERVALS),
    }


@pytest.mark.parametrize("width", [60, 80, 140])
def test_every_method_and_option_is_listed_within_the_width(methods, width):
    text = listings.methods_table(methods, Screen(width, colour=False, unicode=False))
    assert text.isascii() and max(map(len, text.splitlines())) <= width
    for method in (*methods["estimators"], *methods["intervals"]):
        assert f"\n{method['name']}{' *' * method['default']}" in text
        assert all(f"  {option['name']}=" in text for option in method["options"])


def test_options_nest_under_their_method_in_markdown(methods):
    assert "\n  - **decay=0.94**: " in listings.methods_markdown(methods)


def test_an_inspection_tells_how_the_file_was_read(files):
    found = inspect_files([files["wti"]])
    table = listings.inspection_table(found, Screen(80, colour=False, unicode=True))
    for text in (" ".join(table.split()), listings.inspection_markdown(found)):
        for part in ("utf-8", "comma", "%Y-%m-%d", "no value: 290", "-40.64%", "ratio beyond 1.4"):
            assert part in text


@pytest.mark.parametrize("width", [60, 80, 140])
def test_a_wide_file_gets_a_line_for_each_series(files, awkward_names, width):
    text = listings.inspection_table(inspect_files([files["names"]]), Screen(width, False, True))
    assert max(map(cell_len, text.splitlines())) <= width
    assert all(printable(name) in " ".join(text.split()) for name in awkward_names)
    assert "Largest moves" not in text


def test_undated_losses_are_inspected_without_returns(files):
    text = listings.inspection_markdown(inspect_files([files["claims"]], kind=Kind.LOSSES))
    assert "file's order" in text and "log return" not in text
