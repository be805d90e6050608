import numpy as np
import pandas as pd
import pytest
from scipy import stats

import varbt
from varbt.core.windows import Windows
from varbt.estimators.peaks_over_threshold import KRecord, PeaksOverThreshold
from varbt.rolling.forecasting import join, read_off

LOSSES = np.random.default_rng(0).permutation(stats.t.ppf((np.arange(1000) + 0.5) / 1000, 4))


def figures(method, losses=LOSSES, level=0.99):
    return read_off(method.fit(Windows(losses[None])), level, 1)


@pytest.mark.parametrize("shift, unit", [(0, 1), (-50, 1), (50, 1e6)])
def test_a_tail_far_heavier_than_its_sample_is_a_warning(shift, unit):
    # The sample's true shape is 1/4.
    losses = unit * (LOSSES + shift)
    assert "so heavy" in "".join(figures(KRecord(shape=0.7), losses).warnings)
    assert not figures(KRecord(shape=0.25), losses).warnings


@pytest.mark.parametrize("level", [0.6, 0.95, 0.99, 0.99999])
def test_a_good_fit_is_no_warning_however_far_it_is_carried(level):
    assert not figures(PeaksOverThreshold(), level=level).warnings


def test_a_backtest_counts_heavy_windows_and_warns_only_of_many():
    heavy, usual = [figures(KRecord(shape=0.7))], [figures(KRecord(shape=0.25))]
    (few,), (many,) = join([usual] * 9 + [heavy]), join([heavy] * 3 + [usual] * 7)
    assert (list(few.notes.values()), few.warnings) == ([1], set())
    assert many.warnings == set(many.notes) == set(few.notes)


@pytest.mark.filterwarnings("ignore")
def test_garch_pot_holds_the_tail_that_pot_warns_of():
    losses = np.random.default_rng(0).standard_normal(250)
    losses[[20, 60, 110, 150, 190]] = 6, 9, 15, 25, 60
    returns = pd.Series(-losses / 1000, name="a")
    found = varbt.estimate(returns, kind="log-returns", methods=["garch-pot", "pot"], levels=[0.99])
    assert ["so heavy" in "".join(row.notes) for row in found.results] == [False, True]
