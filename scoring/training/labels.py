"""Reference sleep and wake as spans of time, and their alignment with a recording."""

from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta
from typing import Literal

import numpy as np

from scoring.errors import TrainingError
from scoring.numerics import archive
from scoring.numerics.arrays import FloatArray
from scoring.study import Study
from scoring.timeline import Timeline

HYPNOGRAM, WRIST, SIGNED = "hypnogram", "wrist recording", "signed scoring"
FORMAT_VERSION = 1
_DAY_SECONDS = 86_400


@dataclass(frozen=True, eq=False)
class Labels:
    """Spans in order of time, none overlapping. Time outside them is unlabelled."""

    # What the seconds count from: an instant, a time on the patient's clock (naive), a time of
    # day on whichever date suits the recording, or None for the recording's own start.
    origin: datetime | time | None
    start_seconds: FloatArray
    end_seconds: FloatArray
    asleep: FloatArray  # 1, 0, or NaN for movement time and other unscored spans
    source: str = HYPNOGRAM

    @classmethod
    def of_study(
        cls, study: Study, verdict: Literal["epochs", "sleep", "rest"], source: str
    ) -> "Labels":
        """The sleep engine's word on each epoch, the sleep that counts, or the rest periods."""
        state = {"epochs": study.epochs.asleep, "sleep": study.asleep, "rest": study.rest}[verdict]
        known = study.worn if verdict == "rest" else study.epochs.known
        edges = np.arange(len(state) + 1.0) * study.timeline.epoch_seconds
        asleep = np.where(known, state, np.nan)
        return cls(study.timeline.time(0), edges[:-1], edges[1:], asleep, source)

    def to_bytes(self) -> bytes:
        facts = {"origin": None if self.origin is None else self.origin.isoformat()}
        spans = {
            "start_seconds": self.start_seconds,
            "end_seconds": self.end_seconds,
            "asleep": self.asleep,
        }
        return archive.pack("labels", FORMAT_VERSION, facts | {"source": self.source}, spans)

    @classmethod
    def from_bytes(cls, data: bytes) -> "Labels":
        facts, spans = archive.unpack(data, "labels", FORMAT_VERSION)
        origin = facts["origin"] and (datetime if "T" in facts["origin"] else time).fromisoformat(
            facts["origin"]
        )
        return cls(
            origin, spans["start_seconds"], spans["end_seconds"], spans["asleep"], facts["source"]
        )

    def minutes(self, state: int) -> float:
        return float(np.sum((self.end_seconds - self.start_seconds)[self.asleep == state])) / 60

    @property
    def zone_name(self) -> str:
        """The offset that the labels state, if any."""
        if not isinstance(self.origin, datetime) or self.origin.tzinfo is None:
            return ""
        offset = f"{self.origin:%z}"
        return f"UTC{offset[:3]}:{offset[3:5]}"

    def on(self, timeline: Timeline) -> FloatArray:
        """Per epoch, the state that fills more than half of it; NaN if neither does."""
        shift = self._seconds_after_start(timeline)
        edges = np.arange(timeline.length + 1.0) * timeline.epoch_seconds - shift
        sleep, wake = (self._seconds_between(edges, state) for state in (1, 0))
        # An epoch that straddles a change evenly takes the state in which it begins.
        first = self.asleep[(np.searchsorted(self.start_seconds, edges[:-1], "right") - 1).clip(0)]
        state = np.where(np.isclose(sleep, wake), first, sleep > wake)
        labelled = sleep + wake > timeline.epoch_seconds / 2
        if not labelled.any():
            raise TrainingError(self._why_they_miss(timeline, shift))
        return np.where(labelled, state, np.nan)

    def _seconds_between(self, edges: FloatArray, state: int) -> FloatArray:
        lengths = (self.end_seconds - self.start_seconds) * (self.asleep == state)
        so_far = np.cumsum(lengths)
        times = np.column_stack([self.start_seconds, self.end_seconds]).ravel()
        return np.diff(np.interp(edges, times, np.column_stack([so_far - lengths, so_far]).ravel()))

    def _seconds_after_start(self, timeline: Timeline) -> float:
        if self.origin is None:
            return 0.0
        if isinstance(self.origin, datetime):
            instant = self.origin.replace(tzinfo=self.origin.tzinfo or timeline.zone)
            return (instant.astimezone(UTC) - timeline.start).total_seconds()
        that_day = datetime.combine(timeline.time(0).date(), self.origin, timeline.zone)
        shift = (that_day.astimezone(UTC) - timeline.start).total_seconds()
        length = timeline.length * timeline.epoch_seconds
        shifts = shift + _DAY_SECONDS * np.arange(-1, length // _DAY_SECONDS + 2)
        overlap = np.minimum(shifts + self.end_seconds[-1], length) - shifts.clip(0)
        if (overlap > max(overlap.max(), 0) / 2).sum() > 1:
            raise TrainingError(
                "The labels give times of day only, and fit more than one day of the recording. "
                "Supply labels with dates."
            )
        return float(shifts[overlap.argmax()])

    def _why_they_miss(self, timeline: Timeline, shift: float) -> str:
        if np.isnan(self.asleep).all():
            return "The labels score no epoch as sleep or wake. Supply a scored hypnogram."

        def span(first: float, last: float) -> str:
            start, end = (timeline.time(0) + timedelta(seconds=s) for s in (first, last))
            return f"{start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M}"

        return (
            "The labels do not overlap the recording in time: they run from "
            f"{span(shift + self.start_seconds[0], shift + self.end_seconds[-1])}, and the "
            f"recording from {span(0, timeline.length * timeline.epoch_seconds)}. Supply labels "
            "of the same night, and check both clocks and the time zone."
        )
