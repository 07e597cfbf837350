"""A device on its way to or from the patient: shaken in a bag or a van, but never worn."""

import numpy as np

from scoring.numerics.arrays import BoolArray, FloatArray, mask_of, runs, window_sum
from scoring.numerics.movement import typical_movement

_BRISK_SHARE = 0.500001  # of a typical movement
_BRISK_MINUTES_PER_HOUR = 10  # of somebody who is up and about
_REGULAR_WEAR_MINUTES = 6 * 60  # up and about, in all
_LEAST_REMOVED_MINUTES = 12 * 60
_LONGEST_NIGHT_MINUTES = 17 * 60
_AROUND_MINUTES = 20 * 60  # more than the day of somebody who wears the device only in bed
_LEAST_UP_AROUND_MINUTES = 120
_LONGEST_HANDLING_MINUTES = 180  # a parcel is sorted and loaded between its journeys


def find_transit(activity: FloatArray, worn: BoolArray) -> BoolArray:
    """Minutes before or after regular wear that hold movement, but nobody's waking hours.

    A long stay in bed is never enough: half a day of removal must lie beyond it.
    """
    length = len(worn)
    if not worn.any():
        return np.zeros(length, dtype=bool)
    size = np.where(worn, activity - np.percentile(activity[worn], 5), 0.0)
    brisk = size > _BRISK_SHARE * typical_movement(size)
    up = window_sum(brisk, 30, 29) >= _BRISK_MINUTES_PER_HOUR
    up_so_far = np.concatenate(([0], np.cumsum(up)))

    def is_outside_regular_wear(start: int, end: int) -> bool:
        before, after = up_so_far[start], up_so_far[-1] - up_so_far[end]
        beyond = worn[:start] if before < after else worn[end:]
        return bool(
            min(before, after) < _REGULAR_WEAR_MINUTES <= max(before, after)
            and (~beyond).sum() >= _LEAST_REMOVED_MINUTES
        )

    def may_be_a_night(start: int, end: int) -> bool:
        around = up[max(start - _AROUND_MINUTES, 0) : end + _AROUND_MINUTES].sum()
        return bool(end - start <= _LONGEST_NIGHT_MINUTES and around >= _LEAST_UP_AROUND_MINUTES)

    idle = [span for span in runs(worn & ~up) if is_outside_regular_wear(*span)]
    transit = mask_of((span for span in idle if not may_be_a_night(*span)), length)
    handled = [
        (start, end)
        for start, end in runs(worn & ~transit)
        if end - start <= _LONGEST_HANDLING_MINUTES and transit[max(start - 1, 0) : end + 1].any()
    ]
    return transit | mask_of(handled, length)
