"""Short rests: quiet spells that look more like this person's sleep than like anything else.

A quiet spell by day is a nap, a watch on a shelf, or someone sitting still. One regression weighs
sleep against each rival. Diaries hold no naps, so it learns from nights spliced into days.
"""

import numpy as np

from scoring.engines.auto.movement import Habit, Movement
from scoring.engines.auto.outline import Span
from scoring.engines.model import Model
from scoring.numerics.arrays import BoolArray, FloatArray, mask_of, runs
from scoring.numerics.graph_cut import segment
from scoring.numerics.levels import log_odds, logistic

CLEARANCE_MINUTES = 30  # stillness nearer to a night than this is lying in bed awake
EDGE_MINUTES = 3  # a nap's first and last minutes may hold movement
_SWITCH_COST = 6.0
_MOVEMENT_WEIGHT = 1.5
_MIDDLING_RANKS = (0.12, 0.7)
_STILLNESS_IN_USUAL_GAPS = 2.0
_ALWAYS_POSSIBLE_STILL_MINUTES = 33
_COOLING_C = _WARMING_C = 1.0
_COOL_NIGHT_PERCENTILE = 20
_BELOW_NIGHT_C, _BELOW_NIGHT_IF_WARMING_C = 0.5, 2.0
_COOLEST_WRIST_C = 30.0


def quiet_spells(movement: Movement, nights: list[Span]) -> tuple[list[Span], Habit]:
    """Stretches apart from the nights in which stillness is as common as in this person's sleep.

    The habit leaves them out of waking, so that many naps do not make each less believable.
    """
    length = len(movement.worn)
    rest = mask_of(nights, length)
    near = mask_of(((a - CLEARANCE_MINUTES, b + CLEARANCE_MINUTES) for a, b in nights), length)
    quiet = quiet_minutes(movement, Habit.of(movement, rest), ~near)
    return runs(quiet), Habit.of(movement, rest, up=~rest & ~quiet)


def quiet_minutes(movement: Movement, habit: Habit, free: BoolArray) -> BoolArray:
    """Judged minute by minute, so the edges are sharp."""
    at_rest, when_up = habit.moving_at_rest, habit.moving_when_up
    for_stillness = min(np.log((1 - at_rest) / (1 - when_up)), 2.0)
    for_movement = _MOVEMENT_WEIGHT * np.log(at_rest / when_up)
    evidence = np.where(movement.moving == 1, for_movement, for_stillness)
    return segment(np.where(movement.worn & free, evidence, -np.inf), _SWITCH_COST)


def nap_probability(
    span: Span, movement: Movement, habit: Habit, temperature_c: FloatArray | None, model: Model
) -> float:
    """From 0 to 1. A quiet spell is a nap from one half."""
    if is_cooling(temperature_c, span) or not shows_life(movement, habit, span):
        return 0.0
    row, warm = spell_features(movement, habit, span), _stays_warm(temperature_c, span)
    return float(
        logistic(sleep_log_odds(row, model.arrays["naps"], warm) - model.facts["nap_from"])
    )


def spell_features(movement: Movement, habit: Habit, span: Span) -> FloatArray:
    """How the spell's movements compare with those of the nights, and how it begins and ends."""
    start, end = span
    minutes, moving, rank = end - start, movement.moving[start:end] == 1, movement.rank[start:end]
    turns = movement.turn[start + 2 : end - 2].sum()
    usual_moving, usual_turns = minutes * habit.moving_at_rest, minutes * habit.turns_per_minute
    low, high = _MIDDLING_RANKS
    edges = (
        movement.rank[max(start - EDGE_MINUTES, 0) : start],
        movement.rank[end : end + EDGE_MINUTES],
    )
    return np.array(
        [
            np.log(minutes),
            np.log((moving.sum() + 1) / (usual_moving + 1)),
            np.log((len(runs(moving)) + 0.5) / (usual_moving + 0.5)),
            np.log((turns + 0.5) / (usual_turns + 0.5)),
            (moving.sum() - turns) / minutes,
            max((b - a for a, b in runs(~moving)), default=0) / minutes,
            np.log1p(10 * movement.lone[start:end].sum()),
            np.log1p(((rank > low) & (rank < high)).sum()),
            np.log1p((rank >= high).sum()),
            (rank.sum() + 0.3) / (moving.sum() + 1),
            habit.moving_when_up,
            # A watch comes off and goes on in a bustle, and time not worn beside it is one too.
            *(np.nan_to_num(edge, nan=1.0).sum() / EDGE_MINUTES for edge in edges),
            likeness_to_nights(movement, habit, span),
        ]
    )


def likeness_to_nights(movement: Movement, habit: Habit, span: Span) -> float:
    """A minute's mean log likelihood under the nights' Markov chain, less the nights' own.

    A sitter, or a watch in a bag, flickers faintly where a sleeper lies still and then turns. The
    chain is this recording's, so a sensor that flickers in sleep too is not held against a nap.
    """
    at_rest = habit.steps_at_rest
    if not at_rest.any():
        return 0.0
    in_spell = movement.count_steps(mask_of([span], len(movement.worn)))
    shares = at_rest.sum(axis=0) + 0.5
    following = at_rest + 2 * shares / shares.sum()  # a step that no night took stays possible
    likelihood = np.log(following / following.sum(axis=1, keepdims=True))
    own, usual = ((steps * likelihood).sum() / max(steps.sum(), 1) for steps in (in_spell, at_rest))
    return float(own - usual)


def sleep_log_odds(rows: FloatArray, weights: FloatArray, warm: bool = False) -> FloatArray:
    """The log odds of sleep. `weights` has a row against removal and one against sitting still."""
    known = rows[..., : weights.shape[1] - 1]  # a stored model may read only the first features
    not_removed, not_sitting = (log_odds(known, rival) for rival in weights)
    return not_sitting if warm else -np.logaddexp(-not_removed, -not_sitting)


def shows_life(movement: Movement, habit: Habit, span: Span) -> bool:
    """A sleeper turns over now and then; a watch on a shelf does not."""
    start, end = span
    turns = np.nansum(movement.turn[start + EDGE_MINUTES : end - EDGE_MINUTES])
    longest = max(_STILLNESS_IN_USUAL_GAPS / habit.turns_per_minute, _ALWAYS_POSSIBLE_STILL_MINUTES)
    return bool((end - start) / (turns + 1) <= longest)


def is_cooling(temperature_c: FloatArray | None, span: Span) -> bool:
    """A wrist warms as its owner falls asleep; a watch that is taken off cools."""
    if temperature_c is None:
        return False
    return bool(temperature_c[span[0]] - temperature_c[span[1] - 1] > _COOLING_C)


def warms_like_sleep(temperature_c: FloatArray | None, span: Span, nights: BoolArray) -> bool:
    """Sleep warms the wrist, or finds it as warm as at night. True if that cannot be known."""
    if temperature_c is None:
        return True
    spell, at_night = (
        part[np.isfinite(part)] for part in (temperature_c[slice(*span)], temperature_c[nights])
    )
    if not len(spell) or not len(at_night):
        return True
    has_warmed = spell.max() - spell[0] >= _WARMING_C
    below_night_c = np.percentile(at_night, _COOL_NIGHT_PERCENTILE) - spell.max()
    return bool(below_night_c <= (_BELOW_NIGHT_IF_WARMING_C if has_warmed else _BELOW_NIGHT_C))


def _stays_warm(temperature_c: FloatArray | None, span: Span) -> bool:
    if temperature_c is None:
        return False
    first, last = temperature_c[span[0]], temperature_c[span[1] - 1]
    return bool(last >= max(first, _COOLEST_WRIST_C))
