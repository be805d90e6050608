"""A model and a window, with the scratch space that their likelihood needs."""

import math
from typing import NamedTuple

import numpy as np

from varbt.core.arrays import BoolArray, FloatArray
from varbt.numerics import lanes
from varbt.numerics.callees import inlined
from varbt.numerics.garch.model import ALPHA, BETA, GAMMA, OMEGA, GarchModel
from varbt.numerics.garch.standardised_window import Window, new_window, shortened_window

NORMAL, STUDENT, SKEWED = range(3)
SHARP = 1e-100  # A rounding that changes nothing.


class Problem(NamedTuple):
    window: Window
    asymmetric: bool
    exponential: bool
    innovations: int
    sample_start: bool
    presample: FloatArray  # One number: the s from which the first variance comes.
    rounding: FloatArray  # One number: how far from 0 EGARCH's |z| is rounded off.
    has_news: BoolArray  # One flag: whether `news` drives the variance, or the residuals do.
    news: FloatArray
    variances: FloatArray  # Under EGARCH, their logarithms.
    precisions: FloatArray  # 1/variance, and 0 in the padding.
    by_residual: FloatArray  # The derivatives of each day's own term of the log-likelihood.
    by_variance: FloatArray
    shrinks: FloatArray  # EGARCH's 1/σ,
    decays: FloatArray  # and the derivative of the next day's ln σ² in this day's.


def new_problem(n: int, model: GarchModel) -> Problem:
    window = new_window(n, model.ar)
    innovations = {"normal": NORMAL, "t": STUDENT, "skew-t": SKEWED}[model.innovations]
    blocks = lanes.new_blocks(7, len(window.present))
    kind = model.vol != "garch", model.vol == "egarch", innovations, model.start == "sample"
    presample, rounding, has_news = np.zeros(1), np.full(1, SHARP), np.zeros(1, bool)
    return Problem(window, *kind, presample, rounding, has_news, *blocks)


@inlined
def shortened_problem(problem: Problem, n: int) -> Problem:
    """The layout of `new_problem(n, model)`, in the space of a problem that is at least as long."""
    window = shortened_window(problem.window, n)
    rows = len(window.present)
    return Problem(
        window,
        problem.asymmetric,
        problem.exponential,
        problem.innovations,
        problem.sample_start,
        problem.presample,
        problem.rounding,
        problem.has_news,
        problem.news[:rows],
        problem.variances[:rows],
        problem.precisions[:rows],
        problem.by_residual[:rows],
        problem.by_variance[:rows],
        problem.shrinks[:rows],
        problem.decays[:rows],
    )


@inlined
def take_news(problem: Problem, news: FloatArray, unit: float) -> None:
    """Lay out a window's news, if it has any, in the units of its standardised returns."""
    rows = len(problem.news)
    problem.has_news[0] = not math.isnan(news[0])
    for index in range(lanes.WIDTH if problem.has_news[0] else 0):
        for row in range(rows):
            day = index * rows + row
            problem.news[row, index] = news[day] * (1 / unit) if day < len(news) else 0.0


@inlined
def load_driver(problem: Problem, has_news: bool, row: int) -> lanes.Lanes:
    """The values whose squares feed the variance."""
    return lanes.load(problem.news if has_news else problem.window.residuals, row)


@inlined
def variance_parameters(problem: Problem, point: FloatArray) -> tuple[float, float, float, float]:
    """ω, the responses to a rise and to a fall, and β."""
    fall = point[GAMMA] if problem.asymmetric else point[ALPHA]
    return point[OMEGA], point[ALPHA], fall, point[BETA]
