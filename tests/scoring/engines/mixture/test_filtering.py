import numpy as np
import pytest

from scoring.engines.mixture.filtering import kalman, reject_outliers


def test_a_sample_is_rejected_whole_if_any_of_its_parameters_is_in_the_top_share():
    component = np.array([np.ones(100), np.arange(100.0), -np.arange(100.0)])
    kept = reject_outliers(component, 2)
    assert np.isnan(kept[:, [0, 1, 98, 99]]).all()
    assert np.array_equal(kept[:, 2:98], component[:, 2:98])


def test_the_forward_filter_by_hand():
    # The gains are 2/3, then none in the gap, then (2/3 + 2) / (2/3 + 3) = 8/11.
    filtered = kalman(np.array([np.nan, 0, 3, np.nan, 13]), 1, smooth=False)
    assert filtered == pytest.approx([np.nan, 0, 2, 2, 10], nan_ok=True)


def test_the_smoother_is_the_least_squares_random_walk():
    observed = np.random.default_rng(0).normal(size=50)
    observed[[0, 1, 20, 21, 22, 49]] = np.nan
    steps = np.diff(np.eye(50), axis=0)
    system = np.diag(np.isfinite(observed)) + steps.T @ steps / 0.04
    expected = np.linalg.solve(system, np.nan_to_num(observed))
    assert kalman(observed, 0.04, smooth=True) == pytest.approx(expected)


def test_nothing_observed_gives_nothing():
    assert np.isnan(kalman(np.full(5, np.nan), 1, smooth=True)).all()
