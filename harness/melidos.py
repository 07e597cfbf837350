"""The MeLiDos diaries as a reference for rest periods, and the measures taken against them.

Guidolin, Zauner and Spitschan (2025), doi:10.5281/zenodo.16895188, CC BY 4.0: a week of Condor
ActTrust2 data per adult, labelled by the participants' own morning diaries.
"""

import csv
import gzip
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np

from harness.realdata import real
from scoring.metrics.agreement import Confusion
from scoring.numerics.arrays import BoolArray, FloatArray, runs
from scoring.recording import Recording

FOLDER = "labelled/melidos"
MOST_STILL = 0.2  # a night with more than this share of `still` was probably off the wrist


@dataclass(frozen=True, eq=False)
class Labels:
    """One flag per minute."""

    asleep: BoolArray  # the diary's sleep onset to its final waking
    in_bed: BoolArray
    labelled: BoolArray  # the diary covers this minute
    still: BoolArray  # no movement for 90 minutes or more: a hint of removal, not a human label

    @property
    def judged(self) -> BoolArray:
        return self.labelled & ~self.still


class Subject(NamedTuple):
    id: str
    recording: Recording
    labels: Labels


def load_subjects() -> Iterator[Subject]:
    """Each subject's PIM, light and temperature. Markers are left out: they hint at the diary."""
    return map(load_subject, sorted(real(FOLDER).glob("*.csv.gz")))


def load_subject(path: Path) -> Subject:
    with gzip.open(path, "rt", newline="") as file:
        rows = list(csv.DictReader(file))

    def column(name: str) -> FloatArray:
        return np.array([row[name] or "nan" for row in rows], dtype=np.float64)

    recording = Recording(
        start=datetime.fromisoformat(rows[0]["time"]),
        epoch_seconds=60,
        activity=column("pim"),
        units="pim",
        device="ActTrust2",
        light_lux=column("light_lux"),
        temperature_c=column("temp_c"),
    )
    sleep = column("sleep")
    labels = Labels(
        asleep=sleep == 1,
        in_bed=column("in_bed") == 1,
        labelled=np.isfinite(sleep),
        still=column("still_90min") == 1,
    )
    return Subject(path.name.removesuffix(".csv.gz"), recording, labels)


def kappa(rest: BoolArray, labels: Labels) -> float:
    """Cohen's kappa with the diary's sleep over one subject's judged minutes."""
    return Confusion.of(rest[labels.judged], labels.asleep[labels.judged]).kappa


def diary_nights(labels: Labels) -> list[tuple[int, int]]:
    """The diary's sleeps, without those that were probably spent off the wrist."""
    return [(a, b) for a, b in runs(labels.asleep) if labels.still[a:b].mean() <= MOST_STILL]


def boundary_errors(rest: BoolArray, labels: Labels) -> FloatArray:
    """Minutes by which each night's (start, end) is later than the diary's: a row per night.

    The boundaries are the first start and the last end of the periods that overlap the diary's
    sleep. A night with no such period misses both, and its errors are infinite.
    """
    periods = runs(rest)
    errors = []
    for start, end in diary_nights(labels):
        found = [(a, b) for a, b in periods if a < end and b > start]
        errors.append((found[0][0] - start, found[-1][1] - end) if found else (np.inf, np.inf))
    return np.array(errors, dtype=np.float64).reshape(-1, 2)


def share_within(errors: FloatArray, minutes: float = 30) -> float:
    """The share of boundaries that lie no further than `minutes` from the diary's."""
    return float((np.abs(errors) <= minutes).mean())
