import ast
import subprocess
import sys
from pathlib import Path

import pytest

import varbt

PACKAGE = Path(varbt.__file__).parent
# Each line may import only from the lines above it, and from itself.
LAYERS = [
    {"version", "errors", "arrays", "limits", "vocabulary", "text"},
    {"registry", "options", "plain", "windows"},
    {"data"},
    {"numerics"},
    {"distributions"},
    {"estimators"},
    {"intervals"},
    {"methods", "plugin", "rolling"},
    {"validation"},
    {"results"},
    {"api"},
    {"report"},
    {"cli"},
    {"__init__", "__main__"},
]
HEIGHT = {name: height for height, layer in enumerate(LAYERS) for name in layer}


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module == "varbt":
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module.startswith("varbt."):
            yield node.module.split(".")[1]


def test_imports_point_against_the_flow_of_data():
    upward = [
        (str(path.relative_to(PACKAGE)), target)
        for path in PACKAGE.rglob("*.py")
        for target in imported_parts(path)
        if HEIGHT[target] > HEIGHT[path.relative_to(PACKAGE).parts[0].removesuffix(".py")]
    ]
    assert upward == []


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
