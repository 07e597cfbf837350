"""Let a marker press, the diary or lights-off set a boundary that the movement agrees with.

After the protocol of Patel et al. (2015): inputs rank as marker, diary, light, and one is trusted
if it agrees within 15 minutes, or failing that within 30. Departure: light is asked only after
the patient's own inputs have had both chances, because a sleeve or a duvet also makes it dark.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from itertools import combinations
from typing import NamedTuple

import numpy as np

from scoring.boundaries.diary import DiaryMark
from scoring.boundaries.periods import Period
from scoring.numerics.arrays import IntArray, runs, window_sum
from scoring.recording import Recording

TOLERANCES_MINUTES = (15, 30)
LONGEST_LYING_AWAKE_MINUTES = 120
LYING_SHARE = 0.35  # of the mean activity outside rest periods
DARK_LUX = 1.0
LIGHT_INWARD_MINUTES = 10
LIT_BEFORE_MINUTES = 5
DARK_FOR_MINUTES = 15
# Diary marks that can open and close a period, the better one first.
OPENING = ("trying", "bed")
CLOSING = ("up", "woke")


class Cue(NamedTuple):
    """The epochs at which one kind of input says that rest began or ended."""

    source: str
    epochs: IntArray


def anchor_boundaries(
    periods: list[Period], recording: Recording, start: datetime, diary: Sequence[DiaryMark]
) -> list[Period]:
    """The periods, sorted and apart, with each boundary at the best input that agrees with it."""
    periods = sorted(periods, key=lambda period: period.start)
    presses = [] if recording.marker is None else [first for first, _ in runs(recording.marker)]
    marker = Cue("marker", np.array(presses, dtype=np.int64))
    lights_off, lights_on = light_changes(recording)

    def noted(types: Sequence[str]) -> list[Cue]:
        return [Cue("diary", diary_epochs(diary, [kind], recording, start)) for kind in types]

    opening = [marker, *noted(OPENING), Cue("light", lights_off)]
    closing = [marker, *noted(CLOSING), Cue("light", lights_on)]
    nap_opening = [marker, *noted(("nap", *OPENING))]
    lying_below = LYING_SHARE * _waking_level(periods, recording)
    result: list[Period] = []
    for index, period in enumerate(periods):
        earliest = result[-1].end + 1 if result else 0
        latest = periods[index + 1].start - 1 if index + 1 < len(periods) else len(recording)
        third = (period.end - period.start) // 3
        cues = _between(opening if period.main else nap_opening, earliest, period.start + third)
        if found := _agreeing(cues, period.start, -1, recording, lying_below):
            period = replace(period, start_source=found[0], start=found[1])
        cues = _between(closing if period.main else closing[:-1], period.end - third, latest)
        if found := _agreeing(cues, period.end, 1, recording, lying_below):
            period = replace(period, end_source=found[0], end=found[1])
        result.append(period)
    return result


def light_changes(recording: Recording) -> tuple[IntArray, IntArray]:
    """The first dark epoch of each lasting darkness, and the first lit epoch after it."""
    none = np.zeros(0, dtype=np.int64)
    if recording.light_lux is None:
        return none, none
    per_minute = 60 / recording.epoch_seconds
    dark, lit = recording.light_lux < DARK_LUX, recording.light_lux >= DARK_LUX
    reach = max(round(LIT_BEFORE_MINUTES * per_minute), 1)
    lit_before = window_sum(lit, reach, -1) > reach / 2
    lit_after = window_sum(lit, 0, reach - 1) > reach / 2
    spells = [(a, b) for a, b in runs(dark) if b - a >= DARK_FOR_MINUTES * per_minute]
    off = [a for a, _ in spells if lit_before[a]]
    on = [b for _, b in spells if b < len(lit) and lit_after[b]]
    return np.array(off, dtype=np.int64), np.array(on, dtype=np.int64)


def diary_epochs(
    diary: Sequence[DiaryMark], types: Sequence[str], recording: Recording, start: datetime
) -> IntArray:
    """The epoch boundary nearest to each mark of these types. It may lie outside the recording."""
    # Timestamps, because subtracting two times of one zone would ignore a clock change.
    seconds = [mark.time.timestamp() - start.timestamp() for mark in diary if mark.type in types]
    return np.round(np.array(seconds) / recording.epoch_seconds).astype(np.int64)


def _between(cues: list[Cue], low: int, high: int) -> list[Cue]:
    kept = [Cue(source, epochs[(epochs >= low) & (epochs <= high)]) for source, epochs in cues]
    return [cue for cue in kept if len(cue.epochs)]


def _agreeing(
    cues: list[Cue], boundary: int, outward: int, recording: Recording, lying_below: float
) -> tuple[str, int] | None:
    per_minute = 60 / recording.epoch_seconds
    nearest = [(source, int(at[np.abs(at - boundary).argmin()])) for source, at in cues]

    def within(minutes: float, by_light: bool) -> list[tuple[str, int]]:
        return [
            (source, epoch)
            for source, epoch in nearest
            if (source == "light") == by_light and abs(epoch - boundary) <= minutes * per_minute
        ]

    def lay_awake_from(epoch: int) -> bool:
        between = recording.activity[min(epoch, boundary) : max(epoch, boundary)]
        near = 0 < (epoch - boundary) * outward <= LONGEST_LYING_AWAKE_MINUTES * per_minute
        return near and bool(between.mean() <= lying_below)

    # Movement finds sleep, not the long wait for it: two inputs that agree with each other count
    # further out, if the patient lay quietly in between.
    confirmed = [
        better
        for better, other in combinations(nearest, 2)
        if better[0] != other[0]
        and abs(better[1] - other[1]) <= TOLERANCES_MINUTES[0] * per_minute
        and lay_awake_from(better[1])
    ]
    stated = [found for minutes in TOLERANCES_MINUTES for found in within(minutes, False)]
    # Dawn, or a lamp left on, must not cut sleep off: light reaches less far inward.
    by_light = [
        (source, epoch)
        for source, epoch in within(TOLERANCES_MINUTES[-1], True)
        if (boundary - epoch) * outward <= LIGHT_INWARD_MINUTES * per_minute
    ]
    return next(iter(stated + confirmed + by_light), None)


def _waking_level(periods: list[Period], recording: Recording) -> float:
    awake = np.isfinite(recording.activity)
    for period in periods:
        awake[period.start : period.end] = False
    return float(recording.activity[awake].mean()) if awake.any() else 0.0
