"""Highs and lows that belong to the next row's return."""

import numpy as np
import pandas as pd
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from pytest import approx
from scipy.stats import spearmanr

import varbt
from varbt.core.windows import Windows
from varbt.estimators.early_ranges import _scores
from varbt.estimators.usable_ranges import usable_ranges


@pytest.fixture(scope="module")
def bars(sample_data):
    return pd.read_csv(sample_data / "sp500.csv", index_col=0, parse_dates=True)


def closing_at_the_open(bars):
    close = bars["Close"].shift()
    high, low = np.maximum(bars["High"], close), np.minimum(bars["Low"], close)
    return pd.DataFrame({"Open": close, "High": high, "Low": low, "Close": close}).dropna()


def early(bars, length):
    losses, ranges = -np.diff(np.log(bars["Close"])), np.log(bars["High"] / bars["Low"])[1:]
    losses, ranges = (sliding_window_view(each, length)[::7] for each in (losses, ranges))
    return usable_ranges(Windows(losses, ranges=ranges)).early


def test_scores_give_spearmans_correlation_with_ties():
    x, y = np.random.default_rng(0).integers(0, 9, (2, 80))
    assert _scores(x) @ _scores(x + y) == approx(spearmanr(x, x + y).statistic)


@pytest.mark.parametrize("length", [20, 60, 100, 250, 1000])
def test_sound_ranges_raise_no_alarm(bars, length):
    assert not early(bars, length).any()


@pytest.mark.parametrize("length", [250, 1000])
def test_shifted_ranges_are_found_in_every_window(bars, length):
    assert early(closing_at_the_open(bars), length).all()


def test_the_closes_alone_are_used_and_it_is_said(bars):
    shifted = closing_at_the_open(bars)
    (found,), (closes,) = (
        varbt.estimate(each, methods="blend", levels=0.99).results
        for each in (shifted, shifted["Close"])
    )
    assert (found.var, found.es) == approx((closes.var, closes.es))
    assert ["next day's return" in note for note in found.notes] == [True]


def test_a_window_is_judged_alone_whatever_its_batch(bars):
    table = pd.concat([bars[:400], closing_at_the_open(bars)[399:800]])
    losses = -np.diff(np.log(table["Close"]))
    ranges = np.log(table["High"] / table["Low"]).to_numpy()[1:]
    rows, ranges = (sliding_window_view(each, 250)[::10] for each in (losses, ranges))
    batch = Windows(rows, ranges=ranges)
    alone = [usable_ranges(batch.only(np.array([row]))).early[0] for row in range(batch.count)]
    assert list(usable_ranges(batch).early) == alone and alone[-1] and not alone[0]
