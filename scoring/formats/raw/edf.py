"""EDF and EDF+, continuous or not. edfio is handed a few data records at a time."""

import re
import warnings
from collections.abc import Iterator
from datetime import date, datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from scoring.errors import FormatError
from scoring.formats import limits
from scoring.formats.options import ReadOptions
from scoring.formats.raw import labels
from scoring.formats.raw.base import RawFormat
from scoring.formats.raw.flags import FLAGS
from scoring.formats.raw.gravity import scale_to_g
from scoring.formats.raw.source import CUT_SHORT, Pass, Samples, Source, Stream, Values
from scoring.formats.text.spelling import ORIGIN
from scoring.numerics.arrays import FloatArray

if TYPE_CHECKING:
    from edfio import Edf, EdfSignal

_CHUNK_BYTES = 4 << 20
_MAX_RECORD_BYTES = 100 * limits.MB
_N_RECORDS = slice(236, 244)
# Annotations are relabelled so that edfio gives their bytes, which hold each record's onset.
_ANNOTATIONS, _RELABELLED = b"EDF Annotations", "EDF-Annotations"
_ONSET = re.compile(rb"([+-]\d{1,9}(?:\.\d+)?)\x14\x14")
_PRESS = re.compile(
    rb"([+-]\d{1,9}(?:\.\d+)?)(?:\x15[\d.]+)?\x14[^\0]{0,80}?(?:marker|button)", re.IGNORECASE
)


def recognises(head: bytes) -> bool:
    return bool(re.match(rb"0 {7}.{160}[ \d]\d\D[ \d]\d\D..[ \d]\d\D", head, re.DOTALL))


class _File:
    def __init__(self, path: Path) -> None:
        self.path = path
        with path.open("rb") as file:
            header = file.read(256)
            n_signals = int(header[252:256])
            header += file.read(256 * max(n_signals, 0))
        if len(header) != 256 * (n_signals + 1):
            raise FormatError("The EDF file ends within its header.")
        self.header = header[:256] + header[256:].replace(_ANNOTATIONS, _RELABELLED.encode())
        sizes = header[256 + 216 * n_signals :][: 8 * n_signals]
        samples_in_record = [int(sizes[at : at + 8]) for at in range(0, len(sizes), 8)]
        self.record_bytes, self.record_seconds = 2 * sum(samples_in_record), float(header[244:252])
        if not 0 < self.record_seconds < 1e7 or min(samples_in_record, default=0) < 1:
            raise FormatError("The EDF file holds no signals. It may be a file of annotations.")
        limits.check_size(self.record_bytes, _MAX_RECORD_BYTES, "One data record")
        stated = int(header[_N_RECORDS])
        found, spare = divmod(path.stat().st_size - len(header), self.record_bytes)
        self.n_records, self.cut_short = found, bool(spare) or found < stated
        if not found:
            raise FormatError("The EDF file holds no whole data record.")

    def chunks(self) -> Iterator[tuple[int, "Edf"]]:
        """The number of each chunk's first record, and the chunk as a file of its own."""
        from edfio import read_edf

        at_once, header = max(_CHUNK_BYTES // self.record_bytes, 1), bytearray(self.header)
        with self.path.open("rb") as file:
            file.seek(len(header))
            for first in range(0, self.n_records, at_once):
                count = min(at_once, self.n_records - first)
                header[_N_RECORDS] = b"%-8d" % count
                content = bytes(header) + file.read(count * self.record_bytes)
                yield first, read_edf(content, header_encoding="latin-1")


def open_source(path: Path, options: ReadOptions) -> Source:
    file = _File(path)
    _, edf = next(file.chunks())
    usable = [n for n, s in enumerate(edf.signals) if s.label != _RELABELLED and _is_calibrated(s)]
    if not usable:
        raise FormatError("The EDF file holds no signals. It may be a file of annotations.")
    start, notes = _start(edf, file.header)
    notes += [
        f"{signal.label} has no valid calibration, and was left out."
        for signal in edf.signals
        if signal.label != _RELABELLED and not _is_calibrated(signal)
    ]
    signals = [edf.signals[index] for index in usable]
    groups = labels.group_channels(
        [labels.FileChannel(s.label, s.physical_dimension, s.sampling_frequency) for s in signals]
    )
    plan: dict[Stream, tuple[list[int], float]] = {}
    for group in groups:
        indices, scale = [usable[index] for index in group.indices], 1.0
        if group.stream.role == "acceleration":
            scale, doubts = scale_to_g(group, _values(edf, indices), options)
            notes += doubts
        plan[group.stream] = indices, scale
    presses = Stream(("marker",), "", "marker", 1)
    patient = edf.local_patient_identification.split()
    if len(patient) >= 4 and patient[1] in ("F", "M", "X"):  # code, sex, birth date, name
        patient = [patient[0], patient[3]]
    return Source(
        streams=(*plan, presses) if _has_presses(file, edf) else tuple(plan),
        samples=partial(_samples, file, start, plan, presses),
        subject=" ".join(word for word in patient if word != "X"),
        warnings=(*notes, *[CUT_SHORT] * file.cut_short),
    )


def _is_calibrated(signal: "EdfSignal") -> bool:
    try:
        span = abs(signal.physical_max - signal.physical_min)
        return 0 < span < 1e12 and signal.digital_max != signal.digital_min
    except ValueError:
        return False


def _start(edf: "Edf", header: bytes) -> tuple[float, list[str]]:
    from edfio import AnonymizedDateError

    notes = []
    try:
        with warnings.catch_warnings(action="ignore"):  # that EDF+ overrides the two-digit year
            day = edf.startdate
    except AnonymizedDateError:
        day_of_month, month, year = (int(header[at : at + 2]) for at in (168, 171, 174))
        day = date(1985 + (year - 85) % 100, month, day_of_month)
        notes.append(f"The file's date was anonymised, so {day:%d %B %Y} may not be the real one.")
    return (datetime.combine(day, edf.starttime) - ORIGIN).total_seconds(), notes


def _values(edf: "Edf", indices: list[int]) -> Values:
    return np.array([edf.signals[index].data for index in indices], np.float32)


def _step(signal: "EdfSignal") -> float:
    """The least difference that the signal can store, in its physical unit."""
    span = signal.physical_max - signal.physical_min
    return abs(span / (signal.digital_max - signal.digital_min))


def _annotations(edf: "Edf") -> list[bytes]:
    return [signal.digital.tobytes() for signal in edf.signals if signal.label == _RELABELLED]


def _presses(edf: "Edf") -> list[float]:
    texts = [text for text in _annotations(edf) if re.search(rb"(?i)marker|button", text)]
    return sorted({float(onset) for text in texts for onset in _PRESS.findall(text)})


def _has_presses(file: _File, first: "Edf") -> bool:
    return bool(_annotations(first)) and any(_presses(edf) for _, edf in file.chunks())


def _samples(
    file: _File,
    start: float,
    plan: dict[Stream, tuple[list[int], float]],
    presses: Stream,
    reading: Pass,
) -> Iterator[Samples]:
    for first, edf in file.chunks():
        onsets = start + _onsets(edf, first, file.record_seconds)
        for stream, (indices, scale) in plan.items():
            if stream in reading.wanted:
                size = edf.signals[indices[0]].samples_per_data_record
                times = onsets[:, None] + np.arange(size) * (file.record_seconds / size)
                values = _values(edf, indices) * np.float32(scale)
                if stream.role in FLAGS:  # 0 may fall between two of the file's steps
                    values[np.abs(values) < 0.75 * _step(edf.signals[indices[0]])] = 0
                yield Samples(stream, times.ravel(), values)
        if presses in reading.wanted and (pressed := _presses(edf)):
            yield Samples(
                presses, start + np.array(pressed), np.ones((1, len(pressed)), np.float32)
            )
        reading.progress((first + len(onsets)) / file.n_records)


def _onsets(edf: "Edf", first: int, record_seconds: float) -> FloatArray:
    count, texts = edf.num_data_records, _annotations(edf)
    if texts:
        found = [
            _ONSET.match(texts[0], at) for at in range(0, len(texts[0]), len(texts[0]) // count)
        ]
        if all(found):
            return np.array([float(onset[1]) for onset in found if onset])
    if edf.reserved.startswith("EDF+D"):
        raise FormatError("A data record of this discontinuous EDF+ file does not state its time.")
    return np.arange(first, first + count, dtype=np.float64) * record_seconds


FORMAT = RawFormat("edf", lambda file: recognises(file.magic), open_source)
