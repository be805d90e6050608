"""Estimators: a batch of windows in, a batch of predictive distributions out.

Every module here is imported when the registry is first read, so a new method is one file with
one registration. Keep heavy imports out of the top of a module: `scipy.special.x` and
`numerics.x` load on first use.
"""

from typing import Protocol

from varbt.core.method_specs import ESTIMATORS
from varbt.core.windows import Windows
from varbt.distributions import Distribution


class Estimator(Protocol):
    """A frozen dataclass whose fields are its options.

    It may also set these to True:

    multi_period        `fit` honours `windows.horizon`; otherwise the square-root rule does
    simulates_paths     and it follows `windows.overlapping`, which `--scaling overlap` sets
    zeroes_mean         `fit` honours `windows.zero_mean`; otherwise it is given centred windows
    follows_volatility  contributions are split by today's volatility, not the window's
    matches_variance    its figures are the mean plus a multiple of σ, split in closed form
    unequal_lengths     `fit` honours `windows.lengths`, for the VaR and ES of one period. It is
                        heeded only in this package, so a plug-in never meets a padded row
    """

    def fit(self, windows: Windows) -> Distribution:
        """The distribution of the loss that follows each window."""


register = ESTIMATORS.register
