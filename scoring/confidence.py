"""How far each rest period can be trusted, and why not further."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime

from scoring.arrays import BoolArray, FloatArray
from scoring.diary import DiaryMark
from scoring.periods import Period
from scoring.recording import Recording

DOUBTFUL_BELOW = 0.6


def assessed(
    periods: list[Period],
    recording: Recording,
    start: datetime,
    worn: BoolArray,
    rest_masks: Mapping[str, BoolArray],
    traces: Mapping[str, FloatArray],
    diary: Sequence[DiaryMark],
) -> list[Period]:
    """The periods, each with its confidence and doubts."""
    hour = 3600 // recording.epoch_seconds
    result = []
    for period in periods:
        around = slice(max(period.start - hour, 0), period.end + hour)
        inside = slice(period.start, period.end)
        overlaps = [
            mask[inside].sum()
            / (period.end - period.start + mask[around].sum() - mask[inside].sum())
            for mask in rest_masks.values()
        ]
        shares = {
            "engines disagree": float(sum(overlaps) / len(overlaps)) if overlaps else 1.0,
            "watch may be off": float(worn[around].mean()),
        }
        doubts = tuple(doubt for doubt, share in shares.items() if share < 0.8)
        result.append(replace(period, confidence=min(shares.values()) ** 2, doubts=doubts))
    return result
