"""Movement per minute in terms that no device's units, noise or dynamic range can change."""

from dataclasses import dataclass

import numpy as np

from scoring.numerics.arrays import BoolArray, FloatArray, window_sum
from scoring.numerics.levels import above_noise, epochs_since
from scoring.numerics.movement import typical_movement

# Shares of a typical movement. The odd digits keep whole counts off the limits, where the result
# would hang on rounding.
_STILL_BELOW = 0.0100001
_TURNING_FROM = 0.100001
_USUAL_STILL_MINUTES, _UNUSUAL_STILL_MINUTES = 25, 75
_PRIOR_MINUTES = 30


@dataclass(frozen=True, eq=False)
class Movement:
    """Every array but `worn` is NaN where the device was not worn."""

    worn: BoolArray
    moving: FloatArray  # 0 or 1
    rank: FloatArray  # among this recording's movements, from 0 to 1; 0 when still
    lone: FloatArray  # the rank of a movement amid stillness, as when a sleeper turns over
    lifeless: FloatArray  # rises from 0 to 1 as a stillness outlasts those of sleep
    turn: FloatArray  # 1 at the first minute of a movement too large to be a shaken table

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
        return cls(worn, gaps + moving, gaps + rank, gaps + lone, gaps + lifeless, gaps + turn)


@dataclass(frozen=True)
class Habit:
    """How this person moves, on this device, at rest and when up. The defaults are typical."""

    moving_at_rest: float = 0.17
    moving_when_up: float = 0.87
    rank_at_rest: float = 0.05
    rank_when_up: float = 0.46
    turns_per_minute: float = 0.07  # at rest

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
        )

    def wakefulness(self, movement: Movement) -> tuple[FloatArray, FloatArray]:
        """`moving` and `rank`, rescaled to average 0 at rest and 1 when up."""
        return (
            (movement.moving - self.moving_at_rest)
            / max(self.moving_when_up - self.moving_at_rest, 0.2),
            (movement.rank - self.rank_at_rest) / max(self.rank_when_up - self.rank_at_rest, 0.1),
        )
