"""Raw channels, read again from the file when an engine asks for one."""

import tempfile
import weakref
from collections.abc import Iterable
from functools import partial
from typing import IO

import numpy as np
from numpy.typing import NDArray

from scoring.errors import FormatError
from scoring.formats import limits
from scoring.formats.damage import refusing_damage
from scoring.formats.raw.grid import Grid, Piece
from scoring.formats.raw.source import Pass, Source, Stream, Values
from scoring.formats.raw.timeline import Timelines
from scoring.recording import Signal


class Signals:
    """Loads a source's channels on demand.

    One pass through a table gives all its columns, so those not asked for go to a temporary file.
    """

    def __init__(self, source: Source, rates_hz: dict[Stream, float], start: float, end: float):
        self._source, self._rates_hz, self._start, self._end = source, rates_hz, start, end
        self._spool: IO[bytes] | None = None
        self._offsets: dict[tuple[Stream, int], int] = {}

    def all(self) -> tuple[Signal, ...]:
        """A Signal for each channel. None is read until its `load` is called."""
        return tuple(
            Signal(label, rate_hz, stream.unit, partial(self._load, stream, channel))
            for stream, rate_hz in self._rates_hz.items()
            for channel, label in enumerate(stream.labels)
        )

    def _length(self, stream: Stream) -> int:
        length = round((self._end - self._start) * self._rates_hz[stream])
        if length > limits.MAX_SAMPLES:
            raise FormatError(f"With its gaps, {stream.labels[0]} is too long to load.")
        return length

    def _load(self, stream: Stream, channel: int) -> NDArray[np.float32]:
        with refusing_damage():
            if self._spool is not None and (stream, channel) in self._offsets:
                self._spool.seek(self._offsets[stream, channel])
                return np.fromfile(self._spool, np.float32, self._length(stream))
            found = self._read(stream)
            if len(found) == len(stream.labels) == 1:
                return found[stream][0]
            self._keep(found)
            return found[stream][channel].copy()

    def _read(self, wanted: Stream) -> dict[Stream, Values]:
        timelines, grids = Timelines(), dict[Stream, Grid]()
        found = {wanted: self._blank(wanted)}
        for samples in timelines.follow(self._source, Pass([wanted])):
            stream = samples.stream
            if stream not in grids:
                grids[stream] = Grid(timelines[stream], self._start, self._rates_hz[stream])
            if stream not in found:
                found[stream] = self._blank(stream)
            stored = samples if samples.held is None else samples[~samples.held]
            if len(stored):
                _place(grids[stream].add(stored), found[stream])
        for stream, grid in grids.items():
            _place(grid.finish(), found[stream])
        return found

    def _blank(self, stream: Stream) -> Values:
        return np.full((len(stream.labels), self._length(stream)), np.nan, np.float32)

    def _keep(self, found: dict[Stream, Values]) -> None:
        if self._spool is None:
            self._spool = tempfile.TemporaryFile()  # noqa: SIM115
            weakref.finalize(self, self._spool.close)
        for stream, values in found.items():
            for channel, row in enumerate(values):
                self._offsets[stream, channel] = self._spool.seek(0, 2)
                row.tofile(self._spool)


def _place(pieces: Iterable[Piece], into: Values) -> None:
    for piece in pieces:
        inside = slice(max(-piece.first, 0), max(into.shape[1] - piece.first, 0))
        values, start = piece.values[:, inside], max(piece.first, 0)
        np.copyto(into[:, start : start + values.shape[1]], values, where=piece.present[inside])
