import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import varbt

PACKAGE = Path(varbt.__file__).parent
# Each part may import only from itself and from those before it.
ORDER = """
    core reading.hints reading.messages reading.series reading.holdings reading.terms
    reading.spelling reading.tables reading.cells reading.layouts reading numerics pricing
    marketdata products portfolio distributions estimators intervals plugin rolling risk validation
    regimes report configuration api cli""".split()  # noqa: SIM905
WITH_A_FACE = ["reading", "reading.spelling", "reading.tables", "reading.cells", "reading.layouts"]


def is_within(module, part):
    return f"{module}.".startswith(f"{part}.")


def height(module):
    return next((i for i, part in enumerate(ORDER) if is_within(module, part)), len(ORDER))


def imports():
    for path in PACKAGE.rglob("*.py"):
        module = ".".join(path.relative_to(PACKAGE).with_suffix("").parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module == "varbt":
                yield from ((module, each.name) for each in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module.startswith("varbt."):
                source = node.module.removeprefix("varbt.")
                for each in node.names:
                    is_module = PACKAGE.joinpath(*source.split("."), f"{each.name}.py").exists()
                    yield module, f"{source}.{each.name}" if is_module else source


def test_imports_point_against_the_flow_of_data():
    assert [pair for pair in imports() if height(pair[1]) > height(pair[0])] == []


@pytest.mark.parametrize("part", WITH_A_FACE)
def test_a_part_of_the_reader_is_used_through_its_face(part):
    outside = [pair for pair in imports() if not is_within(pair[0], part)]
    assert [pair for pair in outside if pair[1].startswith(f"{part}.")] == []


def test_only_the_public_api_lies_at_the_top():
    assert {path.stem for path in PACKAGE.glob("*.py")} == {"__init__", "__main__", "plugin"}


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numpy", "pandas", "scipy", "numba", "arch"}),
        (["estimate", "sp500.csv", "-m", "historical"], {"numba", "arch", "matplotlib", "dask"}),
    ],
)
def test_light_commands_load_no_heavy_library(sample_data, arguments, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "varbt", *arguments]
    done = subprocess.run(command, cwd=sample_data, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "typer" in loaded and not loaded & unwanted


def test_no_modules_import_each_other_in_a_circle():
    graph = {}
    for module, imported in imports():
        face = module.removesuffix(".__init__")
        graph.setdefault(face, set()).update({imported} - {face})
    assert len(list(TopologicalSorter(graph).static_order())) > 300


def test_importing_reads_no_message_and_sets_up_no_other_library():
    script = """
import importlib, logging, pkgutil, varbt
from varbt.core import diagnostics
for each in pkgutil.walk_packages(varbt.__path__, "varbt."):
    if not each.name.startswith(("varbt.__main__", "varbt.numerics")):
        importlib.import_module(each.name)
print(diagnostics._topic.cache_info().currsize, logging.getLogger("matplotlib").handlers)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert done.stdout.strip() == "0 []"
