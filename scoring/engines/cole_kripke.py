"""Cole and Kripke's weighted sum, as ActiLife computes it from axis-1 counts per minute.

Source: Cole RJ et al. (1992), Sleep 15:461. Like ActiLife, it applies no rescoring rules.
"""

from functools import partial

import numpy as np

from scoring.engines.base import SleepEngine, SleepResult
from scoring.engines.needs import has_counts_in
from scoring.recording import Recording

_WEIGHTS = np.array([106, 54, 58, 76, 230, 74, 67])  # minutes -4 to +2


def run(recording: Recording) -> SleepResult:
    scored = np.isfinite(recording.activity)
    counts = np.where(scored, recording.activity, 0.0)
    total = 0.001 * np.correlate(np.pad(counts / 100, (4, 2)), _WEIGHTS, "valid")
    return SleepResult(asleep=scored & (total < 1), scored=scored, mobile=counts > 0)


ENGINE = SleepEngine(
    name="cole-kripke",
    title="Cole-Kripke (ActiLife)",
    source="Cole et al. 1992, as in ActiGraph ActiLife",
    units="actigraph",
    default_for=partial(has_counts_in, "actigraph"),
    run=run,
    epoch_seconds=(60,),
    onset_rule="first_sleep",
)
