"""What a device's thermometer says about the skin beneath it."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from scoring.numerics.arrays import BoolArray, FloatArray

MOST_COLD_C = 29.0
_LEAST_SPREAD_C = 1.0  # between the quartiles of a thermometer that follows its wearer
_STEADY_C, _STEADY_MINUTES = 0.6, 61


def at_room_temperature(temperature_c: FloatArray | None, moving: BoolArray) -> BoolArray:
    """Minutes that are cooler than skin and steadier than a wrist, even in a warm room."""
    nowhere = np.zeros(len(moving), dtype=bool)
    if temperature_c is None:
        return nowhere
    in_use = temperature_c[np.isfinite(temperature_c) & moving]
    if not len(in_use) or np.ptp(np.percentile(in_use, [25, 75])) < _LEAST_SPREAD_C:
        return nowhere
    padded = np.pad(temperature_c, _STEADY_MINUTES // 2, mode="edge")
    hours = sliding_window_view(padded, _STEADY_MINUTES)
    lowest, highest = hours.min(axis=1), hours.max(axis=1)
    # Some cases never read as warm as skin. Sleep is then the warmest that they get.
    cool_c = min(MOST_COLD_C, float(np.percentile(in_use, 90)))
    return (highest - lowest <= _STEADY_C) & (highest < cool_c)
