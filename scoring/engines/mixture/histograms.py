"""The histogram of a centred window at every epoch, on bins derived from the recording."""

from dataclasses import dataclass

import numpy as np

from scoring.errors import TooLittleData
from scoring.numerics.arrays import BoolArray, FloatArray, IntArray
from scoring.recording import Recording


@dataclass(frozen=True, eq=False)
class Histograms:
    """Bins are of equal width on the fitted scale, and the outer two are open-ended."""

    bin_of: IntArray  # of each epoch; -1 where it gives no evidence
    bins: int
    split: int  # how many bins lie below the threshold
    bin_width: float  # on the fitted scale: (activity - floor) ** power
    floor: float
    power: float
    half_window: int

    def activity_at(self, position: FloatArray) -> FloatArray:
        """From a position counted in bins back to the recording's units."""
        return self.floor + (position * self.bin_width) ** (1 / self.power)

    def counts(self, start: int, end: int) -> IntArray:
        """(bins, end - start): the histograms centred on epochs [start, end)."""
        first = max(start - self.half_window, 0)
        inside = self.bin_of[first : end + self.half_window]
        totals = np.zeros((self.bins, len(inside) + 1), dtype=np.int64)
        np.cumsum(inside == np.arange(self.bins)[:, None], axis=1, out=totals[:, 1:])
        centre = np.arange(start, end) - first
        after = np.minimum(centre + self.half_window + 1, len(inside))
        return totals[:, after] - totals[:, (centre - self.half_window).clip(0)]

    def windows(self, start: int, end: int) -> tuple[IntArray, IntArray]:
        """The epochs of [start, end) that can be fitted, and their histograms.

        Such an epoch is worn, and so is at least a quarter of its window.
        """
        counts = self.counts(start, end)
        usable = (self.bin_of[start:end] >= 0) & (2 * counts.sum(axis=0) > self.half_window)
        return start + np.flatnonzero(usable), counts.compress(usable, axis=1)


def make_histograms(
    recording: Recording,
    worn: BoolArray,
    *,
    window_minutes: int,
    bins: int,
    square_root: bool,
    threshold_percent: float,
    threshold_mg: float,
    **_: object,
) -> Histograms:
    """Put each worn minute in a bin. Raises TooLittleData if there are too few, or all alike."""
    present = worn & np.isfinite(recording.activity)
    activity = recording.activity[present]
    if len(activity) < window_minutes:
        raise TooLittleData(
            f"The mixture method needs at least {window_minutes} minutes of activity while the "
            f"device was worn, and this recording has {len(activity)}."
        )
    floor, threshold = _floor_and_threshold(activity, threshold_percent / 100)
    if recording.units == "mg" and threshold_mg > 0:
        floor, threshold = 0.0, threshold_mg
    power = 0.5 if square_root else 1.0
    scaled = (activity - floor).clip(0) ** power
    threshold = (threshold - floor) ** power
    bin_width = max(float(np.percentile(scaled, 99)), 2 * threshold) / bins
    split = round(threshold / bin_width)
    if split:  # the threshold becomes a bin's edge, unless the bins are far coarser than it
        bin_width = threshold / split
    bin_of = np.full(len(recording), -1)
    bin_of[present] = np.minimum(scaled / bin_width, bins - 1)
    return Histograms(bin_of, bins, max(split, 1), bin_width, floor, power, window_minutes // 2)


def _floor_and_threshold(activity: FloatArray, share: float) -> tuple[float, float]:
    """The level that the device shows when still, and the level where movement begins."""
    floor, lower_quartile = np.percentile(activity, [5, 25]).tolist()
    movement = activity[activity > floor] - floor
    if len(movement) < 10:
        raise TooLittleData(
            "The activity hardly varies, so the mixture method cannot tell rest from movement."
        )
    brisk = float(np.percentile(movement, 85))
    # A sensor with a noisy floor never reads zero; its noise must stay below the threshold.
    noise = min(lower_quartile - floor, 0.1 * brisk)
    return floor, floor + share * brisk + noise
