"""Turn a kernel into machine code with numba, or fetch the code that an earlier run made.

Whatever rests on numba's internals is optional. Without them the price is a plain compilation.
"""

import gc
import hashlib
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache as once
from importlib import import_module
from typing import Any

import llvmlite.binding
import numba
import numba.extending
import numpy as np

from varbt.numerics import cache
from varbt.numerics.callees import Callee
from varbt.numerics.compile_notice import announce_compilation

_LEAN = {"_nrt": False, "no_cfunc_wrapper": True, "no_cpython_wrapper": True}


def load(
    function: Callable[..., Any], name: str, arguments: tuple[Any, ...]
) -> Callable[..., Any] | None:
    """The stored code for these arguments, if there is any that this process can use."""
    with suppress(Exception):
        from numba.core.compiler import CompileResult
        from numba.core.compiler_lock import global_compiler_lock

        if (content := cache.read(_entry_name(name, arguments))) is not None:
            with global_compiler_lock:
                code = _jit(function, nogil=True)
                code.add_overload(CompileResult._rebuild(code.targetctx, *pickle.loads(content)))
            code.disable_compile()
            return code
    return None


def build(
    function: Callable[..., Any], name: str, arguments: tuple[Any, ...]
) -> Callable[..., Any]:
    """Compile the kernel for these arguments, and store the code."""
    announce_compilation()
    with _without_collection():
        import_module("varbt.numerics.lane_code")
        lean = {key: on for key, on in _lean_options().items() if key != "no_cpython_wrapper"}
        code = _jit(function, nogil=True, **lean)
        with _jit_enabled():
            code.compile(_signature(arguments))
    with suppress(Exception):
        code.disable_compile()
        from numba.core import serialize

        (result,) = code.overloads.values()
        if not result.library.has_dynamic_globals:
            cache.write(_entry_name(name, arguments), serialize.dumps(result._reduce()))
    return code


@numba.extending.typeof_impl.register(Callee)
def _type_of_callee(callee: Callee, context: object) -> Any:
    return numba.typeof(_dispatcher(callee))


@once
def _dispatcher(callee: Callee) -> Any:
    return _jit(callee.py_func, **_lean_options(), **callee.targetoptions)


@once
def _lean_options() -> dict[str, bool]:
    """The undocumented options that leave out reference counts and wrappers, if they still work."""
    try:
        _jit(lambda: 0, **_LEAN).compile(())
    except Exception:
        return {}
    return _LEAN


def _jit(function: Callable[..., Any], **options: object) -> Any:
    with _jit_enabled():
        return numba.njit(error_model="numpy", **options)(function)


@contextmanager
def _jit_enabled() -> Iterator[None]:
    """Set NUMBA_DISABLE_JIT aside: an interpreted backtest would take an hour."""
    disabled, numba.config.DISABLE_JIT = numba.config.DISABLE_JIT, 0
    try:
        yield
    finally:
        numba.config.DISABLE_JIT = disabled


@contextmanager
def _without_collection() -> Iterator[None]:
    """numba makes millions of objects that stay alive, which the collector would go over often."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _signature(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """The arguments' types, with any strides allowed for an input."""
    return tuple(
        kind.copy(layout="A") if isinstance(kind, numba.types.Array) and not kind.mutable else kind
        for kind in map(numba.typeof, arguments)
    )


def _entry_name(name: str, arguments: tuple[Any, ...]) -> str:
    """A name that differs wherever the same source would give other machine code."""
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    key = repr((versions, _processor(), numba.config.BOUNDSCHECK, _signature(arguments)))
    return f"{name}.{hashlib.sha256(key.encode()).hexdigest()[:16]}.bin"


def _processor() -> tuple[object, ...]:
    """This processor, or the class of processors that numba's variables name in its place."""
    llvm, features = llvmlite.binding, numba.config.CPU_FEATURES
    if features is None:
        features = llvm.get_host_cpu_features().flatten(), numba.config.ENABLE_AVX
    return llvm.get_process_triple(), numba.config.CPU_NAME or llvm.get_host_cpu_name(), features
