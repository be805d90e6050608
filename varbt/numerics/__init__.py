"""Compiled kernels: arrays in, arrays out.

A batch is a 2-D array with one window in each row. A row's result depends on that row alone, bit
for bit. Where `lengths` are given, each window is that many values from the start of its row.
Each name is imported when it is first used, so importing this package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from varbt.numerics.black_formula import black, black_each, black_scaled
    from varbt.numerics.compile_notice import on_compile
    from varbt.numerics.garch.filter import filter_garch
    from varbt.numerics.garch.fit import fit_constant_variance, fit_garch
    from varbt.numerics.garch.model import Filtered, GarchFit, GarchModel
    from varbt.numerics.garch.reference import fit_garch_with_arch
    from varbt.numerics.garch.simulate import (
        generate_garch,
        generate_garch_with_variances,
        simulate_garch,
    )
    from varbt.numerics.gpd import GpdFit, fit_gpd
    from varbt.numerics.memory import Memory, filter_memory, simulate_memory
    from varbt.numerics.records import k_records, record_shape
    from varbt.numerics.skew_t import SkewTFit, fit_skew_t
    from varbt.numerics.student_t import TFit, fit_student_t

__all__ = [
    "Filtered",
    "GarchFit",
    "GarchModel",
    "GpdFit",
    "Memory",
    "SkewTFit",
    "TFit",
    "black",
    "black_each",
    "black_scaled",
    "filter_garch",
    "filter_memory",
    "fit_constant_variance",
    "fit_garch",
    "fit_garch_with_arch",
    "fit_gpd",
    "fit_skew_t",
    "fit_student_t",
    "generate_garch",
    "generate_garch_with_variances",
    "k_records",
    "on_compile",
    "record_shape",
    "simulate_garch",
    "simulate_memory",
]

_EXPORTS = {
    "black_formula": ("black", "black_each", "black_scaled"),
    "garch.filter": ("filter_garch",),
    "garch.fit": ("fit_constant_variance", "fit_garch"),
    "garch.model": ("Filtered", "GarchFit", "GarchModel"),
    "garch.reference": ("fit_garch_with_arch",),
    "garch.simulate": ("generate_garch", "generate_garch_with_variances", "simulate_garch"),
    "gpd": ("GpdFit", "fit_gpd"),
    "compile_notice": ("on_compile",),
    "memory": ("Memory", "filter_memory", "simulate_memory"),
    "records": ("k_records", "record_shape"),
    "skew_t": ("SkewTFit", "fit_skew_t"),
    "student_t": ("TFit", "fit_student_t"),
}

if not TYPE_CHECKING:  # Hidden from type checkers, which would otherwise accept any name.

    def __getattr__(name: str) -> object:
        for module, names in _EXPORTS.items():
            if name in names:
                globals()[name] = getattr(import_module(f"{__name__}.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
