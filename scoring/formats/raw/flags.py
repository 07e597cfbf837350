"""Markers and off-wrist flags, gathered by the second as a raw file's samples go by.

A flag may be written only where it is set, so it has no rate and is never interpolated.
"""

from collections.abc import Iterator

import numpy as np

from scoring.channels import MARKER, SIDE_CHANNELS, Channel
from scoring.formats.raw.source import Samples, Stream
from scoring.formats.text.headings import Heading, identify
from scoring.numerics.acceleration.movement import EPOCH_SECONDS
from scoring.numerics.arrays import BoolArray, FloatArray, IntArray

FLAGS = {channel.name: channel for channel in SIDE_CHANNELS if channel.is_flag}
_ROUNDING_SECONDS = 1e-4
_LEAST_EPOCHS_TO_DOUBT = 30
_MOST_PRESSED_SHARE = 0.9


class Flag:
    """The seconds in which one stream was set, and those in which it had any value."""

    def __init__(self, stream: Stream) -> None:
        self.channel: Channel = FLAGS[stream.role]
        label = stream.labels[0]
        self._heading = identify(label) or Heading(self.channel, label)
        self._set: list[IntArray] = []
        self._stated: list[IntArray] = []

    def add(self, samples: Samples) -> None:
        is_set = self._heading.is_set(samples.values[0])
        self._set.append(_whole_seconds(samples.times[is_set]))
        if self.channel is not MARKER:
            self._stated.append(_whole_seconds(samples.times))

    def by_epoch(self, start: float, n_epochs: int, warnings: list[str]) -> BoolArray | None:
        """None, with a warning, for a marker that is nearly always set: it is no button."""
        is_set = np.zeros(n_epochs, bool)
        is_set[_epochs(self._set, start, n_epochs)] = True
        if self.channel is not MARKER:
            return _hold(is_set, _epochs(self._stated, start, n_epochs))
        if n_epochs >= _LEAST_EPOCHS_TO_DOUBT and is_set.mean() > _MOST_PRESSED_SHARE:
            label = self._heading.label
            warnings.append(f"{label!r} was left out: it is nearly always set, so is no button.")
            return None
        return is_set


class Flags(dict[Stream, Flag]):
    """Each flag stream that has given a sample."""

    def watch(self, blocks: Iterator[Samples]) -> Iterator[Samples]:
        """Passes every block on, and notes those of flags."""
        for samples in blocks:
            if samples.stream.role in FLAGS and len(samples):
                if samples.stream not in self:
                    self[samples.stream] = Flag(samples.stream)
                self[samples.stream].add(samples)
            yield samples

    def by_epoch(
        self, channel: Channel, start: float, n_epochs: int, warnings: list[str]
    ) -> BoolArray | None:
        """True where any of the channel's streams is set; None if it has none."""
        own = [f.by_epoch(start, n_epochs, warnings) for f in self.values() if f.channel is channel]
        usable = [values for values in own if values is not None]
        return np.logical_or.reduce(usable) if usable else None


def _whole_seconds(times: FloatArray) -> IntArray:
    seconds = np.floor(times + _ROUNDING_SECONDS).astype(np.int64)
    return seconds[np.diff(seconds, prepend=seconds[:1] - 1) != 0]


def _epochs(seconds: list[IntArray], start: float, n_epochs: int) -> IntArray:
    epochs = np.unique((np.concatenate(seconds) - round(start)) // EPOCH_SECONDS)
    return epochs[(epochs >= 0) & (epochs < n_epochs)]


def _hold(is_set: BoolArray, stated: IntArray) -> BoolArray:
    """A state that is written once a minute, say, holds for that minute."""
    if len(stated) < 3:
        return is_set
    epochs = np.arange(len(is_set))
    latest = stated[(np.searchsorted(stated, epochs, side="right") - 1).clip(0)]
    since = epochs - latest
    return is_set[latest] & (since >= 0) & (since < np.median(np.diff(stated)))
