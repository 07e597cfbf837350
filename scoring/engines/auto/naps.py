"""Short rests. The diaries hold no naps to learn from, so a nap is what looks like the nights."""

import numpy as np

from scoring.arrays import BoolArray, runs
from scoring.engines.auto.movement import Habit, Movement
from scoring.engines.auto.outline import Span
from scoring.engines.graph_cut import segment

_SWITCH_COST = 7.0
_MOVEMENT_WEIGHT = 1.5
_LONGEST_WITHOUT_TURNING_MINUTES = 60
_EDGE_MINUTES = 3


def quiet_spells(movement: Movement, habit: Habit, free: BoolArray) -> list[Span]:
    """Stretches of the free minutes in which stillness is as common as in this person's sleep."""
    at_rest, when_up = habit.moving_at_rest, habit.moving_when_up
    for_stillness = min(np.log((1 - at_rest) / (1 - when_up)), 2.0)
    for_movement = _MOVEMENT_WEIGHT * np.log(at_rest / when_up)
    evidence = np.where(movement.moving == 1, for_movement, for_stillness)
    return runs(segment(np.where(free & movement.worn, evidence, -np.inf), _SWITCH_COST))


def shows_life(movement: Movement, span: Span) -> bool:
    """A sleeper turns over now and then; a watch on a shelf does not."""
    start, end = span
    turns = len(runs(movement.turning[start + _EDGE_MINUTES : end - _EDGE_MINUTES]))
    return (end - start) / (turns + 1) <= _LONGEST_WITHOUT_TURNING_MINUTES
