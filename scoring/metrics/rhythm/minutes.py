"""A study's valid days on a grid of clock minutes, whatever its epoch length."""

from dataclasses import dataclass

import numpy as np

from scoring.metrics.clock import DAY_MINUTES
from scoring.numerics.arrays import BoolArray, FloatArray, IntArray
from scoring.timeline import Timeline

_LEAST_MINUTES_PER_HOUR = 30


@dataclass(frozen=True, eq=False)
class Hours:
    """The mean of each hour of the clock that has enough data. A repeated hour is two."""

    values: FloatArray
    of_day: IntArray  # 0 to 23
    elapsed_hours: FloatArray  # to the hour's start
    offset_seconds: IntArray  # of the patient's clock from UTC


class MinuteGrid:
    """Puts values per epoch on the minutes of the patient's clock, using only `usable` epochs."""

    def __init__(self, timeline: Timeline, usable: BoolArray) -> None:
        self._usable = usable
        step, wall = timeline.epoch_seconds, timeline.wall_seconds()
        self._epoch_edges = np.arange(timeline.length + 1) * step
        self._edges = np.arange(-(wall[0] % 60), timeline.length * step + 60, 60)
        middles = self._edges[:-1] + 30
        epoch = (middles // step).clip(0, timeline.length - 1)
        start = int(timeline.start.timestamp())
        self.offset_seconds = wall[epoch] - epoch * step - start
        self.of_day = (start + middles + self.offset_seconds) // 60 % DAY_MINUTES

    def of(self, by_epoch: FloatArray) -> FloatArray:
        """Each minute's mean over its usable time; NaN where under half of it is usable."""
        present = self._usable & np.isfinite(by_epoch)
        seconds = self._integral(present.astype(float))
        totals = self._integral(np.where(present, by_epoch, 0.0))
        return totals / np.where(seconds > 29.99, seconds, np.nan)

    def average_day(self, by_minute: FloatArray) -> FloatArray:
        """1,440 means from midnight; NaN where no day has data."""
        return _means(by_minute, self.of_day, DAY_MINUTES, least=1)

    def hours(self, by_minute: FloatArray) -> Hours:
        began = np.arange(len(by_minute)) - self.of_day % 60
        starts, firsts, hour = np.unique(began, return_index=True, return_inverse=True)
        values = _means(by_minute, hour, len(starts), _LEAST_MINUTES_PER_HOUR)
        kept = np.isfinite(values)
        firsts = firsts[kept]
        return Hours(
            values[kept], self.of_day[firsts] // 60, starts[kept] / 60, self.offset_seconds[firsts]
        )

    def _integral(self, by_epoch: FloatArray) -> FloatArray:
        totals = np.concatenate(([0.0], np.cumsum(by_epoch * np.diff(self._epoch_edges))))
        return np.diff(np.interp(self._edges, self._epoch_edges, totals))


def _means(values: FloatArray, groups: IntArray, size: int, least: int) -> FloatArray:
    present = np.isfinite(values)
    counts = np.bincount(groups[present], minlength=size)
    totals = np.bincount(groups[present], values[present], minlength=size)
    return totals / np.where(counts >= least, counts, np.nan)
