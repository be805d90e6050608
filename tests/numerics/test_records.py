import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from varbt import numerics


def records_by_definition(values, k):
    records = []
    for seen in range(k, len(values) + 1):
        kth_largest = sorted(values[:seen])[-k]
        if not records or kth_largest > records[-1]:
            records.append(kth_largest)
    return records


def shape_by_definition(values, k_min, k_max):
    estimates = []
    for k in range(k_min, k_max + 1):
        records = records_by_definition(values, k)
        if len(records) > 2 * k:
            first, middle, last = records[-2 * k - 1 :: k]
            estimates.append(np.log((last - middle) / (middle - first)))
    return np.mean(estimates) if estimates else np.nan


@given(st.lists(st.integers(-9, 9), max_size=60), st.integers(1, 8))
def test_records_follow_their_definition_through_ties(values, k):
    assert numerics.k_records(np.array(values, float), k).tolist() == records_by_definition(
        values, k
    )


@pytest.mark.parametrize("decimals", [0, 1, 12])
@pytest.mark.parametrize("trend", [-0.02, 0, 0.02])
def test_the_shape_follows_berreds_definition(decimals, trend):
    samples = np.random.default_rng(1).standard_t(3, (4, 150)) + trend * np.arange(150)
    samples = samples.round(decimals)
    expected = [shape_by_definition(row.tolist(), 2, 30) for row in samples]
    assert numerics.record_shape(samples, 2, 30) == approx(expected, nan_ok=True)


def test_rounding_noise_sets_no_record():
    rng = np.random.default_rng(2)
    ticks = rng.standard_t(3, (5, 500)).round(1)
    noisy = ticks + rng.normal(0, 1e-16, ticks.shape)
    assert numerics.record_shape(noisy, 2, 20) == approx(numerics.record_shape(ticks, 2, 20))
    assert numerics.k_records(noisy[0], 4) == approx(numerics.k_records(ticks[0], 4))


def test_the_shape_is_nan_when_no_k_has_enough_records():
    falling_and_flat = np.array([-np.arange(100.0), np.zeros(100)])
    assert np.isnan(numerics.record_shape(falling_and_flat, 1, 10)).all()
    assert np.isnan(numerics.record_shape(np.arange(10.0)[None], 5, 1000)).all()


def test_the_shape_of_a_pareto_tail_is_recovered():
    samples = np.random.default_rng(3).pareto(2, (200, 2000))
    assert numerics.record_shape(samples, 5, 200).mean() == approx(0.5, abs=0.03)


def test_k_must_be_positive():
    with pytest.raises(ValueError, match="at least 1"):
        numerics.k_records(np.arange(5.0), 0)
    with pytest.raises(ValueError, match="at least 1"):
        numerics.record_shape(np.ones((1, 9)), 0, 2)


def test_a_very_heavy_tail_keeps_its_small_records():
    values = np.random.default_rng(3).random(1000) ** -5
    assert values.max() > 1e13
    assert numerics.k_records(values, 50).tolist() == records_by_definition(values.tolist(), 50)
