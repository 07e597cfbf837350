"""Where each epoch lies on an actogram, for the page and the report alike."""

from datetime import date, datetime, time
from itertools import pairwise
from typing import Any

import numpy as np

from scoring.numerics.arrays import FloatArray
from scoring.recording import Recording
from scoring.timeline import Timeline


def first_date(timeline: Timeline) -> date:
    return timeline.time(0).date()


def clock_knots(timeline: Timeline) -> tuple[list[float], list[float]]:
    """Epochs, and their hours on the patient's clock since the first midnight; linear between.

    A skipped hour is a jump. A repeated hour is drawn twice at half width, so that the rest of
    that day still lines up with the others.
    """
    midnight = datetime.combine(first_date(timeline), time())
    start_hours = (timeline.time(0).replace(tzinfo=None) - midnight).total_seconds() / 3600
    per_hour = 3600 / timeline.epoch_seconds
    offsets = timeline.offsets()

    def knot(index: float, offset: int) -> tuple[float, float]:
        return index, start_hours + index / per_hour + (offset - offsets[0][1]) / 3600

    reach = timeline.length + 48 * per_hour  # beyond both ends, whatever changes lie near them
    knots = [knot(-48 * per_hour, offsets[0][1])]
    for (_, old), (index, new) in pairwise(offsets):
        squeezed = max(old - new, 0) / timeline.epoch_seconds
        knots += [knot(index - squeezed - 1e-6, old), knot(index + squeezed, new)]
    knots.append(knot(reach, offsets[-1][1]))
    return [index for index, _ in knots], [hours for _, hours in knots]


def clock_hours(timeline: Timeline, indices: Any) -> FloatArray:
    """Hours on the patient's clock since the first midnight, for each epoch number."""
    return np.interp(indices, *clock_knots(timeline))


def bin_means(values: FloatArray, epochs_per_bin: int) -> FloatArray:
    """The mean of the values present in each bin; NaN where there is none."""
    padding = -len(values) % epochs_per_bin
    bins = np.pad(values.astype(float), (0, padding), constant_values=np.nan)
    bins = bins.reshape(-1, epochs_per_bin)
    present = np.isfinite(bins).sum(axis=1)
    return np.nansum(bins, axis=1) / np.where(present > 0, present, np.nan)


def activity_per_minute(recording: Recording) -> FloatArray:
    """Activity on a scale that does not depend on the epoch length."""
    return recording.activity * (1 if recording.units == "mg" else 60 / recording.epoch_seconds)


def full_scale(values: FloatArray, centile: float) -> float:
    """The size to draw at full height: a centile, so that extremes do not flatten the rest."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    return float(np.percentile(sizes, centile)) if len(sizes) else 1.0
