"""An example plug-in: the entry point in pyproject.toml makes it `-m laplace`."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from varbt.plugin import Distribution, Scaled, Windows, option


class StandardLaplace(Distribution):
    """The density exp(−|x|) / 2, at levels from 0.5 up."""

    def var(self, level: float) -> NDArray[np.float64]:
        return np.array(-np.log(2 * (1 - level)))

    def es(self, level: float) -> NDArray[np.float64]:
        return self.var(level) + 1


@dataclass(frozen=True)
class Laplace:
    """Laplace losses, fitted by maximum likelihood."""

    centre: Literal["median", "zero"] = option("median", "Where the distribution is centred")

    def fit(self, windows: Windows) -> Distribution:
        losses = windows.losses  # One row per window.
        centre = np.median(losses, axis=1) if self.centre == "median" else np.zeros(windows.count)
        scale = np.abs(losses - centre[:, None]).mean(axis=1)
        return Scaled(StandardLaplace(), centre, scale, parameters={"scale": scale})
