import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from varbt.portfolio.scenarios import SeriesScenarios


@given(st.integers(0, 999), st.integers(1, 60), st.integers(1, 120), st.booleans(), st.booleans())
def test_the_largest_losses_are_those_of_a_full_sort(seed, count, k, tied, trending):
    history = np.random.default_rng(seed).standard_normal(count + 199)
    history += trending * np.linspace(0, 9, len(history))
    history = history.round() if tied else history
    windows = SeriesScenarios(history).windows(range(200, 200 + count), 200, 1, 0)
    assert np.array_equal(windows.largest(k), np.sort(windows.rows)[:, -k:])


def test_a_shared_result_is_computed_once():
    windows, calls = SeriesScenarios(np.arange(9.0)).windows(range(5, 9), 5, 1, 0), []
    for _ in range(3):
        windows.shared("key", lambda: calls.append(1))
    assert calls == [1]
