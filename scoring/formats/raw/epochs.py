"""Each stream's totals per epoch, gathered as its samples go by."""

from collections import defaultdict
from collections.abc import Iterable
from math import ceil

import numpy as np

from scoring.formats.raw.grid import Grid, Piece
from scoring.formats.raw.source import Samples, Stream
from scoring.formats.raw.timeline import Timeline
from scoring.numerics.acceleration.movement import EPOCH_SECONDS, Movement, working_rate_hz
from scoring.numerics.arrays import FloatArray


class Totals:
    """Sums one stream into epochs. With sums, an epoch may arrive in parts and in any order."""

    def __init__(self, stream: Stream, timeline: Timeline, origin: float) -> None:
        self._role, self._origin = stream.role, origin
        self._sample_seconds = 1 / timeline.rate_hz
        moves = stream.role == "acceleration"
        self._rate_hz = working_rate_hz(timeline.rate_hz) if moves else ceil(timeline.rate_hz)
        self._epoch_points = self._rate_hz * EPOCH_SECONDS
        self._grid = Grid(timeline, origin, self._rate_hz, self._epoch_points)
        self._movement: Movement | None = None
        self._next_point = 0
        self._parts: dict[str, list[tuple[int, np.ndarray]]] = defaultdict(list)

    def add(self, samples: Samples) -> None:
        if samples.held is not None:
            self._tally("idle_seconds", samples.times[samples.held], self._sample_seconds)
        self._sum(self._grid.add(samples))

    def finish(self, first_epoch: int, n_epochs: int) -> dict[str, FloatArray]:
        """Each sum by name, for `n_epochs` epochs from `first_epoch` after the origin."""
        self._sum(self._grid.finish())
        totals = {}
        while self._parts:
            name, parts = self._parts.popitem()
            totals[name] = total = np.zeros((*parts[0][1].shape[:-1], n_epochs))
            for epoch, values in parts:
                start = epoch - first_epoch
                inside = values[..., max(-start, 0) : max(n_epochs - start, 0)]
                total[..., max(start, 0) : max(start, 0) + inside.shape[-1]] += inside
        return totals

    def _tally(self, name: str, times: FloatArray, weight: float) -> None:
        epochs = ((times - self._origin + 1e-4) // EPOCH_SECONDS).astype(np.int64)
        for near in np.split(epochs, np.flatnonzero(np.diff(epochs) > 1000) + 1):
            if len(near):
                self._parts[name].append((int(near[0]), np.bincount(near - near[0]) * weight))

    def _sum(self, pieces: Iterable[Piece]) -> None:
        for piece in pieces:
            sums = (
                self._movement_sums(piece)
                if self._role == "acceleration"
                else self._level_sums(piece)
            )
            for name, values in sums.items():
                self._parts[name].append((piece.first // self._epoch_points, values))

    def _movement_sums(self, piece: Piece) -> dict[str, FloatArray]:
        if self._movement is None or piece.first != self._next_point:
            self._movement = Movement(self._rate_hz, piece.values[:, :1])
        self._next_point = piece.first + len(piece.present)
        return self._movement.totals(piece.values, piece.present)

    def _level_sums(self, piece: Piece) -> dict[str, FloatArray]:
        sums = {"seconds": piece.present, "level_seconds": piece.values[0] * piece.present}
        return {
            name: values.reshape(-1, self._epoch_points).sum(axis=1, dtype=float) / self._rate_hz
            for name, values in sums.items()
        }
