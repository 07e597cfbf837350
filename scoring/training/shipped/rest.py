"""Fit `auto` to weeks of actigraphy, with diaries or with marker presses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import pairwise

import numpy as np

from scoring import wear
from scoring.engines.auto import boundaries, joining, outline
from scoring.engines.auto.movement import Habit, Movement
from scoring.engines.auto.outline import Span
from scoring.engines.model import Model
from scoring.numerics.archive import Arrays
from scoring.numerics.arrays import BoolArray, FloatArray, IntArray, mask_of, runs
from scoring.recording import Recording
from scoring.training.shipped import naps
from scoring.training.shipped.network import Single, fit_network
from scoring.training.shipped.regression import Examples, tuned_weights
from scoring.training.shipped.sources import INSOMNIA, MELIDOS, Table

_START = datetime(2000, 1, 1)  # the clock is no input
_EVERY_MINUTES = 15  # neighbouring minutes say much the same
_CANDIDATE_EVERY_MINUTES = 5
_ENTRY_SPREAD_MINUTES = 6
_BURST_MINUTES = 10  # presses this close together are one
_PRESSED_NIGHT_MINUTES = (240, 720)
_MOST_MOVING_IN_BED = 0.5
_UP_AROUND_MINUTES, _UNSURE_MINUTES = 360, 15
_DEAD_BAND_SHARE = 0.35  # of waking minutes, as on ActiGraph's first axis

Cases = tuple[Single, Single]  # candidates, and their nearness to what the patient stated


@dataclass(frozen=True, eq=False)
class Example:
    """One subject's week as one kind of device would have recorded it."""

    activity: FloatArray
    movement: Movement
    asleep: BoolArray  # or between two presses
    judged: BoolArray
    light_lux: FloatArray | None = None
    temperature_c: FloatArray | None = None
    presses: IntArray | None = None  # where there is no diary


@dataclass(frozen=True, eq=False)
class Subject:
    weeks: list[Example]
    spells: list[naps.Spells] = field(default_factory=list)
    source: str = MELIDOS


def make_examples(week: Table) -> Subject:
    """From a week of MeLiDos, whose diary gives the onset and the end of sleep."""
    asleep = week["sleep"] == 1
    judged = np.isfinite(week["sleep"]) & (week["still_90min"] == 0)
    plain = Recording(_START, 60, week["pim"])
    full = replace(plain, temperature_c=week["temp_c"], light_lux=week["light_lux"])
    crossings = replace(plain, activity=week["zcm"], light_lux=week["light_lux"])
    removed, up = naps.find_removals(full, asleep), judged & (week["in_bed"] == 0)
    random = np.random.default_rng(0)
    twitches = (random.random(len(plain)) < 0.15) * random.lognormal(4.5, 1.0, len(plain))
    keener = replace(full, activity=plain.activity + twitches * ~removed, light_lux=None)
    weeks = [_example(r, wear.worn(r), asleep, judged) for r in (plain, crossings, full, keener)]
    duller = _with_dead_band(plain, up & ~removed)
    weeks.append(_example(duller, weeks[0].movement.worn, asleep, judged))
    # Only real measures without a thermometer show what a removal looks like.
    spells = [
        naps.collect_spells(example.activity, example.movement.worn, asleep, up, removed)
        for example in weeks[:2]
    ]
    return Subject(weeks, spells)


def make_pressed_examples(week: Table) -> Subject:
    """From a week of the insomnia set, whose marker presses give the ends of time in bed."""
    off_wrist = week["device_off_wrist"] == 1
    full = Recording(_START, 60, week["activity"], light_lux=week["light"], off_wrist=off_wrist)
    pressed = np.flatnonzero(week["marker"] == 1)
    presses = pressed[np.diff(pressed, prepend=-_BURST_MINUTES - 1) > _BURST_MINUTES]
    worn, length = wear.worn(full), len(full)
    nights = _pressed_nights(presses, Movement.of(full.activity, worn))
    if not nights:
        return Subject([], source=INSOMNIA)
    in_bed = mask_of(nights, length)
    around = ((a - _UP_AROUND_MINUTES, b + _UP_AROUND_MINUTES) for a, b in nights)
    unsure = ((at - _UNSURE_MINUTES, at + _UNSURE_MINUTES) for night in nights for at in night)
    judged = mask_of(around, length) & ~mask_of(unsure, length)
    plain = replace(full, light_lux=None)
    # Each made device has a light sensor for about half of the subjects.
    one, other = (full, plain) if len(presses) % 2 else (plain, full)
    duller = _with_dead_band(one, judged & worn & ~in_bed)
    coarser = _in_longer_epochs(other, 300 if len(nights) % 2 else 120)
    weeks = [_example(r, worn, in_bed, judged) for r in (full, plain, duller, coarser)]
    return Subject([replace(example, presses=presses) for example in weeks], source=INSOMNIA)


def fit(subjects: Sequence[Subject]) -> Model:
    """Every weight and threshold, from these subjects alone."""
    subjects = [subject for subject in subjects if subject.weeks]
    weights = tuned_weights([_outline_examples(subject.weeks) for subject in subjects])
    random = np.random.default_rng(0)
    cases = [
        case
        for subject in subjects
        for week in subject.weeks
        for case in _boundary_cases(week, weights, random)
    ]
    inputs, nearness = (np.array(part) for part in zip(*cases, strict=True))
    arrays: Arrays = {"outline": weights, "network": fit_network(inputs, nearness).to_array()}
    arrays["naps"], nap_from = naps.fit([subject.spells for subject in subjects if subject.spells])
    sources = "; ".join(dict.fromkeys(subject.source for subject in subjects))
    facts = {"nap_from": nap_from, "trained_on": sources, "subjects": len(subjects)}
    return Model("auto", arrays, facts)


def _example(
    recording: Recording, worn: BoolArray, asleep: BoolArray, judged: BoolArray
) -> Example:
    activity, channels = recording.activity, (recording.light_lux, recording.temperature_c)
    worn = worn & np.isfinite(activity)
    return Example(activity, Movement.of(activity, worn), asleep, judged & worn, *channels)


def _with_dead_band(recording: Recording, up: BoolArray) -> Recording:
    """The same movements as a sensor would count them that reads zero in quiet waking."""
    least = np.nanquantile(recording.activity[up], _DEAD_BAND_SHARE)
    return replace(recording, activity=np.round((recording.activity - least).clip(0) ** 1.1))


def _in_longer_epochs(recording: Recording, epoch_seconds: int) -> Recording:
    """The same minutes, with the counts shared out evenly over each longer epoch."""
    blurred = recording.resampled(epoch_seconds).resampled(60).activity
    activity = np.pad(blurred, (0, len(recording) - len(blurred)), constant_values=np.nan)
    return replace(recording, activity=activity)


def _pressed_nights(presses: IntArray, movement: Movement) -> list[Span]:
    shortest, longest = _PRESSED_NIGHT_MINUTES
    return [
        (start, end)
        for start, end in pairwise(presses.tolist())
        if shortest <= end - start <= longest
        and (movement.moving[start:end] != 0).mean() <= _MOST_MOVING_IN_BED
    ]


def _outline_examples(weeks: Sequence[Example]) -> Examples:
    rows, labels = [], []
    for number, week in enumerate(weeks):
        minutes = np.flatnonzero(week.judged)[3 * number :: _EVERY_MINUTES]
        habit = Habit.of(week.movement, week.asleep, up=week.judged & ~week.asleep)
        context = outline.habit_features(habit)[:-1]
        local = outline.window_features(week.movement)[minutes]
        rows.append(np.column_stack((local, np.tile(context, (len(minutes), 1)))))
        labels.append(week.asleep[minutes])
    return np.concatenate(rows), np.concatenate(labels)


def _boundary_cases(
    week: Example, weights: FloatArray, random: np.random.Generator
) -> Iterator[Cases]:
    """For each outlined boundary near an entry: some candidates, and their nearness to it."""
    recording = Recording(
        _START, 60, week.activity, light_lux=week.light_lux, temperature_c=week.temperature_c
    )
    outlined = joining.outline_nights(recording, week.movement, weights)
    sleeps = [(a, b) for a, b in runs(week.asleep) if week.judged[a:b].mean() >= 0.8]
    of_sleep, step = week.presses is None, _CANDIDATE_EVERY_MINUTES
    for pieces in outlined.nights:
        night = pieces[0][0], pieces[-1][1]
        for side, inward in enumerate((1, -1)):
            entries = [sleep[side] for sleep in sleeps] if week.presses is None else week.presses
            shifts = inward * (np.array(entries) - night[side])
            shifts = shifts[np.abs(shifts) < boundaries.REACH_MINUTES]
            if len(shifts) == 1:
                some = np.arange(0, len(boundaries.SHIFTS) - step, step) + random.integers(step)
                distance = (boundaries.SHIFTS[some] - shifts[0]) / _ENTRY_SPREAD_MINUTES
                nearness = np.exp(-(distance**2) / 2) / (_ENTRY_SPREAD_MINUTES * np.sqrt(2 * np.pi))
                inputs = outlined.network_inputs(night, inward, of_sleep)[some]
                yield inputs.astype(np.float32), nearness.astype(np.float32)
