"""Loading matplotlib, and arch, which imports it even where nothing is drawn."""

import logging
import os
from functools import cache
from importlib import import_module
from typing import Any


@cache
def matplotlib() -> Any:
    """The module, loaded with no complaint of a missing home or of a backend that is not used."""
    # A program that has set up logging still gets those records.
    logging.getLogger("matplotlib").addHandler(logging.NullHandler())
    backend = os.environ.pop("MPLBACKEND", None)
    try:
        return import_module("matplotlib")
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend


def arch(module: str) -> Any:
    """One of arch's modules."""
    matplotlib()
    return import_module(f"arch.{module}")
