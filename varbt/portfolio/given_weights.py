"""What --weights says: equal, pairs of names and weights, a mapping, or a file."""

import math
import os
from collections.abc import Mapping
from functools import partial

from varbt.core.errors import InputError
from varbt.core.option_checks import Weights
from varbt.reading import Hints, Warn, hints_for_pairs, read_beside_data, read_weights


def given_weights(weights: Weights, hints: Hints, warn: Warn) -> Mapping[str, float] | None:
    """The weights by name; None for equal ones."""
    if (path := _file_named(weights)) is not None:
        if path != "-" and not os.path.exists(path):  # noqa: PTH110
            raise InputError.of("weights.no-file", file=path)
        return read_beside_data(partial(read_weights, warn=warn), path, hints_for_pairs(hints))
    if isinstance(weights, str):
        return _parse(weights) if "=" in weights else None
    try:
        return {str(name): float(weight) for name, weight in dict(weights).items()}  # type: ignore
    except (TypeError, ValueError):
        raise InputError.of("weights.not-a-mapping") from None


def _file_named(weights: Weights) -> str | None:
    """The path that `weights` names, if it is neither `equal` nor the weights themselves."""
    if isinstance(weights, os.PathLike):
        return os.fspath(weights)
    if not isinstance(weights, str) or weights.strip().lower() == "equal":
        return None
    # Unlike pathlib's, this test is simply false for a text too long to be a path.
    return weights if "=" not in weights or os.path.isfile(weights) else None  # noqa: PTH113


def _parse(text: str) -> dict[str, float]:
    """Weights written as A=0.6,B=0.4 or A=60%,B=40%."""
    weights: dict[str, float] = {}
    for pair in filter(None, map(str.strip, text.split(","))):
        name, _, number = map(str.strip, pair.rpartition("="))
        try:
            weight = float(number.removesuffix("%")) / (100 if number.endswith("%") else 1)
        except ValueError:
            weight = math.nan
        if not name or not math.isfinite(weight):
            raise InputError.of("weights.bad-pair", pair=pair)
        if name in weights:
            raise InputError.of("weights.given-twice", name=name)
        weights[name] = weight
    return weights
