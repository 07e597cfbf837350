"""How far a sensor turned, from the direction of gravity. No axis is special."""

import numpy as np

from scoring.numerics.arrays import FloatArray

# A sensor that stores 8 bits can step by this much while it lies still.
_NOISE_DEGREES = 2.0


def posture_change_degrees(mean_g: FloatArray) -> FloatArray:
    """The angle, beyond noise, between each of the (3, epochs) mean vectors and the one before.

    It is NaN for a missing epoch, and 0 for the first epoch and the first after a gap.
    """
    now, before = mean_g[:, 1:], mean_g[:, :-1]
    squares = np.einsum("an,an->n", mean_g, mean_g)
    along = np.einsum("an,an->n", now, before)
    across = np.sqrt((squares[1:] * squares[:-1] - along**2).clip(0))
    degrees = np.append(0.0, np.degrees(np.arctan2(across, along)))
    return np.where(np.isnan(squares), np.nan, np.fmax(degrees - _NOISE_DEGREES, 0))
