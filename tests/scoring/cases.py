"""A study small enough to work out on paper."""

from datetime import datetime, timedelta

import numpy as np

from scoring.boundaries.periods import Period
from scoring.numerics.arrays import mask_of
from scoring.recording import Recording
from scoring.study import Study
from scoring.study.edits import Edit, plan_correction
from scoring.study.result import Provenance, Scoring
from scoring.timeline import Timeline

MONDAY_NOON = datetime(2025, 6, 2, 12)


def scoring_of(periods, asleep, *, days=3, not_worn=(), start=MONDAY_NOON, zone="UTC", markers=()):
    """Spans are in minutes from the start. A period under three hours is a nap."""
    length = round(days * 1440)
    sleeping = mask_of(asleep, length)
    marker = mask_of([(minute, minute + 1) for minute in markers], length)
    recording = Recording(start, 60, np.where(sleeping, 0.0, 200.0), marker=marker)
    return Scoring(
        recording=recording,
        timeline=Timeline.of(recording, zone),
        provenance=Provenance("auto", "sadeh", {}, "first_sleep", "test"),
        worn=~mask_of(not_worn, length),
        asleep=sleeping,
        scored=np.ones(length, dtype=bool),
        mobile=~sleeping,
        periods=tuple(Period(a, b, b - a >= 180, "auto", "auto") for a, b in periods),
        rest_masks={},
        traces={},
        day_types={},
        notes=(),
    )


def three_nights(**options):
    """In bed 23:00 to 07:00; asleep 23:20 to 06:50, but for 03:00 to 03:30."""
    days = [0, 1440, 2880]
    asleep = [(day + a, day + b) for day in days for a, b in ((680, 900), (930, 1130))]
    return Study(scoring_of([(day + 660, day + 1140) for day in days], asleep, **options))


def edited(study, kind, start=None, end=None, at=None, diary=(), **rest):
    """The study after one more edit, with its times in minutes from the start."""
    times = [
        None if minute is None else study.timeline.start + timedelta(minutes=minute)
        for minute in (start, end, at)
    ]
    correction = plan_correction(study, Edit(kind, *times, **rest), diary)
    return Study(study.scoring, [*study.corrections, correction])


def spans(study):
    return [(period.start, period.end) for period in study.periods]
