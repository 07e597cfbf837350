"""Short rests. The diaries hold no naps to learn from, so a nap is what looks like the nights."""

import numpy as np

from scoring.arrays import BoolArray, FloatArray, runs
from scoring.engines.auto.movement import Habit, Movement
from scoring.engines.auto.outline import Span
from scoring.engines.graph_cut import segment

_SWITCH_COST = 7.0
_MOVEMENT_WEIGHT = 1.5
_STILLNESS_IN_USUAL_GAPS = 2.0
_ALWAYS_POSSIBLE_STILL_MINUTES = 33
_COOLING_C = 1.0
_EDGE_MINUTES = 3


def quiet_spells(movement: Movement, habit: Habit, free: BoolArray) -> list[Span]:
    """Stretches of the free minutes in which stillness is as common as in this person's sleep."""
    at_rest, when_up = habit.moving_at_rest, habit.moving_when_up
    for_stillness = min(np.log((1 - at_rest) / (1 - when_up)), 2.0)
    for_movement = _MOVEMENT_WEIGHT * np.log(at_rest / when_up)
    evidence = np.where(movement.moving == 1, for_movement, for_stillness)
    return runs(segment(np.where(free & movement.worn, evidence, -np.inf), _SWITCH_COST))


def shows_life(movement: Movement, habit: Habit, span: Span) -> bool:
    """A sleeper turns over now and then; a watch on a shelf does not."""
    start, end = span
    turns = np.nansum(movement.turn[start + _EDGE_MINUTES : end - _EDGE_MINUTES])
    longest = max(_STILLNESS_IN_USUAL_GAPS / habit.turns_per_minute, _ALWAYS_POSSIBLE_STILL_MINUTES)
    return bool((end - start) / (turns + 1) <= longest)


def cools(temperature_c: FloatArray | None, span: Span) -> bool:
    """A wrist warms as its owner falls asleep; a watch that is taken off cools."""
    if temperature_c is None:
        return False
    return bool(temperature_c[span[0]] - temperature_c[span[1] - 1] > _COOLING_C)
