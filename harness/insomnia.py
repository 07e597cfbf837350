"""Marker presses as a reference for the rest of patients with insomnia and their bed partners.

Angelova et al. (2021), doi:10.5061/dryad.b8gtht7bh, CC0: a week or more of Actiwatch Spectrum Pro
data per person. A press may mean into bed, lights out, waking or rising, and some are wrong.
The watch's off-wrist flag is left out, because many devices have none.
"""

import csv
import gzip
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from harness.realdata import real
from scoring.boundaries.periods import Period
from scoring.numerics.arrays import FloatArray
from scoring.recording import Recording

FOLDER = "labelled/insomnia"
Span = tuple[int, int]


class Subject(NamedTuple):
    id: str
    given: Recording  # with the presses
    nights: list[Span]  # the minutes of the presses at both ends, for each night that has them
    actiware: list[Span]  # the rest interval that Actiware stored for each of those nights

    @property
    def hidden(self) -> Recording:
        """The recording without its presses."""
        return replace(self.given, marker=None)

    @property
    def is_patient(self) -> bool:
        return self.id.startswith("C")


def couple_of(subject_id: str) -> str:
    """Two people who share a bed share this number, and must share a fold."""
    return subject_id[1:]


def load_subjects() -> Iterator[Subject]:
    """Everyone, including those who have no night with a press at both ends."""
    return map(load_subject, sorted(real(FOLDER).glob("*.csv.gz")))


def load_subject(path: Path) -> Subject:
    name = path.name.removesuffix(".csv.gz")
    with gzip.open(path, "rt", newline="") as file:
        rows = list(csv.DictReader(file))
    with path.with_name("nights.csv").open(newline="") as file:
        nights = [row for row in csv.DictReader(file) if row["subject"] == name]
    start = datetime.fromisoformat(rows[0]["time"])

    def column(name: str) -> FloatArray:
        return np.array([row[name] or "nan" for row in rows], dtype=np.float64)

    def minute(time: str) -> int:
        return (datetime.fromisoformat(time) - start) // timedelta(minutes=1)

    recording = Recording(
        start=start,
        epoch_seconds=60,
        activity=column("activity"),
        units="actiwatch",
        device="Actiwatch Spectrum Pro",
        light_lux=column("light"),
        marker=column("marker") == 1,
    )
    pressed = [(minute(n["pressed_at_bedtime"]), minute(n["pressed_on_rising"])) for n in nights]
    stored = [(minute(n["actiware_rest_start"]), minute(n["actiware_rest_end"])) for n in nights]
    return Subject(name, recording, pressed, stored)


def compare_with_presses(periods: Sequence[Period], nights: Sequence[Span]) -> FloatArray:
    """A row per night: the minutes by which its start and end are late, and its confidence.

    The boundaries are the first start and last end of the periods that overlap the night. A night
    with no such period misses both, and has no confidence.
    """
    rows = []
    for start, end in nights:
        found = [period for period in periods if period.overlaps(start, end)]
        if found:
            confidence = min(period.confidence or 0 for period in found)
            rows.append((found[0].start - start, found[-1].end - end, confidence))
        else:
            rows.append((np.inf, np.inf, 0))
    return np.array(rows, dtype=np.float64).reshape(-1, 3)
