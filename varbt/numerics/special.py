"""The constant of Student's t density, g(ν) = ln Γ((ν + 1)/2) − ln Γ(ν/2), and its derivatives."""

import math

from varbt.numerics.callees import compiled


@compiled
def log_gamma_ratio(nu: float) -> tuple[float, float, float]:
    """g(ν), g′(ν) and g″(ν).

    Two log-gammas would cancel at large ν. This takes the asymptotic series of their difference,
    after raising ν by g(ν) = g(ν + 2) + ln(ν/(ν + 1)).
    """
    product, first, second = 1.0, 0.0, 0.0
    while nu < 30:
        gap = 1 / (nu * (nu + 1))
        product *= nu * nu * gap
        first += gap
        second -= (2 * nu + 1) * gap * gap
        nu += 2
    r = 1 / nu
    s = r * r
    series = r * (-1 / 4 + s * (1 / 24 + s * (-1 / 20 + s * (17 / 112 - s * 31 / 36))))
    first += r / 2 + s * (1 / 4 + s * (-1 / 8 + s * (1 / 4 + s * (-17 / 16 + s * 31 / 4))))
    second -= s / 2 + r * s * (1 / 2 + s * (-1 / 2 + s * (3 / 2 + s * (-17 / 2 + s * 155 / 2))))
    return math.log(product * math.sqrt(nu / 2)) + series, first, second
