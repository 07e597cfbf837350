"""Sleep and wake by a logistic regression on movement, trained against polysomnography.

The shipped weights come from Walch et al. (2019), doi:10.13026/hmhs-py35. Counts are read against
the recording's own movements in sleep, so their units do not matter. No input is a time of day or
a time since the start: the time before a recording is taken as spent up and about, so the first
minutes of a laboratory night look like those of any night in a long recording.
"""

import numpy as np

from scoring.arrays import FloatArray
from scoring.engines.base import SleepEngine, SleepResult
from scoring.engines.levels import above_noise, epochs_since, fading_mean, logistic, window_mean
from scoring.engines.shipped import shipped
from scoring.model import Model
from scoring.recording import Recording

EPOCH_SECONDS = (30, 60)
_FADING_MINUTES = (1, 3, 8, 20)
_COMPRESSION = 100
_LARGEST = 1.5  # in large movements: sport says no more about waking than walking does
_STILL_BELOW = 0.0200001  # of a large movement; the odd digits keep whole counts off the limit
_UP_AND_ABOUT = 0.9  # levels run from 0, still, to 1, a large movement
_SETTLED_BELOW = 0.3
_MOST_RESTLESS = 0.13
_LONGEST_STILL_MINUTES = 30


def run(recording: Recording, model: Model | None = None) -> SleepResult:
    model = model or shipped("learned")
    seconds = recording.epoch_seconds
    scored = np.isfinite(recording.activity)
    size = movement_sizes(recording.activity, seconds)
    weights = model.arrays[f"weights_{seconds}"]
    probability = np.where(
        scored, logistic(inputs(size, seconds) @ weights[1:] + weights[0]), np.nan
    )
    return SleepResult(
        asleep=probability >= model.facts["asleep_from"][str(seconds)],
        scored=scored,
        mobile=size > _STILL_BELOW,
        traces={"sleep_probability": probability},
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


def inputs(size: FloatArray, epoch_seconds: int) -> FloatArray:
    """A row per epoch: movement now, before and after, and how restless the sleep around is."""
    per_minute = 60 // epoch_seconds
    level = _level(size)
    around = window_mean(level, 10 * per_minute, 10 * per_minute, empty=_UP_AND_ABOUT)
    settled = np.where(around < _SETTLED_BELOW, level, np.nan)
    restless = window_mean(settled, 180 * per_minute, 180 * per_minute, empty=0.0)
    level = np.where(np.isfinite(level), level, around)
    past, future = np.append(_UP_AND_ABOUT, level), np.append(0.0, level[::-1])
    columns = [level, past[:-1], future[:-1][::-1], restless.clip(max=_MOST_RESTLESS)]
    for minutes in _FADING_MINUTES:
        columns.append(fading_mean(past, minutes * per_minute)[1:])
        columns.append(fading_mean(future, minutes * per_minute)[:0:-1])
    still_minutes = epochs_since(size > _STILL_BELOW) / per_minute
    columns.append(np.log1p(2 * still_minutes.clip(max=_LONGEST_STILL_MINUTES)))
    return np.column_stack(columns)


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
