"""Adding to a period's doubts what the movement alone could not know."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from scoring.boundaries.confidence import DOUBTFUL_BELOW
from scoring.boundaries.periods import Period

_MOST_CONFIDENCE = DOUBTFUL_BELOW - 0.1  # of a night with a grave doubt


class Doubt(NamedTuple):
    reason: str
    grave: bool  # it makes the night doubtful. Otherwise it is only said


def add_doubts(period: Period, doubts: Sequence[Doubt]) -> Period:
    """The period with these doubts ahead of its own, and doubtful if any of them is grave."""
    reasons = [doubt.reason for doubt in sorted(doubts, key=lambda doubt: not doubt.grave)]
    confidence = period.confidence
    if confidence is not None and any(doubt.grave for doubt in doubts):
        confidence = round(confidence * _MOST_CONFIDENCE, 3)
    return replace(
        period, confidence=confidence, doubts=tuple(dict.fromkeys([*reasons, *period.doubts]))
    )
