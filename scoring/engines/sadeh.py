"""Sadeh's discriminant, as ActiLife computes it from axis-1 counts per minute.

Source: Sadeh A et al. (1994), Sleep 17:201. ActiLife caps counts at 300 and moves the
threshold from 0 to -4, and so do we.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from scoring.engines.base import SleepEngine, SleepResult
from scoring.recording import Recording


def run(recording: Recording) -> SleepResult:
    scored = np.isfinite(recording.activity)
    counts = np.where(scored, recording.activity, 0.0).clip(0, 300)
    around = sliding_window_view(np.pad(counts, 5), 11)
    score = (
        7.601
        - 0.065 * around.mean(axis=1)
        - 1.08 * ((around >= 50) & (around < 100)).sum(axis=1)
        - 0.056 * around[:, :6].std(axis=1, ddof=1)
        - 0.703 * np.log1p(counts)
    )
    return SleepResult(asleep=scored & (score > -4), scored=scored, mobile=counts > 0)


ENGINE = SleepEngine(
    name="sadeh",
    title="Sadeh (ActiLife)",
    source="Sadeh et al. 1994, as in ActiGraph ActiLife",
    units="actigraph",
    run=run,
    epoch_seconds=(60,),
    onset_rule="first_sleep",
)
