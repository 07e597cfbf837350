"""Finding the accelerometers among a recording's raw channels, and their movement per epoch."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from scoring.errors import TooLittleData
from scoring.numerics.arrays import BoolArray, FloatArray, IntArray
from scoring.recording import Recording, Signal

Samples = NDArray[np.float32]

LOWEST_RATE_HZ = 4
_GRAVITY_SECONDS = 2
_LEAST_COVERAGE = 0.9
_AXIS = re.compile(r"(.*?)[\s_.:(\[-]*([xyz])[\s_-]*(?:axis)?[)\]]?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Accelerometer:
    """The axes of one sensor."""

    name: str  # what its axes' labels share; empty for plain x, y and z
    axes: tuple[Signal, ...]

    @property
    def rate_hz(self) -> float:
        return self.axes[0].rate_hz

    def load(self, epochs: int, epoch_seconds: int) -> tuple[list[Samples], BoolArray]:
        """Each axis with its gaps bridged, and the epochs in which the sensor gave data."""
        if self.rate_hz < LOWEST_RATE_HZ or any(a.rate_hz != self.rate_hz for a in self.axes):
            raise TooLittleData(
                f"The axes of {self.axes[0].label!r} must share one sampling rate of "
                f"{LOWEST_RATE_HZ} Hz or more."
            )
        axes = [axis.load() for axis in self.axes]
        length = min(map(len, axes))
        axes = [axis[:length] for axis in axes]
        edges = epoch_edges(self.rate_hz, epochs, epoch_seconds)
        squared = np.zeros(length, dtype=np.float32)
        for axis in axes:
            squared += axis * axis
        present = find_covered_epochs(np.isfinite(squared), edges)
        weightless = epoch_totals(squared > 0.04, edges) < 0.5 * np.diff(edges)
        # Recorders pad a lost link with zeros. A sensor that shows gravity never reads so little.
        if len(axes) == 3 and (present & ~weightless).sum() > 0.05 * present.sum():
            present &= ~weightless
        axes = [bridge_gaps(axis) for axis in axes]
        return axes, present & any(length and np.ptp(axis) > 0 for axis in axes)


def accelerometers(recording: Recording) -> list[Accelerometer]:
    """The recording's signals in g, grouped into sensors by their labels."""
    groups: dict[str, list[Signal]] = {}
    for signal in recording.signals:
        if signal.unit == "g":
            match = _AXIS.fullmatch(signal.label.strip())
            groups.setdefault(match[1] if match else signal.label.strip(), []).append(signal)
    return [Accelerometer(name, tuple(axes)) for name, axes in groups.items()]


def normalise_label(label: str) -> str:
    """For comparing names: the readers respell "Acc 1 X" as acc_1_x."""
    return re.sub(r"[\W_]", "", label.casefold())


def channel_list(recording: Recording) -> str:
    """A sentence for error messages."""
    labels = ", ".join(signal.label for signal in recording.signals)
    return f"Its channels are: {labels}." if labels else "It holds no raw signals."


def epoch_edges(rate_hz: float, epochs: int, epoch_seconds: float) -> IntArray:
    """The sample at which each epoch begins, and the one after the last epoch."""
    return np.rint(np.arange(epochs + 1) * epoch_seconds * rate_hz).astype(np.int64)


def epoch_totals(values: Samples | BoolArray, edges: IntArray) -> FloatArray:
    """Sum of the samples between each pair of edges. Samples beyond the end count as zero."""
    totals = np.zeros(len(edges) - 1)
    begun = int(np.searchsorted(edges[:-1], len(values)))
    if begun:
        totals[:begun] = np.add.reduceat(values[: edges[-1]], edges[:begun], dtype=np.float32)
    return totals


def find_covered_epochs(finite: BoolArray, edges: IntArray) -> BoolArray:
    """The epochs in which nearly every sample is present."""
    return epoch_totals(finite, edges) >= _LEAST_COVERAGE * np.diff(edges)


def bridge_gaps(values: Samples) -> Samples:
    """Gaps crossed by straight lines, so that a filter neither spreads them nor rings at them."""
    missing = ~np.isfinite(values)
    if not missing.any():
        return values
    if missing.all():
        return np.zeros_like(values)
    changes = np.flatnonzero(missing[1:] != missing[:-1])
    banks = changes + missing[changes]
    filled = values.copy()
    filled[missing] = np.interp(np.flatnonzero(missing), banks, values[banks])
    return filled


def movement_g(axes: list[Samples], rate_hz: float) -> Samples:
    """Length of the acceleration vector once gravity, each axis's 2 s moving mean, is removed."""
    from scipy.ndimage import uniform_filter1d

    squared = np.zeros_like(axes[0])
    for axis in axes:
        moving = axis - uniform_filter1d(axis, round(_GRAVITY_SECONDS * rate_hz) | 1)
        squared += moving * moving
    return np.sqrt(squared, out=squared)
