"""What the patient said about rest, by marker and diary, and the movement to weigh it against."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from scoring.boundaries.anchors import diary_epochs
from scoring.boundaries.diary import DiaryMark
from scoring.boundaries.periods import Period
from scoring.numerics.arrays import BoolArray, FloatArray, mask_of
from scoring.numerics.levels import above_noise
from scoring.numerics.movement import compress_movement, typical_movement
from scoring.numerics.regridding import regrid
from scoring.recording import Recording
from scoring.timeline import Timeline

PATIENT_SOURCES = ("marker", "diary")  # the better first
_DOUBLE_PRESS_MINUTES = 10
_LEAST_CONTRAST = 0.5  # between rest and waking, in compressed movement


class Cue(NamedTuple):
    """A moment that the patient gave."""

    source: str  # one of PATIENT_SOURCES
    epoch: int


class PatientInputs:
    """The presses and diary times of one recording, as epochs. `periods` are the engine's."""

    def __init__(
        self,
        recording: Recording,
        worn: BoolArray,
        timeline: Timeline,
        diary: Sequence[DiaryMark],
        periods: Sequence[Period],
    ) -> None:
        self.timeline = timeline
        self._recording, self._worn, self._diary, self._periods = recording, worn, diary, periods
        self._diary_times: dict[tuple[str, ...], list[int]] = {}

    @cached_property
    def presses(self) -> list[int]:
        """Presses that follow within ten minutes count as one, at the time of the last."""
        marker = self._recording.marker
        each = [] if marker is None else np.flatnonzero(marker).tolist()
        near = self.timeline.epochs(_DOUBLE_PRESS_MINUTES)
        return [at for i, at in enumerate(each) if i + 1 == len(each) or each[i + 1] - at > near]

    def diary_times(self, *types: str) -> list[int]:
        """The diary's marks of these types that lie within the recording, in order."""
        if types not in self._diary_times:
            epochs = diary_epochs(self._diary, types, self._recording, self.timeline.start)
            inside = [at for at in epochs.tolist() if 0 <= at <= self.timeline.length]
            self._diary_times[types] = sorted(inside)
        return self._diary_times[types]

    def worn_share(self, one: int, other: int) -> float:
        """The share of the time between two epochs in which the device was worn."""
        part = self._worn[min(one, other) : max(one, other)]
        return float(part.mean()) if len(part) else 1.0

    def wakefulness(self, one: int, other: int) -> float:
        """Movement between two epochs: 0 as in this patient's nights, 1 as when they are up."""
        part = self._wakefulness[min(one, other) : max(one, other)]
        return float(np.nanmean(part)) if np.isfinite(part).any() else 1.0

    def clock(self, epoch: int) -> str:
        return f"{self.timeline.time(epoch):%H:%M}"

    @cached_property
    def _wakefulness(self) -> FloatArray:
        """By the minute, so that the same limits serve every epoch length."""
        seconds, length = self.timeline.epoch_seconds, self.timeline.length
        minutes = self._recording.resampled(60).activity
        worn = regrid(self._worn, seconds, 60, len(minutes))
        size = above_noise(np.where(worn, minutes, np.nan), 60)
        level = regrid(compress_movement(size / (typical_movement(size) or 1)), 60, seconds, length)
        known = np.isfinite(level)
        rest = mask_of(((p.start, p.end) for p in self._periods), length)
        night = mask_of(((p.start, p.end) for p in self._periods if p.main), length)
        low = level[known & night].mean() if (known & night).any() else 0.0
        high = level[known & ~rest].mean() if (known & ~rest).any() else 0.0
        return (level - low) / max(high - low, _LEAST_CONTRAST)
