"""Imports and compilation, as a new process meets them."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import varbt
from varbt import numerics

FIT_FROM_THREADS = """
from concurrent.futures import ThreadPoolExecutor
from varbt import numerics

numerics.on_compile(lambda: print("compiling"))
with ThreadPoolExecutor(4) as pool:
    fits = pool.map(lambda _: numerics.fit_gpd([[1, 1, 2, 3, 5, 8, 13, 55]]), range(4))
    print(*{fit.shape[0].hex() for fit in fits})
"""


def run(script, folder=None, **variables):
    inherited = {name: value for name, value in os.environ.items() if "NUMBA" not in name}
    command = [sys.executable, "-c", script]
    done = subprocess.run(
        command, cwd=folder, env=inherited | variables, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


def test_code_is_compiled_once_and_again_after_a_callee_changes(tmp_path):
    skipped = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(varbt.__file__).parent, tmp_path / "varbt", ignore=skipped)
    home = str(tmp_path / "cache")
    notice, shape = run(FIT_FROM_THREADS, tmp_path, XDG_CACHE_HOME=home, NUMBA_DISABLE_JIT="1")
    assert notice == "compiling"
    assert run(FIT_FROM_THREADS, tmp_path, XDG_CACHE_HOME=home) == [shape]

    callee = tmp_path / "varbt/numerics/lanes.py"
    callee.write_bytes(callee.read_bytes().replace(b"math.log(2.0)", b"math.log(2.25)"))
    notice, edited_shape = run(FIT_FROM_THREADS, tmp_path, XDG_CACHE_HOME=home)
    assert notice == "compiling" and edited_shape != shape


def test_the_package_and_its_model_load_no_heavy_library():
    script = "import sys, varbt.numerics as n; n.GarchModel(); n.on_compile; print(*sys.modules)"
    assert not {"numba", "scipy", "arch"} & set(run(script))


def test_every_exported_name_resolves_and_no_other():
    assert all(getattr(numerics, name).__name__ == name for name in numerics.__all__)
    with pytest.raises(AttributeError):
        _ = numerics.fit_everything


def test_arch_is_silent_without_a_home():
    script = """
import numpy as np
from varbt.numerics import GarchModel, fit_garch_with_arch
print(*fit_garch_with_arch(np.random.default_rng(1).normal(size=(1, 200)), GarchModel()).converged)
"""
    assert run(script, HOME=os.devnull) == ["True"]
