"""`--scaling overlap` for a volatility model: the window's own paths, at today's volatility."""

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.windows import ROUNDING, Windows

_MOST_SLOPE = 0.9
"""Below 1, so that a variance which has died away rescales no loss without bound."""


def rescaled_overlaps(windows: Windows, sigmas: FloatArray) -> Windows:
    """Each overlapping loss, times the volatility expected now over that expected at its start.

    `sigmas` ends with the next day's, after those of the modelled days. A row of ones leaves its
    losses as they are. Only a loss's distance from the mean is rescaled.
    """
    assert windows.overlapping is not None
    horizon, days = windows.horizon, sigmas.shape[1] - 1
    losses = windows.shared("overlapping", windows.overlapping).losses[:, windows.length - days :]
    summed = np.abs(windows.losses - windows.mean[:, None])[:, -days:].cumsum(axis=1)
    sizes = summed[:, horizon - 1 :] - np.pad(summed[:, :-horizon], ((0, 0), (1, 0)))
    # Volatility reverts within the horizon. The slope of the daily moves' size on it says how far.
    starts = sigmas[:, :-horizon]
    usual = starts.mean(axis=1, keepdims=True)
    high = starts / usual - 1
    moment, spread = (high * sizes).mean(axis=1), (high * high).mean(axis=1)
    spread = (spread + ROUNDING) * sizes.mean(axis=1)
    slope = np.divide(moment, spread, out=np.zeros_like(moment), where=spread > 0)
    slope = np.clip(slope, 0, _MOST_SLOPE)[:, None]
    growth = (1 + slope * (sigmas[:, -1:] / usual - 1)) / (1 + slope * high)
    mean = losses.mean(axis=1, keepdims=True)
    rescaled = (losses - mean) * growth
    return Windows(rescaled if windows.zero_mean else rescaled + mean)
