"""The long rests, roughly: a logistic regression on movement at several scales, then graph cut."""

from itertools import product

import numpy as np

from scoring.engines.auto.movement import Habit, Movement
from scoring.numerics.arrays import BoolArray, FloatArray, window_sum
from scoring.numerics.graph_cut import segment
from scoring.numerics.levels import window_mean

Span = tuple[int, int]

_WINDOW_MINUTES = (5, 15, 45)
_SUREST_LOG_ODDS = 3.0
_UNWORN_LOG_ODDS = -0.5
_SWITCH_COST = 30.0
_MOST_MOVING_AT_FIRST = 0.35
_AWAKE_PER_MINUTE_OF_REST = 1.5
_LONGEST_JOINED_MINUTES = 15 * 60


def window_features(movement: Movement) -> FloatArray:
    """A row per minute: the mean of each kind of movement over the windows before and after it."""
    reaches = [reach for minutes in _WINDOW_MINUTES for reach in ((minutes, 0), (0, minutes))]
    counts = {reach: window_sum(movement.worn, *reach).clip(1) for reach in reaches}
    kinds = map(np.nan_to_num, (movement.rank, movement.moving, movement.lone))
    columns = np.empty((3 * len(reaches), len(movement.worn)))
    for row, (values, reach) in enumerate(product(kinds, reaches)):
        columns[row] = window_sum(values, *reach) / counts[reach]
    return columns.T


def habit_features(habit: Habit) -> FloatArray:
    """The inputs that are the same for every minute of a recording."""
    return np.array([habit.moving_at_rest, habit.moving_when_up, 1.0])


def outline_rest(movement: Movement, weights: FloatArray) -> tuple[BoolArray, Habit]:
    """Rest and the habit. Each is estimated from the other."""
    rest, habit, _ = outline_with_odds(movement, weights)
    return rest, habit


def outline_with_odds(
    movement: Movement, weights: FloatArray
) -> tuple[BoolArray, Habit, FloatArray]:
    """As `outline_rest`, with each minute's log odds of rest."""
    inputs = window_features(movement)
    local, shared = np.split(weights, [inputs.shape[1]])
    by_movement = inputs @ local
    quietest = np.percentile(window_mean(movement.moving, 60, 60)[movement.worn], 10)
    habit = Habit(
        moving_at_rest=float(np.clip(quietest, Habit.moving_at_rest, _MOST_MOVING_AT_FIRST))
    )
    for _ in range(3):
        log_odds = by_movement + habit_features(habit) @ shared
        rest = segment_rest(log_odds, movement.worn)
        habit = Habit.of(movement, rest)
    return rest, habit, log_odds


def segment_rest(log_odds: FloatArray, worn: BoolArray) -> BoolArray:
    evidence = log_odds.clip(-_SUREST_LOG_ODDS, _SUREST_LOG_ODDS)
    return segment(np.where(worn, evidence, _UNWORN_LOG_ODDS), _SWITCH_COST) & worn


def join_pieces(pieces: list[Span], longest_awakening: int) -> list[list[Span]]:
    """The pieces of each night. The shorter a piece, the nearer it must lie to belong."""
    nights = [[piece] for piece in pieces]

    def belong(early: list[Span], late: list[Span]) -> bool:
        shorter = min(sum(end - start for start, end in side) for side in (early, late))
        allowed = min(longest_awakening, _AWAKE_PER_MINUTE_OF_REST * shorter)
        gap, whole = late[0][0] - early[-1][1], late[-1][1] - early[0][0]
        return gap <= allowed and (whole <= _LONGEST_JOINED_MINUTES or gap <= 30)

    while gaps := [
        (nights[i + 1][0][0] - nights[i][-1][1], i)
        for i in range(len(nights) - 1)
        if belong(nights[i], nights[i + 1])
    ]:
        _, i = min(gaps)
        nights[i : i + 2] = [nights[i] + nights[i + 1]]
    return nights
