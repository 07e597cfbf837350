"""Sleep and wake by a logistic regression on movement, trained against polysomnography.

The shipped weights come from Walch et al. (2019), doi:10.13026/hmhs-py35. Counts are read against
the recording's own movements in sleep, so their units do not matter. No input is a time of day.
"""

import numpy as np

from scoring.engines.base import SleepEngine, SleepResult
from scoring.engines.model import Model
from scoring.engines.shipped import load_shipped_model
from scoring.numerics.arrays import FloatArray, window_sum
from scoring.numerics.levels import (
    above_noise,
    epochs_since,
    fading_mean,
    log_odds,
    logistic,
    window_mean,
)
from scoring.recording import Recording

EPOCH_SECONDS = (30, 60, 120, 180, 300)
# By time constant in minutes, the most that a fading mean can say. A night in a laboratory never
# shows hours of waking, and an uncapped mean would keep every nap awake for 20 minutes.
_FADING_CAPS = {1: 1.0, 3: 0.4, 8: 0.25, 20: 0.12}
_SETTLING_MINUTES = (10, 30)  # a recording begins with the patient awake, however still
_COMPRESSION = 100
_LARGEST = 1.5  # in large movements: sport says no more about waking than walking does
_STILL_BELOW = 0.0200001  # of a large movement; the odd digits keep whole counts off the limit
_SETTLED_BELOW = 0.3  # levels run from 0, still, to 1, a large movement
_MOST_RESTLESS = 0.13
_RESTLESS_REACH_MINUTES, _RESTLESS_PRIOR_MINUTES = 180, 60
_LONGEST_STILL_MINUTES = 30


def run(recording: Recording, model: Model | None = None) -> SleepResult:
    model = model or load_shipped_model("learned")
    seconds = recording.epoch_seconds
    scored = np.isfinite(recording.activity)
    size = movement_sizes(recording.activity, seconds)
    weights = model.arrays[f"weights_{seconds}"]
    probability = np.where(
        scored, logistic(log_odds(epoch_features(size, seconds), weights)), np.nan
    )
    return SleepResult(
        asleep=probability >= model.facts["asleep_from"][str(seconds)],
        scored=scored,
        mobile=size > _STILL_BELOW,
        traces={"sleep_probability": probability},
        notes=(f"Epochs of {seconds} s hide brief awakenings.",) if seconds > 60 else (),
    )


def movement_sizes(activity: FloatArray, epoch_seconds: int) -> FloatArray:
    """Activity as a multiple of a large movement in sleep, which days of waking do not change."""
    movement = above_noise(activity, epoch_seconds)
    moved = movement > 0
    if not moved.any():
        return movement
    reach = 30 * 60 // epoch_seconds
    rough = _level(movement / np.percentile(movement[moved], 90))
    in_sleep = moved & (window_mean(rough, reach, reach) < _SETTLED_BELOW)
    sample = movement[in_sleep if in_sleep.sum() >= 10 else moved]
    # Weighted by size, so that a sensor's faint noise does not pass for movement.
    sample = np.sort(sample)
    total = np.cumsum(sample)
    return movement / sample[np.searchsorted(total, 0.499999 * total[-1])]


def epoch_features(size: FloatArray, epoch_seconds: int) -> FloatArray:
    """A row per epoch: movement now, before and after, and how restless the sleep around is."""
    per_minute = 60 / epoch_seconds
    level, reach = _level(size), round(10 * per_minute)
    around = window_mean(level, reach, reach, empty=1.0)
    restless = _restlessness(np.where(around < _SETTLED_BELOW, level, np.nan), per_minute)
    level = np.where(np.isfinite(level), level, around)
    past, future = np.append(0.0, level), np.append(0.0, level[::-1])
    columns = [level, past[:-1], future[:-1][::-1], restless]
    for minutes, cap in _FADING_CAPS.items():
        before = fading_mean(past, minutes * per_minute)[1:]
        after = fading_mean(future, minutes * per_minute)[:0:-1]
        columns += [(mean - restless).clip(max=cap) for mean in (before, after)]
    still_minutes = epochs_since(size > _STILL_BELOW) / per_minute
    columns.append(np.log1p(2 * still_minutes.clip(max=_LONGEST_STILL_MINUTES)))
    elapsed_minutes = np.arange(len(size)) / per_minute
    columns += [np.exp(-elapsed_minutes / minutes) for minutes in _SETTLING_MINUTES]
    return np.column_stack(columns)


def _restlessness(settled_level: FloatArray, per_minute: float) -> FloatArray:
    """The mean level of the settled time nearby, or of the whole recording's if there is little."""
    settled = np.isfinite(settled_level)
    usual = settled_level[settled].mean() if settled.any() else 0.0
    reach, prior = round(_RESTLESS_REACH_MINUTES * per_minute), _RESTLESS_PRIOR_MINUTES * per_minute
    total = window_sum(np.nan_to_num(settled_level), reach, reach) + prior * usual
    return (total / (window_sum(settled, reach, reach) + prior)).clip(max=_MOST_RESTLESS)


def _level(size: FloatArray) -> FloatArray:
    return np.log1p(_COMPRESSION * size.clip(max=_LARGEST)) / np.log1p(_COMPRESSION)


ENGINE = SleepEngine(
    name="learned",
    title="Learned from polysomnography",
    source="Sleepweb; trained on the data of Walch et al. 2019",
    model="optional",
    run=run,
    epoch_seconds=EPOCH_SECONDS,
    onset_rule="first_sleep",
)
