"""González et al. (2014), on activity per minute in any units.

By default it departs from the poster in leaving flat stretches to wear detection, mirroring the
ends, sparing broken nights, giving the network log counts over shorter windows, and moving each
transition instead of relabelling by minute. docs/methods/engines/transitions.md lists the rest.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from scoring.engines.base import RestEngine, RestResult
from scoring.engines.transitions import prescoring, refinement
from scoring.engines.transitions.parameters import PARAMETERS
from scoring.numerics.arrays import BoolArray, FloatArray
from scoring.numerics.movement import compress_movement, relative_movement
from scoring.recording import Recording

Settings = Mapping[str, Any]

_LEAST_MINUTES = 180
_PART_OF_A_DAY = "The method expects whole days, and the device was worn for under 20 hours."
_NOT_REFINED = (
    "There was too little clear rest and waking to train the network, so the times of falling "
    "asleep and waking are not refined."
)


def run(recording: Recording, worn: BoolArray, **parameters: Any) -> RestResult:
    """Rest by a rank threshold, with each transition then moved by a network."""
    settings = ENGINE.resolve(parameters)
    if settings["flat_minutes"]:
        flat = settings["flat_counts"], settings["flat_minutes"]
        worn = worn & ~prescoring.flat_stretches(recording.activity, *flat)
    least_minutes = max(settings["median_minutes"], settings["closing_minutes"], _LEAST_MINUTES)
    movement = relative_movement(recording.activity, worn, least_minutes)
    usable = np.isfinite(movement)
    scored = prescoring.minutes_to_score(usable, settings["median_minutes"])
    estimate = _prescore(movement[scored], usable[[0, -1]], settings)
    notes = _limits(settings) + ([_PART_OF_A_DAY] if usable.sum() < 20 * 60 else [])
    if settings["refine"] and refinement.transitions_of(estimate).size:
        refined = _refine(movement[scored], estimate, settings)
        if refined is None:
            notes.append(_NOT_REFINED)
        else:
            estimate = refined
    rest = np.zeros(len(recording), dtype=bool)
    rest[scored] = estimate
    return RestResult(rest & usable, notes=tuple(notes))


def _prescore(movement: FloatArray, worn_at_ends: BoolArray, settings: Settings) -> BoolArray:
    pad_high = settings["pad_high"]
    quiet = prescoring.below_rank(
        movement, settings["median_minutes"], settings["percentile"], pad_high
    )
    quiet = prescoring.open_waking(quiet, settings["bridge_minutes"])
    open_ended = np.zeros(len(movement), dtype=bool)
    open_ended[[0, -1]] = worn_at_ends & (not pad_high)
    rest = prescoring.close_waking(quiet, settings["closing_minutes"], open_ended)
    return prescoring.open_waking(rest, settings["opening_minutes"])


def _refine(movement: FloatArray, rest: BoolArray, settings: Settings) -> BoolArray | None:
    log_odds = refinement.rest_log_odds(
        compress_movement(movement) if settings["log_counts"] else movement,
        rest,
        refinement.near_transitions(rest, settings["reach_minutes"]),
        refinement.near_transitions(rest, settings["margin_minutes"]),
        settings["window_minutes"],
        settings["hidden_units"],
        settings["seed"],
    )
    if log_odds is None:
        return None
    if settings["one_boundary"]:
        return refinement.move_transitions(rest, log_odds, settings["reach_minutes"])
    return np.where(np.isnan(log_odds), rest, log_odds >= 0)


def _limits(settings: Settings) -> list[str]:
    return [
        f"The rank threshold of {settings['percentile']:g}% assumes about "
        f"{settings['percentile'] * 0.24:.0f} hours of sleep a day.",
        f"Rest shorter than {settings['closing_minutes']} minutes is erased, so shorter naps are "
        "not found.",
    ]


ENGINE = RestEngine(
    name="transitions",
    title="Rank threshold with refined transitions",
    source="González et al. (2014), Automatic biorythms description from actigraphic data",
    parameters=PARAMETERS,
    run=run,
    always_runs=True,
)
