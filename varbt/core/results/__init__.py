"""What the commands find. Every output format is a view of these."""

from varbt.core.results.backtest import Backtest, Comparison, Daily, Offset, TrafficLight
from varbt.core.results.check import Check, LimitTest, Outcomes, Trail, Unit
from varbt.core.results.document import SCHEMA, Document
from varbt.core.results.estimate import Before, Contribution, Estimate, RiskClass
from varbt.core.results.inputs import (
    Book,
    BookFile,
    BookPosition,
    Input,
    OmittedRisk,
    Sensitivities,
    Trade,
)
from varbt.core.results.interval import Interval
from varbt.core.results.latest_window import LatestWindow, ScenarioDay
from varbt.core.results.rows import Exceeded, Result, Row, TestResult
from varbt.core.results.stress import Stress, StressedVar

__all__ = [
    "SCHEMA",
    "Backtest",
    "Before",
    "Book",
    "BookFile",
    "BookPosition",
    "Check",
    "Comparison",
    "Contribution",
    "Daily",
    "Document",
    "Estimate",
    "Exceeded",
    "Input",
    "Interval",
    "LatestWindow",
    "LimitTest",
    "Offset",
    "OmittedRisk",
    "Outcomes",
    "Result",
    "RiskClass",
    "Row",
    "ScenarioDay",
    "Sensitivities",
    "Stress",
    "StressedVar",
    "TestResult",
    "Trade",
    "TrafficLight",
    "Trail",
    "Unit",
]
