"""Results as the plain values that JSON and CSV hold."""

import dataclasses
import math
from collections.abc import Mapping
from enum import Enum
from typing import Any

import numpy as np

from varbt.core.text import decoded

HIDDEN = {"hidden": True}
"""The metadata of a field that no output format holds."""


def plain(value: Any) -> Any:
    """Dicts, lists, text and numbers, with None for a number that is not finite."""
    if value is None or type(value) in (int, bool) or (type(value) is str and value.isascii()):
        return value
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        return np.where(np.isfinite(value), value + 0.0, np.array(None)).tolist()
    if isinstance(value, np.generic | np.ndarray):
        return plain(value.tolist())
    if isinstance(value, float):
        # Adding 0 turns −0 into 0.
        return value + 0.0 if math.isfinite(value) else None
    if dataclasses.is_dataclass(value):
        shown = (each for each in dataclasses.fields(value) if not each.metadata.get("hidden"))
        return {each.name: plain(getattr(value, each.name)) for each in shown}
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return value if isinstance(value, int) else decoded(str(value))
