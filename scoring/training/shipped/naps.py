"""Fit the nap model of `auto`. Stretches of night sleep, pasted into the day, stand for naps."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scoring import wear
from scoring.engines.auto import naps
from scoring.engines.auto.movement import Movement
from scoring.engines.auto.outline import Span
from scoring.numerics.arrays import BoolArray, FloatArray, IntArray, mask_of, runs, window_sum
from scoring.recording import Recording
from scoring.training.shipped.regression import Examples, tuned_weights

NAP, REMOVAL, SITTING = range(3)
_NAP_MINUTES = (20, 30, 45, 60, 90, 120)
_SHORTEST_SPELL_MINUTES = 15
_SPLICINGS = 6
_MARGIN_MINUTES = 60
_NAPS_KEPT = 0.93  # keeping more lets in false naps much faster than true ones


@dataclass(frozen=True, eq=False)
class Spells:
    inputs: FloatArray
    kinds: IntArray


def find_removals(recording: Recording, asleep: BoolArray) -> BoolArray:
    """Time off the wrist by the thermometer, however short."""
    worn = wear.worn(recording)
    spans, _ = naps.quiet_spells(Movement.of(recording.activity, worn), runs(asleep))
    cooling = [(a, b) for a, b in spans if naps.is_cooling(recording.temperature_c, (a, b))]
    return ~worn | mask_of(cooling, len(worn))


def collect_spells(
    activity: FloatArray,
    worn: BoolArray,
    asleep: BoolArray,
    up: BoolArray,
    removed: BoolArray,
) -> Spells:
    """One week's own quiet spells while the diary says `up`, and those of spliced naps.

    Some of the sitting is real naps, which the diary did not ask about.
    """
    nights, random = runs(asleep), np.random.default_rng(0)
    found = [
        (row, REMOVAL if removed[a:b].mean() > 0.5 else SITTING)
        for (a, b), row in _described(activity, worn, nights)
        if up[a:b].mean() > 0.5
    ]
    for _ in range(_SPLICINGS):
        with_naps, pasted = splice_naps(
            activity, asleep & worn, up & ~removed, _NAP_MINUTES, random
        )
        found += [
            (row, NAP)
            for (a, b), row in _described(with_naps, worn, nights)
            if any(min(b, end) - max(a, start) >= (end - start) / 2 for start, end in pasted)
        ]
    rows, kinds = zip(*found, strict=True)
    return Spells(np.array(rows), np.array(kinds))


def splice_naps(
    activity: FloatArray,
    asleep: BoolArray,
    up: BoolArray,
    lengths: Sequence[int],
    random: np.random.Generator,
) -> tuple[FloatArray, list[Span]]:
    """The activity with a random stretch of sleep at a random waking time of each day."""
    activity, pasted = activity.copy(), []
    for day in range(0, len(activity), 1440):
        minutes = int(random.choice(lengths))
        sources = np.flatnonzero(window_sum(asleep, 15, minutes + 14) == minutes + 30)
        room = window_sum(up, _MARGIN_MINUTES, minutes + _MARGIN_MINUTES - 1)[day : day + 1260]
        places = day + np.flatnonzero(room == minutes + 2 * _MARGIN_MINUTES)
        if len(sources) and len(places):
            source, at = random.choice(sources), int(random.choice(places))
            activity[at : at + minutes] = activity[source : source + minutes]
            pasted.append((at, at + minutes))
    return activity, pasted


def fit(subjects: Sequence[Sequence[Spells]]) -> tuple[FloatArray, float]:
    """The weights against each rival, and the least log odds of a nap."""
    inputs = [np.concatenate([week.inputs for week in weeks]) for weeks in subjects]
    kinds = [np.concatenate([week.kinds for week in weeks]) for weeks in subjects]

    def against(rival: int) -> list[Examples]:
        kept = [np.isin(kind, (NAP, rival)) for kind in kinds]
        return [(x[k], kind[k] == NAP) for x, kind, k in zip(inputs, kinds, kept, strict=True)]

    weights = np.array([tuned_weights(against(rival)) for rival in (REMOVAL, SITTING)])
    likeness = naps.sleep_log_odds(np.concatenate(inputs)[np.concatenate(kinds) == NAP], weights)
    return weights, round(float(np.quantile(likeness, 1 - _NAPS_KEPT)), 3)


def _described(
    activity: FloatArray, worn: BoolArray, nights: list[Span]
) -> list[tuple[Span, FloatArray]]:
    movement = Movement.of(activity, worn)
    spans, habit = naps.quiet_spells(movement, nights)
    long_enough = [(a, b) for a, b in spans if b - a >= _SHORTEST_SPELL_MINUTES]
    return [(span, naps.spell_features(movement, habit, span)) for span in long_enough]
