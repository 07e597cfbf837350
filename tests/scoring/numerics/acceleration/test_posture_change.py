import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from scoring.numerics.acceleration.posture import posture_change_degrees

NAN = [np.nan] * 3
TURNS = np.array([[0, 0, 1], [0, 0.02, 1], [0, 0, 0.5], [1, 0, 0], [-1, 0, 0], NAN, [0, 1, 0]]).T
EXPECTED = [0, 0, 0, 88, 178, np.nan, 0]


def test_a_turn_counts_beyond_two_degrees_and_never_across_a_gap():
    assert posture_change_degrees(TURNS) == pytest.approx(EXPECTED, nan_ok=True)


def test_the_axes_directions_do_not_matter():
    turned = Rotation.from_euler("xyz", (20, 130, -75), degrees=True).as_matrix() @ TURNS
    assert posture_change_degrees(-turned) == pytest.approx(EXPECTED, nan_ok=True, abs=1e-5)


def test_a_sensor_that_reads_zero_does_not_turn():
    assert posture_change_degrees(np.zeros((3, 3))).tolist() == [0, 0, 0]
