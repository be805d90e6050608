"""What each value of `vol=` stands for."""

from dataclasses import replace
from typing import Literal

from varbt import numerics
from varbt.core.diagnostics import Diagnostic
from varbt.core.windows import Windows
from varbt.distributions import Note
from varbt.estimators.garch_fitting import Engine, fit_volatility
from varbt.estimators.garch_volatility import ewma_volatility
from varbt.estimators.memory_volatility import memory_volatility
from varbt.estimators.usable_ranges import usable_ranges
from varbt.estimators.volatility import Innovations, Volatility

Vol = Literal["garch", "gjr", "egarch", "ewma", "range", "memory"]


def run_volatility(
    windows: Windows,
    vol: Vol,
    ar: int,
    innovations: Innovations,
    start: Literal["backcast", "sample"] = "backcast",
    engine: Engine = "fast",
) -> Volatility:
    """The model of this name, fitted to each window and run over it."""
    if vol == "ewma":
        return ewma_volatility(windows)
    if vol == "memory":
        lags = Note(Diagnostic("method.ar-not-used"), ar > 0)
        return _on_ranges(memory_volatility(windows, innovations), windows, lags)
    model = numerics.GarchModel(ar, "gjr" if vol == "range" else vol, innovations, start)
    found = fit_volatility(windows, model, engine, ranged=vol == "range")
    if vol != "range":
        return found
    text = Diagnostic("method.no-ranges")
    return _on_ranges(found, windows, Note(text, windows.ranges is None, fallback=True))


def _on_ranges(found: Volatility, windows: Windows, note: Note) -> Volatility:
    """Say which ranges the model had to do without."""
    if windows.ranges is None:
        return replace(found, notes=(*found.notes, note))
    ranges = usable_ranges(windows)
    notes = (*found.notes, note, *ranges.notes)
    return replace(found, notes=notes, counts={"unusable_ranges": ranges.unusable})
