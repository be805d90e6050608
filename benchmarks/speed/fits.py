"""Each method on the S&P 500's 4030 windows, against the loop that a user would write."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from statistics import median
from typing import Any

import numpy as np
import pandas as pd
import scivol
from arch import arch_model
from numpy.lib.stride_tricks import sliding_window_view
from scipy import stats

import varbt
from benchmarks.speed.measure import WINDOW, Row, cpu_time, faster, sp500_losses, within
from varbt.core.arrays import FloatArray
from varbt.core.method_specs import ESTIMATORS, resolve
from varbt.portfolio.scenarios import SeriesScenarios
from varbt.rolling.chunks import cut
from varbt.rolling.forecasting import Failure, Job, forecast_chunk, join

LOSSES = sp500_losses()
DAYS = range(WINDOW, len(LOSSES))
_PEER_STRIDE = 50
"""A peer fits every 50th window, spread over the twenty years: all would take ten minutes."""


def ours_per_window(spec: str, repeats: int = 3) -> float:
    """The rolling engine's time for a 99% VaR and ES."""
    job = Job((resolve([spec], ESTIMATORS)[0].model,), (0.99,))

    def run() -> None:
        found = join(
            [forecast_chunk(job, each)[0] for each in cut(SeriesScenarios(LOSSES), DAYS, WINDOW)]
        )
        if isinstance(found, Failure):
            raise RuntimeError(found.message)

    return cpu_time(run, repeats) / len(DAYS)


def peer_per_window(fit: Callable[[FloatArray], object]) -> float:
    """A peer's time on standardised losses, which is where it does best."""
    windows = sliding_window_view(LOSSES[:-1], WINDOW)[::_PEER_STRIDE]
    return cpu_time(lambda: [fit(each / each.std()) for each in windows]) / len(windows)


@cache
def arch_per_window(dist: str, lags: int = 5, o: int = 0) -> float:
    """The fit alone: arch's forecast is not counted."""

    def fit(losses: FloatArray) -> object:
        model = arch_model(-losses, mean="AR", lags=lags, o=o, dist=dist, rescale=False)
        return model.fit(disp="off", show_warning=False)

    return peer_per_window(fit)


def _scivol_per_window(model: Any) -> float:
    """The median, since its optimiser now and then takes a hundred times as long."""
    windows = -sliding_window_view(LOSSES[:-1], WINDOW)[::_PEER_STRIDE]
    return median(cpu_time(partial(model.fit, each / each.std())) for each in windows)


def _scipy_gpd(losses: FloatArray) -> object:
    threshold = np.sort(losses)[899]
    return stats.genpareto.fit(losses[losses > threshold] - threshold, floc=0)


def _semiparametric_loop() -> object:
    ordered, rng = np.sort(LOSSES[-WINDOW:]), np.random.default_rng(0)
    found = []
    for _ in range(2000):
        tail = ordered[899] + 0.008 * (rng.random(100) ** -0.1 - 1) / 0.1
        found.append(np.sort(np.concatenate([ordered[rng.integers(900, size=900)], tail]))[989])
    return np.quantile(found, [0.025, 0.975])


def _interval(spec: str) -> float:
    return cpu_time(
        lambda: varbt.interval(LOSSES[-WINDOW:], kind="losses", methods=spec, levels=0.99, jobs=1)
    )


def rows() -> Iterator[Row]:
    for spec, dist, o in [
        ("garch-normal", "normal", 0),
        ("garch-t", "t", 0),
        ("garch-normal:vol=gjr", "normal", 1),
        ("garch-t:vol=gjr", "t", 1),
    ]:
        peer = arch_per_window(dist, 5, o)
        yield faster(f"{spec} refit / arch", ours_per_window(spec), peer, 100)
    for spec, model, floor in [
        ("garch-normal:ar=0", scivol.GARCH(1, 1) + scivol.Normal(), 20),
        ("garch-t:vol=egarch", scivol.EGARCH(1, 1) + scivol.StudentT(), 10),
    ]:
        peer = _scivol_per_window(model)
        yield faster(f"{spec} refit / scivol", ours_per_window(spec), peer, floor)
    peer = peer_per_window(stats.t.fit)
    yield faster("student-t refit / scipy t.fit", ours_per_window("student-t"), peer, 100)
    peer = peer_per_window(_scipy_gpd)
    yield faster("pot refit / scipy genpareto.fit", ours_per_window("pot"), peer, 100)

    rolling = pd.Series(LOSSES[:-1]).rolling(WINDOW)
    peer = cpu_time(lambda: rolling.quantile(0.99, interpolation="higher"), 30)
    ours = ours_per_window("historical", 30) * len(DAYS)
    yield faster("historical with ES / pandas rolling quantile", ours, peer, 1 / 3)
    peer = cpu_time(_semiparametric_loop)
    yield faster("semiparametric interval / numpy loop", _interval("semiparametric"), peer, 5)
    peer = arch_per_window("normal", 0)
    yield within("garch-bootstrap / one arch fit", _interval("garch-bootstrap"), peer, 20)
