"""Studies whose every figure can be worked out on paper. No engine runs."""

from datetime import datetime

import numpy as np

from scoring.boundaries.periods import Period
from scoring.numerics.arrays import mask_of
from scoring.recording import Recording
from scoring.study import Study
from scoring.study.result import Provenance, Scoring
from scoring.timeline import Timeline

MONDAY_NOON = datetime(2025, 6, 2, 12)


def nightly(days, start=11, end=19):
    """Hours from the first noon: by default 23:00 to 07:00."""
    return [(24 * day + start, 24 * day + end) for day in range(days)]


def square_scoring(
    days,
    sleep=None,
    *,
    not_worn=(),
    start=MONDAY_NOON,
    zone="Europe/London",
    epoch_seconds=60,
    rest_masks=None,
    **channels,
):
    """Unless `activity` is given: 100 counts a minute awake, and 10 asleep."""
    per_hour = 3600 / epoch_seconds
    length = round(days * 24 * per_hour)

    def epochs(spans):
        return [(round(a * per_hour), min(round(b * per_hour), length)) for a, b in spans]

    spans = epochs(nightly(int(days)) if sleep is None else sleep)
    asleep, worn = mask_of(spans, length), ~mask_of(epochs(not_worn), length)
    activity = np.where(asleep, 10.0, 100.0) * worn * epoch_seconds / 60
    channels = {"activity": activity, "units": "actiwatch"} | channels
    recording = Recording(start=start, epoch_seconds=epoch_seconds, **channels)
    others = {name: mask_of(epochs(own), length) for name, own in (rest_masks or {}).items()}
    return Scoring(
        recording=recording,
        timeline=Timeline.of(recording, zone),
        provenance=Provenance("auto", "oakley", {name: {} for name in others}, "first_sleep", ""),
        worn=worn,
        asleep=asleep,
        scored=np.ones(length, dtype=bool),
        mobile=~asleep,
        periods=tuple(Period(a, b) for a, b in spans),
        rest_masks={"auto": asleep} | others,
        traces={},
        day_types={},
        notes=(),
    )


def square_study(*arguments, **options):
    return Study(square_scoring(*arguments, **options))
