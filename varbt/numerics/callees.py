"""Marks for the functions that kernels call, which say how each is compiled."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])


class Callee(partial[Any]):
    """A function for kernels to call. It has the attributes by which numba decides to merge one."""

    py_func: Callable[..., Any]
    targetoptions: dict[str, object]


def _mark(function: Function, **options: object) -> Function:
    callee = Callee(function)
    callee.py_func, callee.targetoptions = function, options
    return cast(Function, callee)


def compiled(function: Function) -> Function:
    """Compile a function with the kernels that call it."""
    return _mark(function, forceinline=False)


def inlined(function: Function) -> Function:
    """The same for a short function in a hot loop."""
    return _mark(function, forceinline=True)


def merged(function: Function) -> Function:
    """The same for a function above large callees: it is compiled as part of its caller.

    numba optimises all of a function's callees anew, so each level of calls costs seconds.
    """
    return _mark(function, inline="always")
