"""One pass through a raw file, which finds its extent and sums each channel into epochs."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import floor

import numpy as np

from scoring.channels import SIDE_CHANNELS, Channel
from scoring.formats.raw.epochs import Totals
from scoring.formats.raw.flags import FLAGS, Flags
from scoring.formats.raw.source import Pass, Role, Source, Stream
from scoring.formats.raw.timeline import Timelines
from scoring.formats.text.headings import Heading, identify, rank
from scoring.numerics.acceleration.movement import EPOCH_SECONDS
from scoring.numerics.arrays import BoolArray, FloatArray

LEAST_PRESENT = 0.8  # of an epoch; with less it is missing
_EARLY_SECONDS = 0.05  # a sample this much before a whole second does not move the start


@dataclass(frozen=True, eq=False)
class Scan:
    """What one pass found. `start` and `end` are seconds since 1970 on the device's clock."""

    start: float
    end: float
    n_epochs: int
    rates_hz: dict[Stream, float]
    totals: dict[Stream, dict[str, FloatArray]]
    flags: Flags
    warnings: list[str]

    def first(self, role: Role) -> Stream | None:
        """The summed stream that has this role, if any."""
        return next((stream for stream in self.totals if stream.role == role), None)

    def side_channel(self, channel: Channel, warnings: list[str]) -> FloatArray | BoolArray | None:
        """A value for each epoch, in the channel's own unit; None if the file has none."""
        if channel.is_flag:
            return self.flags.by_epoch(channel, self.start, self.n_epochs, warnings)
        if (stream := self.first(channel.name)) is None:
            return None
        totals = self.totals[stream]
        means = totals["level_seconds"] / np.where(totals["seconds"], totals["seconds"], np.nan)
        return _heading_of(stream, channel).convert(means, warnings)


def scan_source(
    source: Source, progress: Callable[[float], None], origin: float | None = None
) -> Scan:
    """`origin` is the start of any one epoch. By default the first sample sets it."""
    summed = [*source.with_role("acceleration")[:1], *_best_levels(source)]
    flagged = [stream for stream in source.streams if stream.role in FLAGS]
    reading = Pass({*summed, *flagged, source.streams[0]}, progress)
    timelines, flags = Timelines(), Flags()
    watched = replace(source, samples=lambda reading: flags.watch(source.samples(reading)))
    totals: dict[Stream, Totals] = {}
    # ActiLife's epochs begin on the minute.
    unit = 60 if source.is_actigraph else 1
    for samples in timelines.follow(watched, reading):
        if origin is None:
            origin = floor((samples.times[0] + _EARLY_SECONDS) / unit) * unit
        if samples.stream in summed:
            if samples.stream not in totals:
                totals[samples.stream] = Totals(samples.stream, timelines[samples.stream], origin)
            totals[samples.stream].add(samples)
    first, end = timelines.extent(source, reading)
    start = floor((first + _EARLY_SECONDS) / unit) * unit
    first_epoch, misfit = divmod(int(start - (origin or 0)), EPOCH_SECONDS)
    if misfit:  # the earliest sample did not come first
        return scan_source(source, lambda share: None, start)
    n_epochs = max(int((end - start) / EPOCH_SECONDS + 1 - LEAST_PRESENT), 1)
    present = (s for s in source.streams if s in timelines or s not in reading.wanted)
    rates = {s: timelines[s].rate_hz if s in timelines else s.rate_hz for s in present}
    return Scan(
        start,
        end,
        n_epochs,
        {stream: rate_hz for stream, rate_hz in rates.items() if rate_hz},
        {stream: total.finish(first_epoch, n_epochs) for stream, total in totals.items()},
        flags,
        reading.warnings(),
    )


def _best_levels(source: Source) -> list[Stream]:
    """For light and for temperature, the stream that is preferred among those that hold it."""
    best = []
    for channel in SIDE_CHANNELS:
        if not channel.is_flag and (streams := source.with_role(channel.name)):
            best.append(streams[rank([_heading_of(s, channel) for s in streams], channel)[0]])
    return best


def _heading_of(stream: Stream, channel: Channel) -> Heading:
    label = stream.labels[0]
    return identify(label, stream.unit) or Heading(channel, label, stream.unit)
