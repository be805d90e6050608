"""Dudziński and Wasilewska's interval between two k-th record values."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy

from varbt import numerics
from varbt.core.arrays import FloatArray, IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import MethodError
from varbt.core.method_options import option
from varbt.core.size_limits import MAX_ROWS
from varbt.core.windows import ROUNDING, Windows
from varbt.distributions import Note
from varbt.intervals import Bounds, register
from varbt.intervals import rank_choice as counting

_CANDIDATES = 400
_SHORTLIST = 12
_LONGEST_EXACT = 20_000


@register("k-record")
@dataclass(frozen=True)
class KRecord:
    """Two k-th record values, with exact Poisson coverage."""

    k: int | None = option(None, "Follow the k-th largest loss; chosen if unset", at_least=1)
    i: int | None = option(None, "The record at the lower end", at_least=1, at_most=MAX_ROWS)
    j: int | None = option(None, "The record at the upper end", at_least=2, at_most=MAX_ROWS)

    def __post_init__(self) -> None:
        if self.i and self.j and self.i >= self.j:
            raise ValueError(f"the record i={self.i} must come before j={self.j}.")

    def bounds(self, window: Windows, level: float, confidence: float) -> Bounds:
        n = window.length
        k = self.k or best_k(n, level, confidence)
        if k > n:
            raise MethodError.of("interval.k-out-of-range", k=k, count=n)
        cdf = _records_below_var(k, level, max(self.i or 0, self.j or 0))
        i, j = counting.choose(cdf, confidence, self.i, self.j)
        if i is None or j is None:
            raise MethodError.of("interval.no-pair-of-records", k=k, confidence=confidence)
        records = numerics.k_records(window.losses[0], k)
        seen, covered = len(records), counting.coverage(cdf, i, j)
        lower, untied = records[min(i, seen) - 1], _record_with_ties_broken(window, k, i)
        tied = untied < lower - ROUNDING * abs(lower)
        unbounded = Diagnostic("interval.upper-record-missing", j=j, seen=seen)
        early = Diagnostic("interval.lower-record-missing", i=i)
        return Bounds(
            untied if tied else lower,
            records[j - 1] if j <= seen else None,
            coverage=covered,
            parameters={"k": k, "i": i, "j": j, "records": records.tolist()},
            notes=(
                Note(unbounded, j > seen),
                Note(early, i > seen and not tied),
                Note(Diagnostic("interval.tied-records", i=i), tied),
                counting.shortfall(covered, confidence),
            ),
        )


def _record_with_ties_broken(window: Windows, k: int, i: int) -> float:
    """The i-th record, or else the last, had no two losses been equal.

    The Poisson law is for losses without ties. Merging records moves both ends up: harmless at
    the upper end, but at the lower one it can take the coverage to nearly nothing.
    """
    losses = window.losses[0]
    order = np.lexsort((np.random.default_rng(window.seed).random(len(losses)), losses))
    ranks = numerics.k_records(np.argsort(order).astype(float), k)
    return losses[order[int(ranks[:i][-1])]]


def _records_below_var(k: int, level: float, at_least: int = 0) -> FloatArray:
    """The CDF of the number of k-th records below the VaR, which is Poisson(−k ln q)."""
    mean = -k * np.log1p(-level)
    return scipy.special.pdtr(np.arange(max(int(mean + 10 * np.sqrt(mean)) + 30, at_least)), mean)


@lru_cache(maxsize=64)
def best_k(n: int, level: float, confidence: float) -> int:
    """The k whose upper record is likeliest to have occurred within n losses.

    The m-th loss sets a k-th record with probability k/m, independently of the others. A normal
    approximation to their count picks a shortlist, and the exact distribution decides.
    """
    # Past k = n(1 − level), fewer records are expected than lie below the VaR.
    highest = min(max(n * (1 - level), 50), n - 1)
    candidates = np.unique(np.geomspace(1, highest, _CANDIDATES).round().astype(np.int64))
    uppers = [counting.choose(_records_below_var(k, level), confidence)[1] for k in candidates]
    ks = candidates[[j is not None for j in uppers]]
    js = np.array([j for j in uppers if j is not None], dtype=np.int64)
    if not len(ks):
        raise MethodError.of("interval.too-few-for-records", count=n)

    later = ks * (scipy.special.digamma(n + 1) - scipy.special.digamma(ks + 1))
    variance = later - ks**2 * (scipy.special.zeta(2, ks + 1) - scipy.special.zeta(2, n + 1))
    shortlist = np.argsort((js - 1.5 - later) / np.sqrt(variance))[:_SHORTLIST]
    if n > _LONGEST_EXACT:
        return int(ks[shortlist[0]])
    ks, js = ks[shortlist], js[shortlist]
    return int(ks[np.argmax(_log_odds_of_occurring(n, ks, js))])


def _log_odds_of_occurring(n: int, ks: IntArray, js: IntArray) -> FloatArray:
    """For each k, the log odds that n losses hold at least j records."""
    needed = np.zeros((len(ks), js.max()))
    needed[np.arange(len(ks)), js - 1] = 1
    for m in range(ks.min() + 1, n + 1):
        moving = needed[:, 1:] * np.where(m > ks, ks / m, 0)[:, None]
        needed[:, 1:] -= moving
        needed[:, :-1] += moving
    with np.errstate(divide="ignore"):
        return np.log(needed[:, 0]) - np.log(needed[:, 1:].sum(axis=1))
