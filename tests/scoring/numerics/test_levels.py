import numpy as np
import pytest

from scoring.formats.simulate import simulate
from scoring.numerics.levels import above_noise, epochs_since, fading_mean, window_mean


def test_a_window_mean_skips_gaps():
    values = np.array([2, np.nan, np.nan, 4, 6])
    assert window_mean(values, 1, 0, empty=-1).tolist() == [2, 2, -1, 4, 5]


def test_a_fading_mean_forgets_by_e_in_its_time_constant():
    faded = fading_mean(np.repeat([1.0, 0.0], 50), 10)
    assert faded[[0, 49, 59]] == pytest.approx([1, 1, 1 / np.e], abs=0.01)


def test_epochs_since_an_event():
    assert epochs_since(np.array([0, 0, 1, 0, 0], dtype=bool)).tolist() == [1, 2, 0, 1, 2]


def test_counts_have_no_noise_and_a_floor_is_removed():
    counts = simulate(1).activity
    assert above_noise(counts, 60)[counts > 100] == pytest.approx(counts[counts > 100])
    assert above_noise(counts + 12, 60) == pytest.approx(above_noise(counts, 60), abs=6)


def test_an_offset_that_comes_with_tilt_is_no_movement():
    activity = simulate(1).activity
    activity[800:830] = 9
    assert not above_noise(activity, 60)[800:830].any()
