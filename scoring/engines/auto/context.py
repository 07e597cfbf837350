"""What surrounds the movement: the patient's other days, the light and the skin's warmth."""

from dataclasses import dataclass

import numpy as np

from scoring.engines.auto import naps
from scoring.engines.auto.movement import Habit, Movement
from scoring.numerics.arrays import BoolArray, FloatArray
from scoring.numerics.levels import epochs_since
from scoring.recording import Recording

_DAY_MINUTES = 1440
_DAYS_AROUND = 7
_DARK_BELOW_LUX = 1.0
_LEAST_DARKER_SHARE = 0.2  # of the minutes at rest, beyond the share of dark minutes when up
_LONGEST_STILL_MINUTES = 40


@dataclass(frozen=True, eq=False)
class Context:
    """Inputs to the boundary network, scaled to about 1. What a device lacks is zero."""

    evidence: FloatArray  # a row per kind, laid out as by `boundaries.stack_evidence`
    facts: FloatArray  # the same for the whole recording
    usual: FloatArray  # per minute; see `usual_rest`
    dark: BoolArray  # per minute; never without a telling light sensor

    @classmethod
    def of(
        cls, recording: Recording, movement: Movement, habit: Habit, rest: BoolArray
    ) -> "Context":
        worn, moving = movement.worn, movement.moving == 1
        still = epochs_since(moving) + epochs_since(moving[::-1])[::-1]
        lux, temperature_c = telling_light(recording, rest, worn), recording.temperature_c
        brightness = darkness = warmth = np.zeros(len(worn))
        if lux is not None:
            brightness = np.log10(1 + lux).clip(max=3) - 0.7
            darkness = -np.log10(lux.clip(0.1, 10))
        if temperature_c is not None and np.isfinite(temperature_c[rest]).any():
            warmth = ((temperature_c - np.nanmedian(temperature_c[rest])) / 3).clip(-2, 1)
        usual = usual_rest(rest, worn)
        rows = [
            4 * np.nan_to_num(movement.rank, nan=0.5) ** 3,
            ~worn,
            naps.quiet_minutes(movement, habit, worn),
            np.log1p(still.clip(max=_LONGEST_STILL_MINUTES) * worn) / 3,
            usual,
            brightness,
            darkness,
            warmth,
        ]
        facts = [
            lux is not None,
            warmth.any(),
            8 * (habit.moving_at_rest - Habit.moving_at_rest),
            6 * (habit.moving_when_up - Habit.moving_when_up),
        ]
        evidence = np.pad(np.nan_to_num(rows), ((0, 0), (1, 1)), mode="edge")
        return cls(evidence, np.array(facts), usual, darkness > -np.log10(_DARK_BELOW_LUX))


def usual_rest(rest: BoolArray, worn: BoolArray) -> FloatArray:
    """Towards 1 where the days around were at rest at this time, and -1 where they were up.

    It is near 0 for a single day, or for a rhythm that drifts or rotates.
    """
    votes, days = np.zeros(len(rest)), np.ones(len(rest))
    vote = np.where(rest, 1.0, -1.0) * worn
    for apart in range(_DAY_MINUTES, _DAYS_AROUND * _DAY_MINUTES + 1, _DAY_MINUTES):
        for total, values in ((votes, vote), (days, worn)):
            total[apart:] += values[:-apart]
            total[:-apart] += values[apart:]
    return votes / days


def telling_light(recording: Recording, rest: BoolArray, worn: BoolArray) -> FloatArray | None:
    """Lux, unless the sensor is dead, always covered, or never reads dark."""
    if recording.light_lux is None:
        return None
    lux = recording.light_lux.clip(0)
    seen = worn & np.isfinite(lux)
    at_rest, when_up = (lux[seen & part] < _DARK_BELOW_LUX for part in (rest, ~rest))
    if not len(at_rest) or not len(when_up):
        return None
    return lux if at_rest.mean() - when_up.mean() >= _LEAST_DARKER_SHARE else None
