"""The distribution-free interval between two order statistics."""

from dataclasses import dataclass

import numpy as np
import scipy

from varbt.core.errors import MethodError
from varbt.core.method_options import option
from varbt.core.windows import Windows
from varbt.intervals import Bounds, register
from varbt.intervals import rank_choice as counting


@register("order-statistic")
@dataclass(frozen=True)
class OrderStatistic:
    """Two of the sorted losses, with exact binomial coverage."""

    lower: int | None = option(None, "The lower end's rank, from the smallest loss", at_least=1)
    upper: int | None = option(None, "The upper end's rank", at_least=1)

    def __post_init__(self) -> None:
        if self.lower and self.upper and self.lower >= self.upper:
            raise ValueError(f"the rank lower={self.lower} must be below upper={self.upper}.")

    def bounds(self, window: Windows, level: float, confidence: float) -> Bounds:
        n = window.length
        for name, rank in (("lower", self.lower), ("upper", self.upper)):
            if rank is not None and rank > n:
                raise MethodError.of("interval.rank-out-of-range", name=name, rank=rank, count=n)
        cdf = scipy.special.bdtr(np.arange(n), n, level)
        lower, upper = counting.choose(cdf, confidence, self.lower, self.upper)
        covered, ordered = counting.coverage(cdf, lower, upper), window.largest(n)[0]
        return Bounds(
            None if lower is None else ordered[lower - 1],
            None if upper is None else ordered[upper - 1],
            coverage=covered,
            parameters={"lower_rank": lower, "upper_rank": upper},
            notes=(
                *counting.open_ends(n, lower is None, upper is None),
                counting.shortfall(covered, confidence),
            ),
        )
