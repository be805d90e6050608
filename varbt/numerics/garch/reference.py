"""The same fits by the arch package: the independent check, and the fallback."""

import math
import threading
import warnings
from contextlib import suppress
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from varbt.core import heavy_libraries
from varbt.core.arrays import FloatArray, IntArray
from varbt.numerics.garch.model import LAGS, GarchFit, GarchModel, from_table
from varbt.numerics.inputs import row_lengths

# arch keeps its optimiser's state in a global, and the warning filters are global too.
_LOCK = threading.Lock()


def fit_garch_with_arch(
    returns: FloatArray, model: GarchModel, lengths: IntArray | None = None
) -> GarchFit:
    """Fit each row on standardised returns. A row on which arch fails has not converged."""
    with _LOCK:  # Outside the guard below: a broken installation is not a failed fit.
        arch = heavy_libraries.arch("univariate")
    count = len(returns)
    table, loglik = np.full((count, LAGS + model.ar), np.nan), np.full(count, np.nan)
    converged = np.zeros(count, bool)
    # Where arch's optimiser stops turns on the last digits of sums, and so on BLAS's threads.
    with _LOCK, threadpool_limits(1), warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        for row, n in enumerate(row_lengths(np.shape(returns), lengths, 1)):
            window = np.array(returns[row][:n])
            with suppress(Exception):
                table[row], loglik[row], converged[row] = _fit(arch, window, model)
    converged &= np.isfinite(loglik) & ~np.isnan(table).any(axis=1)
    return from_table(table, loglik, converged)


def _fit(arch: Any, returns: FloatArray, model: GarchModel) -> tuple[list[float], float, bool]:
    unit = float(returns.std())
    if not unit > 1e-10 * abs(returns[0]):
        raise ValueError("the returns have no variance")
    innovations = {"normal": arch.Normal, "t": arch.StudentsT, "skew-t": arch.SkewStudent}
    result = arch.ARX(
        returns / unit,
        lags=model.ar,
        volatility=_volatility(arch, model),
        distribution=innovations[model.innovations](),
        rescale=False,
    ).fit(disp="off", show_warning=False)
    found = result.params
    omega, beta = found["omega"], found["beta[1]"]
    parameters = [
        omega + 2 * (1 - beta) * math.log(unit) if model.vol == "egarch" else omega * unit**2,
        found["alpha[1]"],
        found.get("gamma[1]", 0.0),
        beta,
        found.get("nu", found.get("eta", math.inf)),
        found.get("lambda", 0.0),
        found.iloc[0] * unit,
        *found.iloc[1 : 1 + model.ar],
    ]
    loglik = result.loglikelihood - result.nobs * math.log(unit)
    return parameters, loglik, result.convergence_flag == 0


def _volatility(arch: Any, model: GarchModel) -> Any:
    process: Any = arch.EGARCH if model.vol == "egarch" else arch.GARCH

    class FromSample(process):  # type: ignore[misc]
        """Starts from the mean squared residual, where arch holds its backcast fixed."""

        def compute_variance(
            self, parameters: Any, resids: Any, sigma2: Any, backcast: Any, var_bounds: Any
        ) -> Any:
            start = self.backcast_transform(float(np.mean(resids**2)))
            return super().compute_variance(parameters, resids, sigma2, start, var_bounds)

    chosen = FromSample if model.start == "sample" else process
    return chosen(p=1, o=int(model.vol != "garch"), q=1)
