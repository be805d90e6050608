"""Imports and compilation, as a new process meets them."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import varbt
from varbt import numerics
from varbt.numerics import machine_code
from varbt.numerics.callees import compiled
from varbt.numerics.compiler import Kernel
from varbt.numerics.inputs import read_only

FIT_FROM_THREADS = """
from concurrent.futures import ThreadPoolExecutor
from varbt import numerics

numerics.on_compile(lambda: print("compiling"))
with ThreadPoolExecutor(4) as pool:
    fits = pool.map(lambda _: numerics.fit_gpd([[1, 1, 2, 3, 5, 8, 13, 55]] * 2000), range(4))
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


def test_the_first_estimate_compiles_nothing(tmp_path, sample_data):
    script = f"""
import sys, varbt
print(*{{row.error for row in varbt.estimate({str(sample_data / "sp500.csv")!r}).results}})
print("numba" in sys.modules)
"""
    assert run(script, NUMBA_CACHE_DIR=str(tmp_path)) == ["None", "False"]


def new_inverse(allowance=0):
    first = compiled(lambda values: values[0])

    def inverse_of_first(values):
        return 1 / float(first(values))

    return Kernel(inverse_of_first, allowance)


def test_what_the_interpreter_refuses_is_left_to_the_machine_code(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    compilations, inverse = [], new_inverse(allowance=10)
    numerics.on_compile(lambda: compilations.append(1))
    assert inverse(read_only([4], 1)) == 0.25 and not compilations
    assert inverse(read_only([0], 1)) == np.inf and compilations


@pytest.mark.parametrize(("rows", "compiles"), [(25, False), (26, True)])
def test_short_windows_are_not_interpreted_by_the_hundred(rows, compiles, tmp_path):
    script = f"""
import numpy as np
from varbt import numerics
from varbt.numerics.compiler import Kernel
Kernel._compile = lambda *_: lambda *_: print("compiling")
numerics.fit_garch(np.zeros(({rows}, 50)), numerics.GarchModel())
"""
    assert run(script, NUMBA_CACHE_DIR=str(tmp_path)) == ["compiling"] * compiles


@pytest.mark.parametrize(
    "internal",
    [
        "numba.core.compiler.CompileResult._rebuild",
        "numba.core.compiler.CompileResult._reduce",
        "numba.core.codegen.CPUCodegen.magic_tuple",
        "llvmlite.binding.get_host_cpu_name",
    ],
)
def test_a_kernel_runs_without_one_of_numbas_internals(internal, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert new_inverse()(read_only([2], 1)) == 0.5
    monkeypatch.delattr(internal)
    assert new_inverse()(read_only([4], 1)) == 0.25


def test_a_kernel_runs_without_numbas_undocumented_options(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(machine_code, "_LEAN", {"withdrawn": True})
    monkeypatch.setattr(machine_code, "_lean_options", machine_code._lean_options.__wrapped__)
    assert new_inverse()(read_only([4], 1)) == 0.25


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
