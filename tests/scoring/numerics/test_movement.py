import numpy as np
import pytest

from scoring.numerics.movement import relative_movement, running_median, typical_movement


def test_running_median_matches_the_plain_one_across_blocks():
    values = np.random.default_rng(0).random(9000)
    expected = [np.median(values[i : i + 5]) for i in range(8180, 8200)]
    medians = running_median(values, 5)
    assert len(medians) == 8996
    assert medians[8180:8200].tolist() == expected


def test_neither_table_noise_nor_sport_sets_the_typical_movement():
    assert typical_movement(np.repeat([0.0, 1.0, 300.0, 9000.0], [9000, 5000, 900, 60])) == 300


def test_relative_activity_starts_at_the_floor_and_leaves_out_unworn_time():
    activity = np.tile([7.0, 7.0, 107.0, 5000.0], 20)
    movement = relative_movement(activity, activity < 5000, least_minutes=30)
    assert movement[:4] == pytest.approx([0, 0, 1, np.nan], nan_ok=True)
