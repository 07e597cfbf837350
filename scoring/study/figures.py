"""The statistics of one rest period. `scoring.metrics.catalogue` defines each."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from scoring.numerics.arrays import BoolArray, runs
from scoring.timeline import Timeline

_IMMOBILE_MINUTES = 10


@dataclass(frozen=True, eq=False)
class Epochs:
    """The verdict on each epoch, corrections included."""

    known: BoolArray  # worn and scored
    asleep: BoolArray  # never where not known
    mobile: BoolArray
    forced: BoolArray


@dataclass(frozen=True)
class SleepFigures:
    """None where a figure cannot be had: no sleep was found, or nothing was scored."""

    time_in_bed_minutes: float
    sleep_onset: datetime | None = None
    final_waking: datetime | None = None
    midpoint: datetime | None = None
    total_sleep_minutes: float | None = None
    onset_latency_minutes: float | None = None
    waso_minutes: float | None = None
    awakenings: int | None = None
    efficiency_percent: float | None = None
    fragmentation_index: float | None = None


def sleep_span(
    start: int, end: int, epochs: Epochs, timeline: Timeline, onset_rule: str
) -> tuple[int, int] | None:
    """[onset, final waking) inside the rest period [start, end), if it holds any sleep."""
    asleep, forced = epochs.asleep[start:end], epochs.forced[start:end]
    if onset_rule == "immobile":
        restless = (epochs.mobile | ~epochs.known)[start:end]
        inside = _immobile_span(restless, timeline.epochs(_IMMOBILE_MINUTES))
        # A person's verdict outranks the rule.
        inside = (inside & ~forced) | (forced & asleep)
    else:
        inside = asleep
    found = np.flatnonzero(inside)
    return (start + int(found[0]), start + int(found[-1]) + 1) if len(found) else None


def _immobile_span(mobile: BoolArray, length: int) -> BoolArray:
    """Actiware's rule: from the first to the last stretch in which at most one epoch moves."""
    totals = np.concatenate(([0], np.cumsum(mobile)))

    def quiet_starts(width: int) -> list[int]:
        return np.flatnonzero(totals[width:] - totals[:-width] <= 1).tolist()

    inside = np.zeros(len(mobile), dtype=bool)
    if ends := quiet_starts(length + 1):
        inside[quiet_starts(length)[0] : ends[-1] + length] = True
    return inside


def sleep_figures(
    start: int, end: int, span: tuple[int, int] | None, epochs: Epochs, timeline: Timeline
) -> SleepFigures:
    """The figures of the rest period [start, end). `span` is what `sleep_span` gave for it."""
    in_bed = timeline.minutes(end - start)
    if not epochs.known[start:end].any():
        return SleepFigures(in_bed)
    if span is None:
        return SleepFigures(in_bed, total_sleep_minutes=0.0, efficiency_percent=0.0)
    onset, waking = span
    known, asleep = epochs.known[onset:waking], epochs.asleep[onset:waking]
    awake = known & ~asleep
    return SleepFigures(
        time_in_bed_minutes=in_bed,
        sleep_onset=timeline.time(onset),
        final_waking=timeline.time(waking),
        midpoint=timeline.time((onset + waking) / 2).replace(microsecond=0),
        total_sleep_minutes=timeline.minutes(asleep.sum()),
        onset_latency_minutes=timeline.minutes(onset - start),
        waso_minutes=timeline.minutes(awake.sum()),
        awakenings=len(runs(awake)),
        efficiency_percent=round(100 * int(asleep.sum()) / (end - start), 4),
        fragmentation_index=_fragmentation(epochs.mobile[onset:waking], known, timeline),
    )


def _fragmentation(mobile: BoolArray, known: BoolArray, timeline: Timeline) -> float | None:
    """Actiware's: % of time mobile + % of immobile bouts that last exactly one minute."""
    bouts = [timeline.minutes(end - start) for start, end in runs(known & ~mobile)]
    if not bouts or 60 % timeline.epoch_seconds:
        return None
    return round(100 * (float(mobile[known].mean()) + bouts.count(1.0) / len(bouts)), 2)
