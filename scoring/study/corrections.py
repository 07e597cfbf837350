"""Manual corrections, and their replay over a scoring.

A correction is stored in time and carries its whole outcome, so it means the same over any
later scoring. `scoring.edits` checks a request and turns it into one.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

import numpy as np

from scoring.boundaries.periods import SHORTEST_MINUTES, Period
from scoring.numerics.arrays import IntArray, mask_of
from scoring.study.result import Scoring
from scoring.timeline import Timeline

KINDS = {
    "move_period": "Moved a rest period",
    "add_period": "Added a rest period",
    "delete_period": "Deleted a rest period",
    "split_period": "Split a rest period",
    "merge_periods": "Merged rest periods",
    "make_nap": "Made it a nap",
    "make_main": "Made it main sleep",
    "force_sleep": "Forced to sleep",
    "force_wake": "Forced to wake",
    "exclude": "Excluded",
    "restore": "Restored as worn",
    "trim": "Trimmed the recording",
    "work_day": "Marked as a work day",
    "free_day": "Marked as a free day",
    "note": "Left a note",
    "review": "Marked as reviewed",
    "unreview": "Marked as not reviewed",
}
REMARKS = ("note", "review", "unreview")  # these change no number


@dataclass(frozen=True)
class Correction:
    kind: str
    start: datetime
    end: datetime
    before: dict[str, Any] = field(default_factory=dict)  # JSON
    after: dict[str, Any] = field(default_factory=dict)


def describe_period(period: Period, timeline: Timeline) -> dict[str, Any]:
    return {
        "start": timeline.time(period.start).isoformat(),
        "end": timeline.time(period.end).isoformat(),
        "main": period.main,
        "start_source": period.start_source,
        "end_source": period.end_source,
    }


class Corrected:
    """A scoring's masks and periods after its corrections, applied in order."""

    def __init__(self, scoring: Scoring, corrections: Iterable[Correction]) -> None:
        self.timeline = timeline = scoring.timeline
        self._recorded = np.isfinite(scoring.recording.activity) | scoring.scored
        self.worn = scoring.worn.copy()
        self.asleep = scoring.asleep.copy()
        self.excluded = np.zeros(timeline.length, dtype=bool)
        self.forced = np.zeros(timeline.length, dtype=bool)
        self.touched = np.zeros(timeline.length, dtype=bool)
        self.periods = list(scoring.periods)
        self.kept = (0, timeline.length)
        self.day_types = dict(scoring.day_types)
        self.notes: list[tuple[int, str]] = []
        self.reviews: list[dict[str, Any]] = []  # each night as it stood when it was reviewed
        for correction in corrections:
            self._apply(correction)
        self.worn &= mask_of([self.kept], timeline.length)

    def _apply(self, correction: Correction) -> None:
        start, end = self._index(correction.start), self._index(correction.end)
        kind, after = correction.kind, correction.after
        if "periods" in after:
            self._replace_periods(correction.before, after)
        elif kind in ("force_sleep", "force_wake"):
            self.asleep[start:end] = kind == "force_sleep"
            self.forced[start:end] = self.touched[start:end] = True
        elif kind in ("exclude", "restore"):
            self.excluded[start:end] = kind == "exclude"
            self.worn[start:end] = self._recorded[start:end] & (kind == "restore")
            self.touched[start:end] = True
        elif kind == "trim":
            self.kept = (start, end)
        elif kind in ("work_day", "free_day"):
            self.day_types[after["date"]] = after["day_type"]
        elif kind == "note":
            self.notes.append((start, after["text"]))
        elif kind == "review":
            self.reviews.append(after["night"])
        elif kind == "unreview":
            self.reviews = [seen for seen in self.reviews if seen != correction.before["night"]]

    def _index(self, instant: datetime) -> int:
        return min(max(self.timeline.index(instant), 0), self.timeline.length)

    def _period(self, stored: dict[str, Any]) -> Period:
        start, end = (self._index(datetime.fromisoformat(stored[k])) for k in ("start", "end"))
        return Period(start, end, stored["main"], stored["start_source"], stored["end_source"])

    def _replace_periods(self, before: dict[str, Any], after: dict[str, Any]) -> None:
        """Over a later scoring the old periods are no longer exact: take out what they cover."""
        added = [self._period(stored) for stored in after["periods"]]
        beside = [self._period(stored) for stored in before.get("beside", ())]
        spans = [(p.start, p.end) for p in (*map(self._period, before["periods"]), *added)]
        cleared = mask_of(spans, self.timeline.length)
        self.touched |= cleared
        kept = []
        for period in self.periods:
            covered = np.flatnonzero(cleared[period.start : period.end]) + period.start
            kept += self._remains(period, covered, beside) if len(covered) else [period]
        self.periods = sorted((p for p in kept + added if p.start < p.end), key=lambda p: p.start)

    def _remains(self, period: Period, covered: IntArray, beside: list[Period]) -> list[Period]:
        """Where a later engine joins a corrected period to one beside it, that one must stay."""
        head = replace(period, end=int(covered[0]), end_source="manual")
        tail = replace(period, start=int(covered[-1]) + 1, start_source="manual")
        shortest = max(self.timeline.epochs(SHORTEST_MINUTES), 1)
        parts = {}
        if len(covered) < (period.end - period.start) / 2:
            longer = max(head, tail, key=lambda part: part.end - part.start)
            parts[longer] = longer
        for other in beside:
            part = replace(period, main=other.main)
            if head.start + shortest <= other.end <= head.end:
                parts[head] = replace(part, end=other.end, end_source=other.end_source)
            if tail.start <= other.start <= tail.end - shortest:
                parts[tail] = replace(part, start=other.start, start_source=other.start_source)
        return list(parts.values())
