"""Sample times put in order: repeats dropped, coarse stamps spread out, gaps found."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from scoring.channels import SIDE_CHANNELS
from scoring.errors import FormatError
from scoring.formats import limits
from scoring.formats.raw.flags import FLAGS
from scoring.formats.raw.source import Pass, Samples, Source, Stream, join_samples
from scoring.numerics.arrays import BoolArray, FloatArray

SAMPLES_TO_JUDGE_RATE = 20_000
_SLOWEST_HZ, _FASTEST_HZ = 1 / 3600, 20_000
_LARGEST_G = 32  # twice the range of any sensor made for the body
_MAX_GAPS = 500_000
_STRAY_APART_SECONDS = 6 * 3600
_STRAY_SHARE = 0.02
_SIDE_ROLES = {channel.name for channel in SIDE_CHANNELS}
_TOO_SELDOM = "The {} readings are too few or too far apart to use, and were left out."
_UNORDERED = "Some samples were out of order, and were sorted by their times."
_REPEATED = "{:,} samples repeat a time that came before; the first of each was kept."
_COARSE = "Several samples share each time stamp, so they were spaced evenly between stamps."
_IMPOSSIBLE = "{:,} samples lie beyond what an accelerometer can measure, and were left out."
_STRAY = "A few samples are dated far from all the others, and were left out."


class Timeline:
    """Follows one stream through a file. Each block that it gives back is in order."""

    def __init__(self, stream: Stream, reading: Pass, feels_gravity: bool) -> None:
        self.rate_hz = stream.rate_hz or 0.0
        self.covered = np.zeros((0, 2))  # first and last time of each stretch without a gap
        self._reading, self._role = reading, stream.role
        self._feels_gravity = feels_gravity
        self._waiting: list[Samples] = []
        self._tick_seconds = 0.0  # between stamps, where several samples share each
        self._n_seen = self._n_given = self._n_kept = 0

    @property
    def longest_step_seconds(self) -> float:
        """A longer step from one sample to the next is a gap."""
        return max(0.5, 3.5 / self.rate_hz)

    def add(self, samples: Samples) -> Iterator[Samples]:
        """Take a block of samples, and give back those that are ready."""
        if len(samples) and samples.stream.role == "acceleration":
            samples = self._drop_impossible(samples)
        if len(samples):
            self._n_seen += len(samples)
            self._waiting.append(samples)
            if self.rate_hz or sum(map(len, self._waiting)) >= SAMPLES_TO_JUDGE_RATE:
                yield from self._release(last=False)

    def finish(self) -> Iterator[Samples]:
        """Give back the samples that are still waiting."""
        if self._waiting:
            yield from self._release(last=True)
        # A side channel is no reason to refuse a file.
        if self._role in _SIDE_ROLES:
            if not self.rate_hz and self._n_seen and self._role not in FLAGS:
                self._reading.faults[_TOO_SELDOM.format(self._role)] += 1
        elif self._n_given > 1000 and self._n_kept < 0.4 * self._n_given:
            raise FormatError(
                "Most samples repeat an earlier time, or are far out of order. "
                "Sort the rows by time, and give one recording in each file."
            )

    def _drop_impossible(self, samples: Samples) -> Samples:
        """Recorders write 0, 0, 0 for no reading. A sensor that feels gravity never reads that."""
        largest = np.abs(samples.values).max(axis=0)
        if not self._feels_gravity and len(samples.values) == 3:
            self._feels_gravity = bool((largest > 0.5).sum() > 0.5 * np.count_nonzero(largest))
        measured = largest <= _LARGEST_G
        self._reading.faults[_IMPOSSIBLE] += len(samples) - int(measured.sum())
        if self._feels_gravity:
            measured &= largest > 0
        return samples if measured.all() else samples[measured]

    def _release(self, last: bool) -> Iterator[Samples]:
        samples, self._waiting = join_samples(self._waiting), []
        if not self.rate_hz:
            self.rate_hz, self._tick_seconds = judge_rate(samples)
        if not self.rate_hz:
            return
        if not _SLOWEST_HZ <= self.rate_hz <= _FASTEST_HZ:
            if self._role in _SIDE_ROLES:
                self.rate_hz = 0.0
                return
            raise FormatError(f"A rate of {self.rate_hz:g} samples a second is not plausible.")
        if self._tick_seconds:
            samples = self._spread_shared_stamps(samples, last)
        n_given = len(samples)
        samples = self._drop_covered(self._put_in_order(samples))
        self._n_given += n_given
        self._n_kept += len(samples)
        if self._n_given > limits.MAX_SAMPLES:
            raise FormatError(
                f"A channel has more than the limit of {limits.MAX_SAMPLES:,} samples."
            )
        self._note(_REPEATED, n_given - len(samples), samples.stream)
        if len(samples):
            self._cover(samples.times)
            yield samples

    def _note(self, fault: str, count: int, stream: Stream) -> None:
        if stream.role not in _SIDE_ROLES:
            self._reading.faults[fault] += count

    def _spread_shared_stamps(self, samples: Samples, last: bool) -> Samples:
        firsts = np.flatnonzero(np.diff(samples.times, prepend=-np.inf))
        if not last and len(firsts) > 1:  # the last stamp may go on in the next block
            self._waiting = [samples[firsts[-1] :]]
            samples, firsts = samples[: firsts[-1]], firsts[:-1]
        sizes = np.diff(firsts, append=len(samples))
        usual = self.rate_hz * self._tick_seconds
        slots = np.where(sizes < 0.9 * usual, usual, sizes)
        place = np.arange(len(samples)) - np.repeat(firsts, sizes).astype(float)
        if not self._n_given:  # a recording begins part of the way through its first stamp
            place[: sizes[0]] += slots[0] - sizes[0]
        self._note(_COARSE, 1, samples.stream)
        offsets = place / np.repeat(slots, sizes) * self._tick_seconds
        return replace(samples, times=samples.times + offsets)

    def _put_in_order(self, samples: Samples) -> Samples:
        """Sort a block. A sample that comes late is kept only if it fills a gap."""
        times = samples.times
        if (times[1:] > times[:-1]).all():
            return samples
        late = np.append(False, times[1:] <= np.maximum.accumulate(times)[:-1])
        in_time = np.concatenate(([-np.inf], times[~late], [np.inf]))
        after = np.searchsorted(in_time, times)
        room = np.minimum(in_time[after] - times, times - in_time[after - 1])
        fills_hole = late & (room > 0.6 / self.rate_hz)
        self._note(_UNORDERED, int(fills_hole.any()), samples.stream)
        kept = np.flatnonzero(~late | fills_hole)
        return samples[kept[np.unique(times[kept], return_index=True)[1]]]

    def _drop_covered(self, samples: Samples) -> Samples:
        if not len(samples) or not len(self.covered) or samples.times[0] > self.covered[-1, 1]:
            return samples
        before = np.searchsorted(self.covered[:, 0], samples.times, side="right") - 1
        new: BoolArray = (before < 0) | (samples.times > self.covered[before, 1])
        self._note(_UNORDERED, int(new[0]), samples.stream)
        return samples[new]

    def _cover(self, times: FloatArray) -> None:
        gaps = np.flatnonzero(np.diff(times) > self.longest_step_seconds)
        spans = np.column_stack((times[np.append(0, gaps + 1)], times[np.append(gaps, -1)]))
        self.covered = merge_spans(np.vstack((self.covered, spans)), self.longest_step_seconds)
        if len(self.covered) > _MAX_GAPS:
            raise FormatError(f"The samples are broken by more than {_MAX_GAPS:,} gaps.")


class Timelines(dict[Stream, Timeline]):
    """A Timeline for each stream of a file."""

    def follow(self, source: Source, reading: Pass) -> Iterator[Samples]:
        """Read a source, and give each stream's samples in order and without repeats."""
        for samples in source.samples(reading):
            if samples.stream not in self:
                self[samples.stream] = Timeline(samples.stream, reading, source.is_actigraph)
            yield from self[samples.stream].add(samples)
        for timeline in self.values():
            yield from timeline.finish()

    def extent(self, source: Source, reading: Pass) -> tuple[float, float]:
        """When the signals begin and end, leaving out stray times at either end."""
        found = {s: line for s, line in self.items() if len(line.covered) and s.role not in FLAGS}
        needed = source.with_role("acceleration")
        if not found:
            raise FormatError("The file holds no samples, or too few to tell their rate.")
        lines = [line for stream, line in found.items() if stream in needed] or [*found.values()]
        lines += [line for stream, line in found.items() if stream.role == "other"]
        spans = np.vstack([line.covered + np.array([0, 1 / line.rate_hz]) for line in lines])
        parts = merge_spans(spans, _STRAY_APART_SECONDS)
        seconds = parts[:, 1] - parts[:, 0]
        body = np.flatnonzero(seconds >= min(60, _STRAY_SHARE * seconds.max()))
        reading.faults[_STRAY] += int(body[0] > 0 or body[-1] < len(parts) - 1)
        start, end = float(parts[body[0], 0]), float(parts[body[-1], 1])
        limits.check_span(end - start)
        return start, end


def merge_spans(spans: FloatArray, apart: float) -> FloatArray:
    """Rows of (start, end), joined wherever they are no further than `apart` from each other."""
    spans = spans[np.argsort(spans[:, 0], kind="stable")]
    ends = np.maximum.accumulate(spans[:, 1])
    breaks = np.flatnonzero(spans[1:, 0] - ends[:-1] > apart)
    return np.column_stack((spans[np.append(0, breaks + 1), 0], ends[np.append(breaks, -1)]))


def judge_rate(samples: Samples) -> tuple[float, float]:
    """Samples a second (0 if unknown), and seconds between stamps if samples share them."""
    stamps, sizes = np.unique(samples.times, return_counts=True)
    if len(stamps) < 2:
        return 0.0, 0.0
    steps = np.diff(stamps)
    usual = np.median(steps)
    regular = np.abs(steps - usual) < 0.6 * usual
    if regular.mean() < 0.8:  # samples come in bursts
        regular = steps <= max(0.5, 3.5 * usual)
    step = float(steps[regular].mean())
    shared = np.diff(samples.times) == 0
    differ = (np.diff(samples.values) != 0).any(axis=0)[shared]
    inner = sizes[1:-1] if len(sizes) > 2 else sizes
    if np.median(inner) >= 5 or (shared.mean() > 0.15 and differ.mean() > 0.1):
        whole = inner[np.abs(inner - np.median(inner)) <= max(1, 0.1 * np.median(inner))]
        return _round_rate(float((whole if len(whole) else inner).mean()) / step), step
    return _round_rate(1 / step), 0.0


def _round_rate(rate_hz: float) -> float:
    """Remove the error that rounded stamps cause: 30.003 gives 30, and 0.03334 gives 1/30."""
    if rate_hz < 0.9:
        return 1 / round(1 / rate_hz, 1)
    plain = [round(rate_hz, digits) for digits in (0, 1)]
    return next((rate for rate in plain if abs(rate / rate_hz - 1) < 3e-4), round(rate_hz, 2))
