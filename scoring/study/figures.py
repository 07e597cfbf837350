"""The statistics of one rest period. `scoring.metrics.catalogue` defines each."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from scoring.numerics.arrays import BoolArray, mask_of, runs
from scoring.protocols.rules import DEFAULT_RULES, Rules
from scoring.timeline import Timeline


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
    start: int,
    end: int,
    epochs: Epochs,
    timeline: Timeline,
    onset_rule: str,
    rules: Rules = DEFAULT_RULES,
) -> tuple[int, int] | None:
    """[onset, final waking) inside the rest period [start, end), if it holds any sleep.

    `rules` give the lengths of the stretches that "immobile" and "lasting_sleep" look for.
    """
    asleep, forced = epochs.asleep[start:end], epochs.forced[start:end]
    lengths = [max(timeline.epochs(m), 1) for m in (rules.onset_minutes, rules.waking_minutes)]
    inside = asleep
    if onset_rule == "immobile":
        inside = _immobile_span((epochs.mobile | ~epochs.known)[start:end], *lengths)
    elif onset_rule == "lasting_sleep":
        inside = _lasting_span(asleep, *lengths)
    # A person's verdict outranks the rule.
    found = np.flatnonzero((inside & ~forced) | (forced & asleep))
    return (start + int(found[0]), start + int(found[-1]) + 1) if len(found) else None


def _immobile_span(mobile: BoolArray, at_onset: int, at_waking: int) -> BoolArray:
    """Actiware's rule: from the first to the last stretch in which at most one epoch moves."""
    totals = np.concatenate(([0], np.cumsum(mobile)))

    def quiet_starts(width: int) -> list[int]:
        return np.flatnonzero(totals[width:] - totals[:-width] <= 1).tolist()

    firsts, lasts = quiet_starts(at_onset), quiet_starts(at_waking + 1)
    return mask_of([(firsts[0], lasts[-1] + at_waking)] if firsts and lasts else [], len(mobile))


def _lasting_span(asleep: BoolArray, at_onset: int, at_waking: int) -> BoolArray:
    """From the start of the first long enough run of sleep to the end of the last."""
    spans = runs(asleep)
    firsts = [a for a, b in spans if b - a >= at_onset]
    lasts = [b for a, b in spans if b - a >= at_waking]
    return mask_of([(firsts[0], lasts[-1])] if firsts and lasts else [], len(asleep))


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
