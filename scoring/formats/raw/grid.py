"""Samples at their real times, interpolated onto an even grid."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil

import numpy as np

from scoring.errors import FormatError
from scoring.formats import limits
from scoring.formats.raw.source import Samples, Values
from scoring.formats.raw.timeline import Timeline
from scoring.numerics.arrays import BoolArray, FloatArray, mask_of

_PIECE_POINTS = 360_000
_BRIDGED_SECONDS = 60  # after a longer gap the grid starts afresh
_MAX_RESTARTS = 50_000
_SLACK = 1e-3  # of a grid step, for rounding in the times


@dataclass(frozen=True, eq=False)
class Piece:
    """A run of grid points. `present` is false where the file has a gap."""

    first: int  # grid points since the origin
    values: Values  # drawn straight across gaps, so that filters do not ring
    present: BoolArray


class Grid:
    """Gives pieces that begin and end on a multiple of `whole` grid points."""

    def __init__(self, timeline: Timeline, origin: float, rate_hz: float, whole: int = 1) -> None:
        self._origin, self._rate_hz, self._whole = origin, rate_hz, whole
        self._step = rate_hz / timeline.rate_hz
        self._longest_step = timeline.longest_step_seconds * rate_hz
        self._bridged = max(_BRIDGED_SECONDS * rate_hz, self._longest_step)
        self._places: FloatArray = np.zeros(0)  # of the samples that are still needed
        self._values: Values = np.zeros((0, 0), np.float32)
        self._next = self._n_points = self._n_restarts = 0

    def add(self, samples: Samples) -> Iterator[Piece]:
        """Take more samples, and give the pieces that they complete."""
        places = self._snap_to_grid((samples.times - self._origin) * self._rate_hz)
        breaks = (np.flatnonzero(np.diff(places) > self._bridged) + 1).tolist()
        for start, end in zip([0, *breaks], [*breaks, len(places)], strict=True):
            if len(self._places) and 0 < places[start] - self._places[-1] <= self._bridged:
                self._places = np.concatenate((self._places, places[start:end]))
                self._values = np.concatenate((self._values, samples.values[:, start:end]), axis=1)
            else:
                yield from self.finish()
                self._places, self._values = places[start:end], samples.values[:, start:end]
                self._next = ceil(places[start] - 0.5) // self._whole * self._whole
                self._n_restarts += 1
            yield from self._pieces(int(self._places[-1] // self._whole) * self._whole)

    def finish(self) -> Iterator[Piece]:
        """Give the pieces that are still held back."""
        if len(self._places):
            end = ceil(self._places[-1] + self._step - _SLACK)
            yield from self._pieces(ceil(end / self._whole) * self._whole)
            self._places = np.zeros(0)

    def _snap_to_grid(self, places: FloatArray) -> FloatArray:
        """Stamps rounded to a millisecond must not blur a signal that was sampled evenly."""
        if self._step != 1:
            return places
        nearest = np.rint(places)
        on_grid = np.abs(places - nearest).max() < 0.3 and np.diff(nearest).all()
        return nearest if on_grid else places

    def _pieces(self, end: int) -> Iterator[Piece]:
        size = max(_PIECE_POINTS // self._whole, 1) * self._whole
        while self._next < end:
            stop = min(self._next + size, end)
            self._n_points += stop - self._next
            if self._n_points > 2 * limits.MAX_SAMPLES or self._n_restarts > _MAX_RESTARTS:
                raise FormatError("The samples are too scattered in time to make a signal.")
            yield self._piece(self._next, stop)
            self._next = stop
            needed = max(int(np.searchsorted(self._places, stop, side="right")) - 1, 0)
            self._places, self._values = self._places[needed:], self._values[:, needed:]

    def _piece(self, first: int, stop: int) -> Piece:
        used = int(np.searchsorted(self._places, stop)) + 1
        places, values = self._places[:used] - first, self._values[:, :used]
        length = stop - first
        points = np.arange(length, dtype=np.float64)
        if np.array_equal(places[:length], points):
            return Piece(first, values[:, :length], np.ones(length, bool))
        gaps = np.flatnonzero(np.diff(places) > self._longest_step)
        opens = np.ceil(places[np.append(0, gaps + 1)] - 0.5).astype(int)
        closes = np.ceil(places[np.append(gaps, -1)] + self._step - _SLACK).astype(int)
        even = np.array([np.interp(points, places, row) for row in values], np.float32)
        return Piece(first, even, mask_of(zip(opens, closes, strict=True), length))
