"""Value at Risk from price files: estimates, confidence intervals and backtests.

The names here and in `varbt.plugin` are the public API; every other module is internal.
They load on first use, so that `varbt --help` need not wait for numpy.
"""

import logging
from importlib import import_module
from typing import TYPE_CHECKING, Any

from varbt.errors import InputError
from varbt.version import __version__

if TYPE_CHECKING:
    from varbt.api.functions import backtest, estimate, interval, read
    from varbt.methods import register

__all__ = ["InputError", "__version__", "backtest", "estimate", "interval", "read", "register"]

# arch imports matplotlib even where nothing is drawn, and that complains of a missing home.
# A program that has set up logging still gets those records.
logging.getLogger("matplotlib").addHandler(logging.NullHandler())


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'varbt' has no attribute '{name}'")
    home = "varbt.methods" if name == "register" else "varbt.api.functions"
    return getattr(import_module(home), name)


def __dir__() -> list[str]:
    return __all__
