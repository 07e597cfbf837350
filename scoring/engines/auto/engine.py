"""Outline the long rests, join broken nights, sharpen each boundary, then look for naps."""

import numpy as np

from scoring.engines.auto import boundaries, naps, outline
from scoring.engines.auto.movement import Habit, Movement
from scoring.engines.auto.outline import Span
from scoring.engines.base import Parameter, RestEngine, RestResult
from scoring.engines.model import Model
from scoring.engines.shipped import load_shipped_model
from scoring.errors import TooLittleData
from scoring.numerics.arrays import BoolArray, FloatArray, mask_of, runs
from scoring.recording import Recording

LONGEST_AWAKENING_MINUTES = 150
_LEAST_WORN_MINUTES = 120
_LEAST_MOVING_MINUTES = 5
_SHORTEST_NIGHT_MINUTES = 150
_SURELY_A_NIGHT_MINUTES = 240  # whether so long a stillness is worn is for wear detection to say
_SETTLING_MINUTES = 5  # the model places sleep, and rest lasts a little longer at each end


def run(
    recording: Recording,
    worn: BoolArray,
    model: Model | None = None,
    *,
    shortest_nap_minutes: int = 20,
    longest_awakening_minutes: int = LONGEST_AWAKENING_MINUTES,
) -> RestResult:
    model = model or load_shipped_model("auto")
    weights = model.arrays
    movement = _movement(recording, worn)
    rough, habit = outline.outline_rest(movement, weights["outline"])
    nights = nights_of(rough, movement, habit, longest_awakening_minutes)
    evidence = boundaries.stack_evidence(movement, habit)
    spans, probability = _sharpened(nights, evidence, weights["start"], weights["end"])
    spells, habit = naps.quiet_spells(movement, spans)
    for start, end in spells:
        if end - start >= shortest_nap_minutes - naps.EDGE_MINUTES:
            chance = naps.nap_probability(
                (start, end), movement, habit, recording.temperature_c, model
            )
            probability[start:end] = np.maximum(probability[start:end], chance)
            if chance >= 0.5:
                spans.append((start, end))
    rest = mask_of((_worn_part(span, movement.worn) for span in spans), len(worn))
    return RestResult(rest, {"rest_probability": np.where(movement.worn, probability, np.nan)})


def nights_of(
    rough: BoolArray, movement: Movement, habit: Habit, longest_awakening: int
) -> list[list[Span]]:
    """The pieces of each long rest."""
    # The outline shrinks a rest that lies between busy hours, and so widens an awakening.
    wide = runs(rough | naps.quiet_minutes(movement, habit, movement.worn))
    outlined = {
        (start, end): (start + int(inside[0]), start + int(inside[-1]) + 1)
        for start, end in wide
        if len(inside := np.flatnonzero(rough[start:end]))
        and (
            end - start >= _SURELY_A_NIGHT_MINUTES or naps.shows_life(movement, habit, (start, end))
        )
    }
    return [
        [outlined[piece] for piece in night]
        for night in outline.join_pieces(list(outlined), longest_awakening)
        if sum(end - start for start, end in night) >= _SHORTEST_NIGHT_MINUTES
    ]


def _movement(recording: Recording, worn: BoolArray) -> Movement:
    worn = worn & np.isfinite(recording.activity)
    if worn.sum() < _LEAST_WORN_MINUTES:
        raise TooLittleData(
            f"The device was worn for {worn.sum()} minutes, and finding rest takes at least "
            f"{_LEAST_WORN_MINUTES}."
        )
    movement = Movement.of(recording.activity, worn)
    if np.nansum(movement.moving) < _LEAST_MOVING_MINUTES:
        raise TooLittleData("The activity hardly changes, so rest cannot be told from waking.")
    return movement


def _sharpened(
    nights: list[list[Span]], evidence: FloatArray, for_start: FloatArray, for_end: FloatArray
) -> tuple[list[Span], FloatArray]:
    """Each night's span, and for each minute the probability that it lies inside one."""
    length = evidence.shape[1] - 2
    spans, rises = [], np.zeros(length + 1)
    for index, pieces in enumerate(nights):
        start, end = pieces[0][0], pieces[-1][1]
        before = (start - nights[index - 1][-1][1] - 1) // 2 if index else start
        after = (
            (nights[index + 1][0][0] - end - 1) // 2 if index + 1 < len(nights) else length - end
        )
        placed = []
        for boundary, inward, weights, room, (first, last) in (
            (start, 1, for_start, before, pieces[0]),
            (end, -1, for_end, after, pieces[-1]),
        ):
            scores = boundaries.candidate_features(evidence, boundary, inward) @ weights
            # A rest that runs into the edge of the recording was cut there, not begun or ended.
            most_inward = 0 if boundary in (0, length) else (last - first - 1) // 2
            chances = boundaries.shift_probabilities(scores, room, most_inward)
            shift = max(boundaries.best_shift(chances) - _SETTLING_MINUTES, -room)
            placed.append(boundary + inward * shift)
            np.add.at(
                rises, (boundary + inward * boundaries.SHIFTS).clip(0, length), inward * chances
            )
        spans.append((placed[0], placed[1]))
    return spans, rises.cumsum()[:-1].clip(0, 1)


def _worn_part(span: Span, worn: BoolArray) -> Span:
    inside = span[0] + np.flatnonzero(worn[span[0] : span[1]])
    return (int(inside[0]), int(inside[-1]) + 1) if len(inside) else (0, 0)


ENGINE = RestEngine(
    name="auto",
    title="Automatic",
    source="Sleepweb; trained on the MeLiDos diaries (Guidolin, Zauner and Spitschan 2025)",
    parameters=(
        Parameter("shortest_nap_minutes", "Shortest nap", 20, "min", 10, 150),
        Parameter(
            "longest_awakening_minutes",
            "Longest awakening within a night",
            LONGEST_AWAKENING_MINUTES,
            "min",
            0,
            360,
            help="Rests that lie further apart are separate periods.",
        ),
    ),
    model="optional",
    run=run,
    stated_periods=True,
    uses_patient_inputs=True,
)
