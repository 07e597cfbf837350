"""The classic measures of movement per epoch, from acceleration with gravity removed.

Zero crossings, time above threshold and digital integration are the three modes of Ancoli-Israel
et al. (2003), Sleep 26:342. Makers differ on filter and thresholds, so these match no device.
"""

from math import ceil

import numpy as np
from numpy.typing import NDArray

from scoring.numerics.acceleration import counts
from scoring.numerics.arrays import BoolArray, FloatArray

EPOCH_SECONDS = 10
SLOWEST_FOR_COUNTS_HZ = 10  # four times the upper edge of ActiGraph's pass band
_BAND_HZ = (0.5, 11.0)
_THRESHOLD_G = 0.1
_DEAD_BAND_G = 0.02  # above the noise of a sensor at rest


def working_rate_hz(sample_rate_hz: float) -> int:
    """The whole-number rate to which a signal is interpolated before `Movement` takes it."""
    if sample_rate_hz >= SLOWEST_FOR_COUNTS_HZ:
        return counts.input_rate_hz(sample_rate_hz)
    return ceil(sample_rate_hz)


class Movement:
    """Follows one unbroken stretch of signal, given in whole epochs at its working rate."""

    def __init__(self, rate_hz: int, first: NDArray[np.float32]) -> None:
        from scipy.signal import butter

        self._rate_hz = min(rate_hz, counts.RATE_HZ)
        self._resample = counts.Resampler(rate_hz, first, as_actilife=False)
        self._count = counts.Counter(rate_hz, first) if rate_hz >= counts.RATE_HZ else None
        if self._count:
            design = butter(2, _BAND_HZ, "bandpass", fs=self._rate_hz)
        else:
            design = butter(2, min(_BAND_HZ[0], rate_hz / 10), "highpass", fs=rate_hz)
        self._remove_gravity = counts.Filter(*design)
        self._was_positive: list[BoolArray] = [np.zeros(0, bool)] * len(first)

    def totals(self, samples: NDArray[np.float32], present: BoolArray) -> dict[str, FloatArray]:
        """Sums over the present samples of each epoch, which is the last axis of each array."""
        g = self._resample(samples) if self._count else samples.astype(np.float64)
        n_epochs = g.shape[1] // (self._rate_hz * EPOCH_SECONDS)

        def total(values: FloatArray | BoolArray) -> FloatArray:
            if not present.all():
                values = values * _thinned(present, values.shape[-1])
            return values.reshape(*values.shape[:-1], n_epochs, -1).sum(axis=-1, dtype=np.float64)

        dynamic = self._remove_gravity(g)
        magnitude = np.sqrt(np.einsum("an,an->n", dynamic, dynamic))
        totals = {
            "seconds": total(np.ones(g.shape[1], bool)) / self._rate_hz,
            "g_seconds": total(g) / self._rate_hz,
            "g2_seconds": total(g * g) / self._rate_hz,
            "digital_integration": total(magnitude) / self._rate_hz,
            "time_above_threshold_seconds": total(magnitude > _THRESHOLD_G) / self._rate_hz,
        }
        if self._count:
            totals["counts"] = total(self._count(samples))
            totals["zero_crossings"] = total(self._crossings(dynamic))
        return totals

    def _crossings(self, dynamic: FloatArray) -> BoolArray:
        """Where each axis leaves the dead band on the other side than it entered."""
        crossed = np.zeros(dynamic.shape, bool)
        for axis, values in enumerate(dynamic):
            outside = np.flatnonzero(np.abs(values) > _DEAD_BAND_G)
            positive = np.concatenate((self._was_positive[axis], values[outside] > 0))
            changed = np.diff(positive)
            crossed[axis, outside[len(outside) - len(changed) :]] = changed
            self._was_positive[axis] = positive[-1:]
        return crossed


def _thinned(mask: BoolArray, length: int) -> BoolArray:
    return mask[np.arange(length) * len(mask) // length]
