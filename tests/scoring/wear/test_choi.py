import numpy as np
import pytest

from harness.realdata import real
from scoring import formats
from scoring.numerics.arrays import runs
from scoring.wear.choi import find_not_worn


def removed(*stretches):
    counts = np.concatenate([np.full(minutes, value, float) for minutes, value in stretches])
    return runs(find_not_worn(np.pad(counts, 5, constant_values=500)))


@pytest.mark.parametrize(
    ("stretches", "expected"),
    [
        ([(89, 0)], []),
        ([(90, 0)], [(5, 95)]),
        ([(30, 0), (2, 900), (58, 0)], [(5, 95)]),
        ([(30, 0), (3, 1), (60, 0)], []),
        ([(29, 0), (1, 1), (90, 0)], [(35, 125)]),
        ([(50, 0), (200, np.nan)], []),
        ([(50, 0), (10, np.nan), (40, 0)], [(5, 105)]),
    ],
)
def test_runs_of_zeros(stretches, expected):
    assert removed(*stretches) == expected


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("name", "actilife"),
    [
        ("gt3xplus_10s_ankle", [(786, 943)]),
        # ActiLife's last bout also takes in the final ten minutes, three of which have counts.
        ("wgt3xbt_60s_7d_sleep_scored_nonwear", [(3178, 3355), (4415, 9909)]),
    ],
)
def test_finds_actilifes_bouts(name, actilife):
    minutes = formats.read(real(f"devices/agd/{name}.agd")).resampled(60)
    assert runs(find_not_worn(minutes.activity)) == actilife
