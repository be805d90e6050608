"""Compile functions with numba: `kernel` if Python calls them, `compiled` if kernels do.

Compiled code allocates nothing, so it counts no references; callers pass in outputs and scratch
space. It uses no fast-math, so its results do not depend on what the optimiser does with it.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import llvmlite
import numba
import numpy as np
from numba.core import serialize
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numpy.typing import ArrayLike, DTypeLike, NDArray

from varbt.numerics import cache
from varbt.numerics.notice import announce_compilation

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def compiled(function: Function) -> Function:
    """Compile a function that only compiled code calls."""
    return numba.extending.register_jitable(**_OPTIONS)(function)


def inlined(function: Function) -> Function:
    """The same for a short function in a hot loop."""
    return numba.extending.register_jitable(forceinline=True, **_OPTIONS)(function)


def read_only(values: ArrayLike, ndim: int, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """Mark an array as a kernel's input, which may have any strides."""
    view = np.require(values, dtype, ("ALIGNED", "ENSUREARRAY")).view()
    if view.ndim != ndim:
        raise ValueError(f"expected an array of {ndim} dimensions, not one of shape {view.shape}")
    view.flags.writeable = False
    return view


class Kernel:
    """A function that is loaded or compiled when first called, and runs without the GIL.

    It has one signature, that of the first call, so every input must come through `read_only`.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._dispatcher: Any = None

    def __call__(self, *arguments: object) -> Any:
        if self._dispatcher is None:
            with global_compiler_lock:
                if self._dispatcher is None:
                    self._dispatcher = self._build(tuple(map(_type_of, arguments)))
        return self._dispatcher(*arguments)

    def _build(self, signature: tuple[Any, ...]) -> Any:
        dispatcher = numba.njit(nogil=True, **_OPTIONS)(self._function)
        name = self._entry_name(dispatcher, signature)
        if not _load(dispatcher, name):
            announce_compilation()
            dispatcher.compile(signature)
            _save(dispatcher, name)
        dispatcher.disable_compile()
        return dispatcher

    def _entry_name(self, dispatcher: Any, signature: tuple[Any, ...]) -> str:
        """A name that differs wherever the same source would give other machine code."""
        versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
        processor = dispatcher.targetctx.codegen().magic_tuple()
        key = repr((versions, processor, numba.config.BOUNDSCHECK, signature))
        digest = hashlib.sha256(key.encode()).hexdigest()[:16]
        return f"{self._function.__module__}.{self._function.__name__}.{digest}.bin"


kernel = Kernel


def _type_of(argument: object) -> Any:
    found = numba.typeof(argument)
    is_input = isinstance(found, numba.types.Array) and not found.mutable
    return found.copy(layout="A") if is_input else found


# These two rest on numba's internals. Should those change, the price is a compilation.
def _load(dispatcher: Any, name: str) -> bool:
    if (content := cache.read(name)) is not None:
        with suppress(Exception):
            result = CompileResult._rebuild(dispatcher.targetctx, *pickle.loads(content))
            dispatcher.add_overload(result)
            return True
    return False


def _save(dispatcher: Any, name: str) -> None:
    with suppress(Exception):
        (result,) = dispatcher.overloads.values()
        if not result.library.has_dynamic_globals:
            cache.write(name, serialize.dumps(result._reduce()))
