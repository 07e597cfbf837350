"""Oakley's weighted sum, as Philips Actiware computes it from Actiwatch counts.

Source: Oakley NR (1997), report to Mini Mitter; the edge rules come from real Actiware exports.
"""

from functools import partial

import numpy as np

from scoring.engines.base import Parameter, SleepEngine, SleepResult
from scoring.engines.needs import has_counts_in
from scoring.numerics.arrays import window_sum
from scoring.recording import Recording

# By epoch length: weight of the epoch itself, epochs per group, weights of the near and far groups.
_WEIGHTS = {
    15: (4.0, 4, 0.2, 0.04),
    30: (2.0, 2, 0.2, 0.04),
    60: (1.0, 1, 0.2, 0.04),
    120: (0.5, 1, 0.12, 0.0),
}
_UNSCORED_EDGE_SECONDS = 120


def run(recording: Recording, threshold: float) -> SleepResult:
    centre, group, near, far = _WEIGHTS[recording.epoch_seconds]
    missing = np.isnan(recording.activity)
    counts = np.where(missing, 0.0, recording.activity)
    groups = np.convolve(np.pad(counts, 2 * group), np.ones(group), "valid")
    far_left, near_left, near_right, far_right = (
        groups[offset : offset + len(counts)] for offset in (0, group, 2 * group + 1, 3 * group + 1)
    )
    # This order of additions rounds as Actiware does when a sum lands on the threshold.
    total = (
        far * far_left + far * far_right + near * near_left + near * near_right + centre * counts
    )
    scored = window_sum(missing, group, group) == 0
    edge = _UNSCORED_EDGE_SECONDS // recording.epoch_seconds
    scored[:edge] = scored[-edge:] = False
    return SleepResult(
        asleep=scored & (total <= threshold),
        scored=scored,
        mobile=counts >= recording.epoch_seconds / 15,
    )


ENGINE = SleepEngine(
    name="oakley",
    title="Oakley (Actiware)",
    source="Oakley 1997, as in Philips Actiware",
    parameters=(
        Parameter(
            "threshold",
            "Wake threshold",
            40.0,
            unit="counts",
            minimum=1,
            maximum=1000,
            help="Actiware's low, medium and high are 20, 40 and 80.",
        ),
    ),
    units="actiwatch",
    default_for=partial(has_counts_in, "actiwatch"),
    run=run,
    epoch_seconds=tuple(_WEIGHTS),
    onset_rule="immobile",
)
