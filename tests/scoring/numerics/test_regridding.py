import numpy as np
import pytest

from scoring.numerics.regridding import regrid


@pytest.mark.parametrize(
    ("from_seconds", "to_seconds", "length", "expected"),
    [
        (60, 60, 4, [0, 1, 2, 3]),
        (60, 30, 8, [0, 0, 1, 1, 2, 2, 3, 3]),
        (30, 60, 2, [1, 3]),
        (20, 60, 1, [1]),
        (60, 45, 5, [0, 1, 1, 2, 3]),
    ],
)
def test_each_epoch_takes_the_value_at_its_middle(from_seconds, to_seconds, length, expected):
    assert regrid(np.arange(4), from_seconds, to_seconds, length).tolist() == expected


def test_past_the_end_the_last_value_holds_unless_another_is_given():
    mask = np.array([False, True])
    assert regrid(mask, 60, 30, 5).tolist() == [False, False, True, True, True]
    assert regrid(mask, 60, 30, 5, beyond=False).tolist() == [False, False, True, True, False]
