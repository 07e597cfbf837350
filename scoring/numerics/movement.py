"""Activity on a scale of the recording's own, so that one rule serves every maker's units."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from scoring.errors import TooLittleData
from scoring.numerics.arrays import BoolArray, FloatArray

# A stretch whose median movement is above this share of a typical one is not rest, even if it is
# the quietest that the recording has.
MOST_AT_REST = 0.1
_LEAST_MOVING_MINUTES = 10
_BLOCK = 8192


def typical_movement(movement: FloatArray) -> float:
    """The size of an ordinary movement, or 0 if there is none.

    A median weighted by the square root, so that neither days of noise on a table nor an hour of
    sport decides it.
    """
    sizes = np.sort(movement[movement > 0])
    if not len(sizes):
        return 0.0
    weight = np.cumsum(np.sqrt(sizes / sizes[-1]))
    return float(sizes[np.searchsorted(weight, weight[-1] * 0.499999)])


def relative_movement(activity: FloatArray, worn: BoolArray, least_minutes: int) -> FloatArray:
    """Minutes of activity, with 0 at the sensor's floor, 1 a typical movement and NaN unworn."""
    usable = worn & np.isfinite(activity)
    if usable.sum() < least_minutes:
        raise TooLittleData(
            f"The device was worn for {usable.sum()} of the recording's {len(usable)} minutes, "
            f"and this method needs at least {least_minutes}."
        )
    above_floor = np.where(usable, activity - np.percentile(activity[usable], 5), np.nan).clip(0)
    if (above_floor > 0).sum() < _LEAST_MOVING_MINUTES:
        raise TooLittleData("The activity hardly changes, so rest cannot be told from waking.")
    return above_floor / typical_movement(above_floor)


def compress_movement(movement: FloatArray) -> FloatArray:
    """log(1 + counts), with a count taken as a fixed share of a typical movement."""
    return np.log1p(100 * movement)


def running_median(padded: FloatArray, width: int) -> FloatArray:
    """The median of every full window of an odd `width`: `width` - 1 fewer values than given."""
    windows, middle = sliding_window_view(padded, width), width // 2
    blocks = (windows[first : first + _BLOCK] for first in range(0, len(windows), _BLOCK))
    return np.concatenate([np.sort(block, axis=1)[:, middle].copy() for block in blocks])
