"""From outcomes and forecasts to tests, losses, the verdict and comparisons."""

from varbt.validation.assessment import Assessment, assess
from varbt.validation.comparison import compare
from varbt.validation.forecasts import TAIL_SHARES, Forecasts
from varbt.validation.interval_trust import with_independence_tests
from varbt.validation.judging import judge, unjudged
from varbt.validation.misjoined_forecasts import doubts
from varbt.validation.missing_data import passed_over
from varbt.validation.ranking import rank
from varbt.validation.record import Record
from varbt.validation.return_independence import clustering_test, runs_test

__all__ = [
    "TAIL_SHARES",
    "Assessment",
    "Forecasts",
    "Record",
    "assess",
    "clustering_test",
    "compare",
    "doubts",
    "judge",
    "passed_over",
    "rank",
    "runs_test",
    "unjudged",
    "with_independence_tests",
]
