"""The Fisher information of GARCH, GJR and EGARCH, near enough to steer by.

It is that of symmetric innovations, and leaves out the mean's effect on the variance.
"""

import math

from varbt.core.arrays import FloatArray
from varbt.numerics.callees import compiled, inlined
from varbt.numerics.elementary import power
from varbt.numerics.garch.exponential import load_shock
from varbt.numerics.garch.innovations import t_constant
from varbt.numerics.garch.model import ALPHA, BETA, CONSTANT, GAMMA, NU, OMEGA, SKEW
from varbt.numerics.garch.problem import NORMAL, SKEWED, Problem, load_driver
from varbt.numerics.garch.recursion import MEAN_ABSOLUTE_NORMAL
from varbt.numerics.garch.standardised_window import carry_forward, weighted_product
from varbt.numerics.lanes import Lanes, if_negative, load, root, spread, total
from varbt.numerics.special import log_gamma_ratio

# The slopes change slowly, so in a long window a sample of the days serves.
_ENOUGH_ROWS, _MOST_STRIDE = 20, 4


@inlined
def _advance(
    problem: Problem, row: int, beta: float, slopes: tuple[Lanes, Lanes, Lanes, Lanes]
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The next day's derivatives of `variances` in ω, the two responses and β."""
    if problem.exponential:
        decay, second = load(problem.decays, row), load_shock(problem, row)
        first = abs(second) - MEAN_ABSOLUTE_NORMAL
    else:
        decay, driver = spread(beta), load_driver(problem, problem.has_news[0], row)
        second = if_negative(driver, driver * driver, 0.0) if problem.asymmetric else spread(0.0)
        first = driver * driver - second
    return (
        1.0 + decay * slopes[0],
        first + decay * slopes[1],
        second + decay * slopes[2],
        load(problem.variances, row) + decay * slopes[3],
    )


@inlined
def _set_variance_block(problem: Problem, beta: float, matrix: FloatArray) -> None:
    """Σ d·dᵀ, where d is the gradient of ln σ², and Σ d in NU's row. Lower triangle only."""
    rows, presample, zero = len(problem.variances), problem.presample[0], spread(0.0)
    slopes = zero, zero, zero, zero
    for row in range(rows):
        slopes = _advance(problem, row, beta, slopes)
    if problem.exponential:
        scales, firsts, decays = problem.window.present, (0.0, 0.0, math.log(presample)), zero + 1.0
        for row in range(rows):
            decays = decays * load(problem.decays, row)
    else:
        fall, decays = presample / 2 if problem.asymmetric else 0.0, spread(power(beta, rows))
        scales, firsts = problem.precisions, (presample - fall, fall, presample)
    slopes = (
        carry_forward(slopes[0], 1.0, decays),
        carry_forward(slopes[1], firsts[0], decays),
        carry_forward(slopes[2], firsts[1], decays),
        carry_forward(slopes[3], firsts[2], decays),
    )
    ww = aw = aa = gw = ga = gg = bw = ba = bg = bb = nw = na = ng = nb = zero
    stride = min(1 + rows // _ENOUGH_ROWS, _MOST_STRIDE)
    for row in range(rows):
        if row % stride == 0:
            scale = load(scales, row)
            w, a = slopes[0] * scale, slopes[1] * scale
            g, b = slopes[2] * scale, slopes[3] * scale
            ww, aw, aa = ww + w * w, aw + a * w, aa + a * a
            gw, ga, gg = gw + g * w, ga + g * a, gg + g * g
            bw, ba, bg, bb = bw + b * w, ba + b * a, bg + b * g, bb + b * b
            nw, na, ng, nb = nw + w, na + a, ng + g, nb + b
        slopes = _advance(problem, row, beta, slopes)
    sums, taken = (ww, aw, aa, gw, ga, gg, bw, ba, bg, bb, nw, na, ng, nb), 0
    for i in (OMEGA, ALPHA, GAMMA, BETA, NU):
        for j in range(min(i, BETA) + 1):
            matrix[i, j] = total(sums[taken]) * rows / ((rows - 1) // stride + 1)
            taken += 1


@inlined
def _set_mean_block(problem: Problem, in_mean: float, block: FloatArray) -> None:
    """Σ x·xᵀ/σ² on the diagonal. Off it, the unweighted correlations serve, and cost nothing."""
    gram = problem.window.gram[0]
    for i in range(len(block)):
        block[i, i] = in_mean * weighted_product(problem.window, problem.precisions, i, i)
        for j in range(i):
            stretch = block[i, i] * block[j, j] / (gram[i, i] * gram[j, j] + 1e-300)
            block[i, j] = gram[i, j] * math.sqrt(stretch)


@inlined
def _set_skew_entries(problem: Problem, nu: float, in_mean: float, matrix: FloatArray) -> None:
    peak = math.exp(t_constant(nu)[0])
    shift, overlap = 4 * peak * (nu - 2) / (nu - 1), 4 * peak * (nu + 1) / (nu + 3)
    in_skew = shift * (shift * in_mean - 2 * overlap) + 3 * (nu + 1) / (nu + 3)
    shrinks = spread(0.0)
    for row in range(len(problem.precisions)):
        shrinks = shrinks + root(load(problem.precisions, row))
    matrix[SKEW, SKEW] = problem.window.days * in_skew
    matrix[CONSTANT, SKEW] = (overlap - shift * in_mean) * total(shrinks)


@compiled
def information(problem: Problem, point: FloatArray, matrix: FloatArray) -> None:
    size = len(point)
    for i in range(size):
        for j in range(size):
            matrix[i, j] = 0.0
    _set_variance_block(problem, point[BETA], matrix)
    # One innovation's information on its mean, on ln σ², and on ln σ² with 1/ν.
    in_mean, in_variance, in_both = 1.0, 0.5, 0.0
    if problem.innovations != NORMAL:
        nu = 1 / point[NU]
        in_mean, in_variance = nu * (nu + 1) / ((nu - 2) * (nu + 3)), nu / (2 * (nu + 3))
        in_both = -3 * nu * nu / ((nu - 2) * (nu + 1) * (nu + 3))
        rational = (nu + 4) * (nu - 3) / (2 * (nu - 2) * (nu - 2) * (nu + 1) * (nu + 3))
        in_nu = -log_gamma_ratio(nu)[2] - rational
        matrix[NU, NU] = problem.window.days * nu * nu * nu * nu * in_nu
        if problem.innovations == SKEWED:
            _set_skew_entries(problem, nu, in_mean, matrix)
    _set_mean_block(problem, in_mean, matrix[CONSTANT:, CONSTANT:])
    for i in range(size):
        for j in range(i + 1):
            if j <= BETA:
                matrix[i, j] *= in_both if i == NU else in_variance
            matrix[j, i] = matrix[i, j]
