"""Movement per minute in terms that no device's units, noise or dynamic range can change."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from scoring.numerics.arrays import BoolArray, FloatArray, window_sum
from scoring.numerics.levels import above_noise, epochs_since
from scoring.numerics.movement import typical_movement

# Shares of a typical movement. The odd digits keep whole counts off the limits, where the result
# would hang on rounding.
_STILL_BELOW = 0.0100001
_TURNING_FROM = 0.100001
_GRADE_LIMITS = (0, 0.00300001, _STILL_BELOW, 0.0300001, _TURNING_FROM, 0.300001, 1.00001)
_GRADES = len(_GRADE_LIMITS) + 1
_USUAL_STILL_MINUTES, _UNUSUAL_STILL_MINUTES = 25, 75
_PRIOR_MINUTES = 30


@dataclass(frozen=True, eq=False)
class Movement:
    """Every array of floats is NaN where the device was not worn."""

    worn: BoolArray
    moving: FloatArray  # 0 or 1
    rank: FloatArray  # among this recording's movements, from 0 to 1; 0 when still
    lone: FloatArray  # the rank of a movement amid stillness, as when a sleeper turns over
    lifeless: FloatArray  # rises from 0 to 1 as a stillness outlasts those of sleep
    turn: FloatArray  # 1 at the first minute of a movement too large to be a shaken table
    # The size in steps of about three times, from 0 for none. It keeps what is too faint to rank.
    grade: NDArray[np.int8] | None = None

    @classmethod
    def of(cls, activity: FloatArray, worn: BoolArray) -> "Movement":
        size = above_noise(np.where(worn, activity, np.nan), 60)
        # Rounded so that equal counts stay tied after a change of scale.
        size = (size / (typical_movement(size) or 1.0)).round(9)
        moving = size > _STILL_BELOW
        sizes = np.sort(size[moving])
        rank = moving * np.searchsorted(sizes, size, side="right") / max(len(sizes), 1)
        still_minutes = epochs_since(moving) + epochs_since(moving[::-1])[::-1]
        lifeless = np.interp(still_minutes, (_USUAL_STILL_MINUTES, _UNUSUAL_STILL_MINUTES), (0, 1))
        lone = rank * (window_sum(moving, 3, 3) <= 3)
        turn = np.diff((size > _TURNING_FROM).astype(int), prepend=0) > 0
        gaps = np.where(worn, 0.0, np.nan)
        grade = np.less.outer(_GRADE_LIMITS, size).sum(axis=0).astype(np.int8)
        return cls(
            worn, gaps + moving, gaps + rank, gaps + lone, gaps + lifeless, gaps + turn, grade
        )

    def count_steps(self, during: BoolArray) -> FloatArray:
        """How often a worn minute of each grade (row) is followed by one of each (column)."""
        if self.grade is None:
            return np.zeros((_GRADES, _GRADES))
        chosen = during & self.worn
        at = np.flatnonzero(chosen[:-1] & chosen[1:])
        steps = np.bincount(_GRADES * self.grade[at] + self.grade[at + 1], minlength=_GRADES**2)
        return steps.reshape(_GRADES, _GRADES).astype(float)


@dataclass(frozen=True)
class Habit:
    """How this person moves, on this device, at rest and when up. The defaults are typical."""

    moving_at_rest: float = 0.17
    moving_when_up: float = 0.87
    rank_at_rest: float = 0.05
    rank_when_up: float = 0.46
    turns_per_minute: float = 0.07  # at rest
    steps_at_rest: FloatArray = field(
        default_factory=lambda: np.zeros((_GRADES, _GRADES)), compare=False, repr=False
    )

    @classmethod
    def of(cls, movement: Movement, rest: BoolArray, up: BoolArray | None = None) -> "Habit":
        up = ~rest if up is None else up

        def mean(values: FloatArray, during: BoolArray, usual: float) -> float:
            seen = values[during & movement.worn]
            return float((seen.sum() + usual * _PRIOR_MINUTES) / (len(seen) + _PRIOR_MINUTES))

        return cls(
            mean(movement.moving, rest, cls.moving_at_rest),
            mean(movement.moving, up, cls.moving_when_up),
            mean(movement.rank, rest, cls.rank_at_rest),
            mean(movement.rank, up, cls.rank_when_up),
            mean(movement.turn, rest, cls.turns_per_minute),
            movement.count_steps(rest),
        )

    def wakefulness(self, movement: Movement) -> tuple[FloatArray, FloatArray]:
        """`moving` and `rank`, rescaled to average 0 at rest and 1 when up."""
        return (
            (movement.moving - self.moving_at_rest)
            / max(self.moving_when_up - self.moving_at_rest, 0.2),
            (movement.rank - self.rank_at_rest) / max(self.rank_when_up - self.rank_at_rest, 0.1),
        )
