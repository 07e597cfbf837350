"""The nights with polysomnography, as recordings with a label for each 30 s."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

import numpy as np

from scoring.numerics.arrays import FloatArray
from scoring.recording import POSTURE_CHANGE, VECTOR_MAGNITUDE, Recording
from scoring.timeline import Timeline
from scoring.training.manifest import read_manifest
from scoring.training.shipped.sources import Table

LABEL_SECONDS = 30
ICHI14 = (
    "Borazio, Berlin, Kücükyildiz, Scholl and Van Laerhoven 2014, Towards a Benchmark for Wearable "
    "Sleep Analysis with Inertial Wrist-worn Sensing Units, ICHI 2014. No formal licence: the "
    "authors open the set to anyone and ask that their paper be cited"
)


@dataclass(frozen=True, eq=False)
class LaboratoryNight:
    subject: str
    recording: Recording
    asleep: FloatArray  # for each 30 s from the recording's start: 1, 0, or NaN if unscored


def read_patients(folder: Path) -> list[LaboratoryNight]:
    """The nights of the folder's manifest, read as an upload is."""
    nights = []
    for example in read_manifest(folder / "manifest.csv", "posture"):
        recording, labels = example.load()
        asleep = labels.on(Timeline.of(recording.resampled(LABEL_SECONDS), ""))
        nights.append(LaboratoryNight(example.subject, replace(recording, signals=()), asleep))
    return nights


def volunteer_nights(
    tables: Mapping[str, Table], column: str = "counts_ag_vm", units: str = "actigraph"
) -> list[LaboratoryNight]:
    """Walch's nights that have the counts in `column`. They hold no posture, so none changes."""
    return [
        LaboratoryNight(
            subject,
            Recording(
                datetime(2019, 1, 1),
                LABEL_SECONDS,
                table[column].copy(),
                units,
                measures={
                    VECTOR_MAGNITUDE: table["counts_ag_vm"].copy(),
                    POSTURE_CHANGE: np.zeros(len(table)),
                },
            ),
            np.where(table["valid"] == 1, table["sleep"], np.nan),
        )
        for subject, table in tables.items()
        if np.isfinite(table[column]).any()
    ]
