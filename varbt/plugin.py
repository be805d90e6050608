"""The public building blocks for a method of your own. See docs/python.md."""

from varbt.distributions import Distribution, Empirical, Normal, Note, Scaled
from varbt.errors import MethodError
from varbt.intervals import Bounds
from varbt.options import option
from varbt.windows import Windows

__all__ = [
    "Bounds",
    "Distribution",
    "Empirical",
    "MethodError",
    "Normal",
    "Note",
    "Scaled",
    "Windows",
    "option",
]
