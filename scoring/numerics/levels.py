"""The arithmetic that `auto` and `learned` share: a sensor's noise, and means that skip gaps."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from scoring.numerics.arrays import BoolArray, FloatArray, window_sum

_BLOCK_MINUTES = 30
_PLATEAU_MINUTES, _PLATEAU_EPOCHS, _PLATEAU_EVENNESS = 5, 3, 0.700001
_MOST_NOISE_SHARE = 0.05  # of the range: a recording without sleep has no block of pure noise


def above_noise(activity: FloatArray, epoch_seconds: int) -> FloatArray:
    """Activity less what the sensor reads at rest: 0 for counts, a few milli-g for raw data."""
    present = activity[np.isfinite(activity)]
    if not len(present):
        return activity
    width = min(_BLOCK_MINUTES * 60 // epoch_seconds, len(present))
    blocks = present[: len(present) // width * width].reshape(-1, width)
    lowest, highest = np.percentile(present, [2, 99])
    noise = np.percentile(np.percentile(blocks, 75, axis=1), 10)
    most_noise = lowest + _MOST_NOISE_SHARE * (highest - lowest)
    movement = (activity - min(noise, most_noise)).clip(0)
    return np.where(_on_plateau(activity, most_noise, epoch_seconds), 0.0, movement)


def _on_plateau(activity: FloatArray, most_noise: float, epoch_seconds: int) -> BoolArray:
    """Low and steady for minutes: not a wrist, but a sensor's offset, which depends on tilt."""
    width = max(_PLATEAU_MINUTES * 60 // epoch_seconds, _PLATEAU_EPOCHS)
    padded = np.pad(activity, (0, width - 1), constant_values=np.nan)
    # A row per shift: reducing across long rows is many times faster than along short ones.
    shifted = sliding_window_view(padded, len(activity))
    low, high = shifted.min(axis=0), shifted.max(axis=0)
    steady = (high <= most_noise) & (low >= _PLATEAU_EVENNESS * high)
    return window_sum(steady, width - 1, 0) > 0


def window_mean(values: FloatArray, before: int, after: int, empty: float = np.nan) -> FloatArray:
    """The mean of the values present in values[i - before : i + after + 1]."""
    present = np.isfinite(values)
    count = window_sum(present, before, after)
    total = window_sum(np.where(present, values, 0.0), before, after)
    return np.where(count > 0, total / count.clip(1), empty)


def fading_mean(values: FloatArray, epochs: float) -> FloatArray:
    """A mean of each value and those before it, with weights that fall by e in `epochs`.

    The first value stands for all the time before it.
    """
    weights = np.exp(-np.arange(int(5 * epochs) + 1) / epochs)
    padded = np.pad(values, (len(weights) - 1, 0), mode="edge")
    return np.convolve(padded, weights / weights.sum(), mode="valid")


def epochs_since(event: BoolArray) -> FloatArray:
    """How long ago the event last happened; the epoch before the first counts as one."""
    index = np.arange(len(event))
    return (index - np.maximum.accumulate(np.where(event, index, -1))).astype(np.float64)


def log_odds(inputs: FloatArray, weights: FloatArray) -> FloatArray:
    """The log odds of each row. `weights` has one for each column, and then an intercept."""
    return inputs @ weights[:-1] + weights[-1]


def logistic(odds: FloatArray) -> FloatArray:
    """The probability that has these log odds."""
    return 0.5 + 0.5 * np.tanh(odds / 2)
