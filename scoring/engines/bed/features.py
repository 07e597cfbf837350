"""Activity counts of a bed sensor and their window statistics (McDowell et al., section II.D)."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from scoring.engines.bed.accelerometers import Accelerometer, epoch_edges, epoch_totals, movement_g
from scoring.numerics.arrays import FloatArray, window_sum

EPOCH_SECONDS = 30
_REACHES = (2, 5, 20)  # epochs either side: windows of 2.5, 5.5 and 20.5 minutes
PER_COUNT = 1 + 4 * len(_REACHES)
PER_SENSOR = 2 * PER_COUNT


def count_movement(
    sensor: Accelerometer, epochs: int, threshold_g: float
) -> tuple[FloatArray, FloatArray]:
    """Time above threshold (s) and digital integration (g·s) per epoch; NaN without data.

    Departure: the integral is taken above the sensor's noise, which differs between units and
    would otherwise tell the forest whose bed it is. Noise is the level of the stillest quarter.
    """
    axes, present = sensor.load(epochs, EPOCH_SECONDS)
    if not present.any():
        return np.full(epochs, np.nan), np.full(epochs, np.nan)
    moving = movement_g(axes, sensor.rate_hz)
    edges = epoch_edges(sensor.rate_hz, epochs, EPOCH_SECONDS)
    above = epoch_totals(moving > threshold_g, edges) / sensor.rate_hz
    integral = epoch_totals(moving, edges) / sensor.rate_hz
    integral = (integral - 1.1 * np.percentile(integral[present], 25)).clip(0)
    return np.where(present, above, np.nan), np.where(present, integral, np.nan)


def sensor_features(above_seconds: FloatArray, integral_gs: FloatArray) -> FloatArray:
    """PER_SENSOR columns. Logarithms keep large movements from ruling SMOTE's distances."""
    scaled = (np.log1p(above_seconds), np.log1p(100 * integral_gs))
    return np.hstack([window_statistics(count) for count in scaled])


def window_statistics(count: FloatArray) -> FloatArray:
    """The count, then mean, maximum, SD and share of active epochs in each centred window."""
    present = np.isfinite(count)
    values = np.where(present, count, 0.0)
    columns = [values]
    for reach in _REACHES:
        size = window_sum(present, reach, reach).clip(1)
        mean = window_sum(values, reach, reach) / size
        variance = window_sum(values**2, reach, reach) / size - mean**2
        columns += [
            mean,
            sliding_window_view(np.pad(values, reach), 2 * reach + 1).max(axis=1),
            np.sqrt(variance.clip(0)),
            window_sum(values > 0, reach, reach) / size,
        ]
    return np.where(present[:, None], np.column_stack(columns), np.nan)
