"""Outline the long rests, join broken nights, sharpen each boundary, then look for naps."""

import numpy as np

from scoring.engines.auto import naps
from scoring.engines.auto.joining import (
    LONGEST_AWAKENING_MINUTES,
    join_broken_sleep,
    outline_nights,
)
from scoring.engines.auto.movement import Movement
from scoring.engines.auto.outline import Span
from scoring.engines.auto.sharpening import Outlined, sharpen
from scoring.engines.base import Parameter, RestEngine, RestResult
from scoring.engines.model import Model
from scoring.engines.shipped import load_shipped_model
from scoring.errors import TooLittleData
from scoring.numerics.arrays import BoolArray, mask_of
from scoring.recording import Recording

_LEAST_WORN_MINUTES = 120
_LEAST_MOVING_MINUTES = 5


def run(
    recording: Recording,
    worn: BoolArray,
    model: Model | None = None,
    *,
    shortest_nap_minutes: int = 20,
    longest_awakening_minutes: int = LONGEST_AWAKENING_MINUTES,
) -> RestResult:
    model = model or load_shipped_model("auto")
    movement = _movement(recording, worn)
    outlined = outline_nights(
        recording, movement, model.arrays["outline"], longest_awakening_minutes
    )
    spans, probability = sharpen(outlined, outlined.nights, model)
    chances = _nap_chances(outlined, spans, model)
    sleeps = [span for span, chance in chances.items() if chance >= 0.5]
    nights = join_broken_sleep(outlined, spans, sleeps, longest_awakening_minutes)
    if nights != outlined.nights:
        spans, probability = sharpen(outlined, nights, model)
        chances = _nap_chances(outlined, spans, model)
    for (start, end), chance in chances.items():
        if end - start >= shortest_nap_minutes - naps.EDGE_MINUTES:
            probability[start:end] = np.maximum(probability[start:end], chance)
            if chance >= 0.5:
                spans.append((start, end))
    rest = mask_of((_worn_part(span, movement.worn) for span in spans), len(worn))
    return RestResult(rest, {"rest_probability": np.where(movement.worn, probability, np.nan)})


def _movement(recording: Recording, worn: BoolArray) -> Movement:
    worn = worn & np.isfinite(recording.activity)
    if worn.sum() < _LEAST_WORN_MINUTES:
        raise TooLittleData(
            f"The device was worn for {worn.sum()} minutes, and finding rest takes at least "
            f"{_LEAST_WORN_MINUTES}."
        )
    movement = Movement.of(recording.keenest_counts, worn)
    if np.nansum(movement.moving) < _LEAST_MOVING_MINUTES:
        raise TooLittleData("The activity hardly changes, so rest cannot be told from waking.")
    return movement


def _nap_chances(outlined: Outlined, nights: list[Span], model: Model) -> dict[Span, float]:
    """For each quiet spell outside the nights, the probability that it is sleep."""
    movement, temperature_c = outlined.movement, outlined.recording.temperature_c
    spells, habit = naps.quiet_spells(movement, nights)
    return {
        span: naps.nap_probability(span, movement, habit, temperature_c, model)
        for span in spells
        if naps.warms_like_sleep(temperature_c, span, outlined.rest)
    }


def _worn_part(span: Span, worn: BoolArray) -> Span:
    inside = span[0] + np.flatnonzero(worn[span[0] : span[1]])
    return (int(inside[0]), int(inside[-1]) + 1) if len(inside) else (0, 0)


ENGINE = RestEngine(
    name="auto",
    title="Automatic",
    source=(
        "Sleepweb; trained on the MeLiDos diaries (Guidolin, Zauner and Spitschan 2025) and on "
        "the marker presses of patients with insomnia and their partners (Angelova et al. 2021)"
    ),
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
