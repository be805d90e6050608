"""Every command's options, each declared once for the command line and for Python."""

from varbt.core.command_options.backtest import BacktestOptions
from varbt.core.command_options.book import BookOptions, InspectOptions
from varbt.core.command_options.check import REGIMES, CheckOptions, Limit, parse_limit
from varbt.core.command_options.interval import IntervalOptions
from varbt.core.command_options.reading import ReadOptions
from varbt.core.command_options.risk import RiskOptions
from varbt.core.command_options.stress import StressOptions
from varbt.core.command_options.trades import EstimateOptions, TradeOptions

__all__ = [
    "REGIMES",
    "BacktestOptions",
    "BookOptions",
    "CheckOptions",
    "EstimateOptions",
    "InspectOptions",
    "IntervalOptions",
    "Limit",
    "ReadOptions",
    "RiskOptions",
    "StressOptions",
    "TradeOptions",
    "parse_limit",
]
