"""A table of heartbeats: a row a beat, with its time and the RR interval that it ends."""

import re
from datetime import datetime

import numpy as np

from scoring.errors import FormatError
from scoring.formats import limits
from scoring.formats.base import TextFormat
from scoring.formats.options import ReadOptions
from scoring.formats.text import spelling
from scoring.formats.text.cells import is_number, parse_numbers
from scoring.formats.text.clock_changes import offset_change_warnings
from scoring.formats.text.dates import parse_times
from scoring.formats.text.rows import Row, Rows
from scoring.numerics.arrays import FloatArray
from scoring.recording import Recording, Signal

# A signal is evenly sampled, so each sample holds the delay to the beat within it, or NaN.
LABEL = "Beat times"
_RATE_HZ = 4
_EPOCH_SECONDS = 10
_UNDATED = datetime(1985, 1, 1)  # as EDF+ writes an unknown date
_TOLERANCE_SECONDS = 0.005
# A bare "rr" may be a breathing rate.
_INTERVAL = re.compile(r"(rr|rri|ibi)(intervals?)?(m?s|sec)|(rr|rri|ibi)intervals?|ibi|rri")
_TIME = re.compile(r"(t|time|timestamp|datetime|elapsed)(s|sec|seconds)?|seconds")
_MOVEMENT = re.compile(r"activ|count|pim|zcm|enmo")


def matches(rows: Rows) -> bool:
    return _header(rows) is not None


def read(rows: Rows, options: ReadOptions) -> Recording:
    if (found := _header(rows)) is None:
        raise FormatError("A table of heartbeats needs the columns time and rr_s or rr_ms.")
    header, time_column, interval_column = found
    body = [r for r in rows.after(header.line) if r.cells != header.cells and r.text[:1] != "#"]
    if len(body) < 2:
        raise FormatError("The table holds fewer than two heartbeats.")
    lines = [row.line for row in body]
    times, intervals = ([row.cell(at) for row in body] for at in (time_column, interval_column))
    warnings: list[str] = []
    start, seconds = _seconds(times, lines, rows.separator, options, warnings)
    _check_beats(seconds, parse_numbers(intervals, lines, rows.separator), lines)
    offset = start.utcoffset() if start else None
    undated = f"The file gives no date or time of day. It is shown from {_UNDATED:%Y-%m-%d %H:%M}."
    return Recording(
        start=(start or _UNDATED).replace(tzinfo=None),
        epoch_seconds=_EPOCH_SECONDS,
        activity=np.full(int(seconds[-1] // _EPOCH_SECONDS) + 1, np.nan),
        format="beat_table",
        utc_offset_seconds=None if offset is None else int(offset.total_seconds()),
        placement="chest",
        signals=(beat_signal(seconds),),
        warnings=tuple(warnings) if start else (undated,),
    )


def beat_signal(seconds: FloatArray) -> Signal:
    """Beat times, in seconds from the start, as a Signal that `beat_seconds` reads back."""
    samples = (seconds * _RATE_HZ).astype(np.int64)
    delays = np.full(samples[-1] + 1, np.nan, dtype=np.float32)
    delays[samples] = seconds - samples / _RATE_HZ
    return Signal(LABEL, _RATE_HZ, "s", delays.copy)


def beat_seconds(signal: Signal) -> FloatArray:
    """Each beat's seconds from the start, from a signal made by `beat_signal`."""
    delays = signal.load()
    samples = np.flatnonzero(np.isfinite(delays))
    return samples / signal.rate_hz + delays[samples]


def _header(rows: Rows) -> tuple[Row, int, int] | None:
    for row in rows.head:
        names = [re.sub(r"[^a-z]", "", cell.lower()) for cell in row.cells]
        times, intervals = (
            [at for at, name in enumerate(names) if pattern.fullmatch(name)]
            for pattern in (_TIME, _INTERVAL)
        )
        if times and intervals and not any(map(_MOVEMENT.search, names)):
            return row, times[0], intervals[0]
    return None


def _seconds(
    cells: list[str], lines: list[int], separator: str, options: ReadOptions, warnings: list[str]
) -> tuple[datetime | None, FloatArray]:
    """The start, if the table has dates, and each beat's seconds after it."""
    if is_number(cells[0]):
        elapsed = parse_numbers(cells, lines, separator)
        if (bad := ~(elapsed >= 0)).any():
            raise FormatError("The beat's time is missing or negative.", lines[bad.argmax()])
        if elapsed[0] < 1e8:  # otherwise they are Unix times
            return None, elapsed
    times = parse_times(cells, order=options.date_order, lines=lines)
    first = times.datetimes()[0]
    instants = times.microseconds
    if times.offsets is not None:
        instants = instants - times.offsets * spelling.SECOND
        warnings += offset_change_warnings(int(times.offsets[0]), times.offsets)
    seconds = (instants - instants[0] + first.microsecond) / spelling.SECOND
    return first.replace(microsecond=0), seconds


def _check_beats(seconds: FloatArray, intervals: FloatArray, lines: list[int]) -> None:
    """The intervals show that each row is a beat, and that its time has not been rounded."""
    steps = np.diff(seconds)
    if (steps < 0).any():
        raise FormatError(
            "This beat is earlier than the one before.", lines[(steps < 0).argmax() + 1]
        )
    limits.check_span(seconds[-1])
    agreeing = max(
        np.mean(np.abs(steps - stated / per_second) <= _TOLERANCE_SECONDS)
        for stated in (intervals[1:], intervals[:-1])
        for per_second in (1, 1000)
    )
    if agreeing < 0.8:
        raise FormatError(
            "The times do not differ by the RR intervals. Supply a row for each heartbeat, with "
            "its time to the millisecond."
        )


FORMAT = TextFormat(matches, read)
