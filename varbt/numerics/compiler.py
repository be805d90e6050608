"""Kernels: the compiled functions that Python calls.

Compiled code allocates nothing, so it counts no references; callers pass in outputs and scratch
space. It uses no fast-math, so it gives the same bits as the interpreter does from the same source.
That lets a small job run at once, without numba, where nothing has been compiled yet.
"""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from varbt.numerics import cache

_LOCK = threading.RLock()


class Kernel:
    """A function that is loaded or compiled when it is needed, and then runs without the GIL.

    It has one signature, that of the first call, so every input must come through `read_only`.
    Until its first arguments have held `allowance` values in all, it is interpreted instead of
    being compiled; each row counts as at least `least_row` values. It must bear being run again
    after it was broken off.
    """

    def __init__(
        self, function: Callable[..., Any], allowance: int = 0, least_row: int = 0
    ) -> None:
        self.function = getattr(function, "py_func", function)
        self.name = f"{self.function.__module__}.{self.function.__name__}"
        self._allowance, self._least_row = allowance, least_row
        self._sought = False
        self._code: Callable[..., Any] | None = None

    def __call__(self, *arguments: Any) -> Any:
        if self._code is None and self._may_interpret(arguments):
            # Python raises where machine code goes on with an infinity or a NaN.
            with suppress(ArithmeticError, ValueError), np.errstate(all="ignore"):
                return self.function(*arguments)
        return (self._code or self._compile(arguments))(*arguments)

    def _may_interpret(self, arguments: tuple[Any, ...]) -> bool:
        with _LOCK:
            if not self._sought and cache.has_any(self.name):
                from varbt.numerics import machine_code

                self._code = machine_code.load(self.function, self.name, arguments)
            self._sought = True
            self._allowance -= self._work(arguments[0])
            return self._code is None and self._allowance >= 0

    def _work(self, batch: object) -> int:
        if not isinstance(batch, np.ndarray):
            return 1
        return max(batch.size, len(batch) * self._least_row, 1)

    def _compile(self, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        with _LOCK:
            from varbt.numerics import machine_code

            if self._code is None:
                self._code = machine_code.build(self.function, self.name, arguments)
            return self._code


kernel = Kernel


def kernel_beyond(allowance: int, least_row: int = 0) -> Callable[[Callable[..., Any]], Kernel]:
    """A kernel that is interpreted at first. Allow what takes a fraction of its time to compile."""
    return partial(Kernel, allowance=allowance, least_row=least_row)
