"""Pure functions of outcomes and forecasts: tests, losses, the verdict and comparisons."""

from varbt.validation.assessment import Assessment, assess, rank
from varbt.validation.comparison import Comparison, compare
from varbt.validation.forecasts import TAIL_SHARES, Forecasts
from varbt.validation.plausibility import doubts
from varbt.validation.randomness import clustering_test, runs_test
from varbt.validation.result import TestResult
from varbt.validation.traffic_light import TrafficLight

__all__ = [
    "TAIL_SHARES",
    "Assessment",
    "Comparison",
    "Forecasts",
    "TestResult",
    "TrafficLight",
    "assess",
    "clustering_test",
    "compare",
    "doubts",
    "rank",
    "runs_test",
]
