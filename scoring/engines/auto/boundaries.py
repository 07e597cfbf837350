"""Sharpen a boundary: a probability for each minute near it, by a conditional logit."""

from itertools import pairwise

import numpy as np

from scoring.engines.auto.movement import Habit, Movement
from scoring.numerics.arrays import FloatArray

REACH_MINUTES = 150
SHIFTS = np.arange(-REACH_MINUTES, REACH_MINUTES + 1)  # positive is into the rest period
_BAND_EDGES_MINUTES = (0, 3, 10, 30, 60)
_UNWORN_WAKEFULNESS = 0.7
# The worth of a boundary that is so many minutes out: half is lost a little beyond half an hour.
_WORTH = 1 / (1 + (np.arange(-90, 91) / 36) ** 2)


def stack_evidence(movement: Movement, habit: Habit) -> FloatArray:
    """A row per kind of evidence, with one more column at each end for the time beyond it."""
    kinds = [
        *((values, _UNWORN_WAKEFULNESS) for values in habit.wakefulness(movement)),
        (3 * movement.lone, 0.0),
        (movement.lifeless, 0.0),
    ]
    return np.array(
        [np.pad(np.nan_to_num(row, nan=fill), 1, constant_values=fill) for row, fill in kinds]
    )


def candidate_features(evidence: FloatArray, boundary: int, inward: int) -> FloatArray:
    """A row for each of SHIFTS. `inward` is 1 for the start of a rest and -1 for its end."""
    margin = REACH_MINUTES + _BAND_EDGES_MINUTES[-1]
    minutes = boundary - (inward < 0) + inward * np.arange(-margin, margin)
    near = evidence[:, (minutes + 1).clip(0, evidence.shape[1] - 1)]
    totals = np.pad(near.cumsum(axis=1), ((0, 0), (1, 0)))

    def total_to(offset: int) -> FloatArray:
        return totals[:, margin - REACH_MINUTES + offset :][:, : len(SHIFTS)]

    blocks = [np.array([SHIFTS, np.abs(SHIFTS)]) / 30, (total_to(0) - totals[:, [margin]]) / 30]
    for near_edge, far_edge in pairwise(_BAND_EDGES_MINUTES):
        width = far_edge - near_edge
        blocks.append((total_to(far_edge) - total_to(near_edge)) / width)
        blocks.append((total_to(-near_edge) - total_to(-far_edge)) / width)
    return np.concatenate(blocks).T


def shift_probabilities(scores: FloatArray, most_outward: int, most_inward: int) -> FloatArray:
    """The probability of each of SHIFTS, among those that are allowed."""
    scores = np.where((-most_outward <= SHIFTS) & (most_inward >= SHIFTS), scores, -np.inf)
    odds = np.exp(scores - scores.max())
    return odds / odds.sum()


def best_shift(probability: FloatArray) -> int:
    worth = np.convolve(probability, _WORTH, mode="same")
    return int(SHIFTS[np.argmax(worth * (probability > 0))])
