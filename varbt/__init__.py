"""Value at Risk for prices and positions: estimates, intervals, backtests, stress tests and limits.

The names here and in `varbt.plugin` are the public API; every other module is internal.
They load on first use, so that `varbt --help` need not wait for numpy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from varbt.core.errors import InputError
from varbt.core.version import __version__

if TYPE_CHECKING:
    from varbt.api.backtest import backtest
    from varbt.api.check import check
    from varbt.api.estimate import estimate
    from varbt.api.interval import interval
    from varbt.api.read import read
    from varbt.api.stress import stress
    from varbt.core.method_specs import register

__all__ = [
    "InputError",
    "__version__",
    "backtest",
    "check",
    "estimate",
    "interval",
    "read",
    "register",
    "stress",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'varbt' has no attribute '{name}'")
    home = "varbt.core.method_specs" if name == "register" else f"varbt.api.{name}"
    return getattr(import_module(home), name)


def __dir__() -> list[str]:
    return __all__
