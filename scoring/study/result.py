"""What the engines made of a recording, and the file that keeps it."""

from dataclasses import asdict, dataclass, fields
from datetime import datetime
from typing import Any

import numpy as np

from scoring.boundaries.periods import Period
from scoring.numerics import archive
from scoring.numerics.arrays import BoolArray, FloatArray
from scoring.recording import Recording
from scoring.timeline import Timeline

FORMAT_VERSION = 1
_MASKS = ("worn", "asleep", "scored", "mobile")


@dataclass(frozen=True)
class Provenance:
    """Where the numbers came from."""

    rest_engine: str
    sleep_engine: str  # "none" if no engine takes epochs of this length
    parameters: dict[str, dict[str, Any]]  # by engine, for every engine that ran
    onset_rule: str
    version: str
    model: str = ""  # the trained model's fingerprint
    approximate: bool = False  # counts were rescaled or assumed to fit an engine


@dataclass(frozen=True, eq=False)
class Scoring:
    """Immutable. Every array lies on `timeline`."""

    recording: Recording
    timeline: Timeline
    provenance: Provenance
    worn: BoolArray
    asleep: BoolArray  # the sleep engine's verdict, whatever `worn` and the periods say
    scored: BoolArray
    mobile: BoolArray
    periods: tuple[Period, ...]
    rest_masks: dict[str, BoolArray]  # by rest engine
    traces: dict[str, FloatArray]
    day_types: dict[str, str]  # "work" or "free" by ISO date, where the diary said
    notes: tuple[str, ...]

    def to_bytes(self) -> bytes:
        described = {f.name: getattr(self.recording, f.name) for f in fields(Recording)}
        del described["signals"]
        groups = {
            "measure": described.pop("measures"),
            "channel": {k: v for k, v in described.items() if isinstance(v, np.ndarray)},
            "mask": {name: getattr(self, name) for name in _MASKS},
            "rest": self.rest_masks,
            "trace": self.traces,
        }
        facts = {
            "recording": {k: v for k, v in described.items() if k not in groups["channel"]}
            | {"start": self.recording.start.isoformat()},
            "timeline": asdict(self.timeline) | {"start": self.timeline.start.isoformat()},
            "provenance": asdict(self.provenance),
            "periods": [asdict(period) for period in self.periods],
            "day_types": self.day_types,
            "notes": self.notes,
        }
        arrays = {f"{g}/{k}": v for g, group in groups.items() for k, v in group.items()}
        return archive.pack("scoring", FORMAT_VERSION, facts, arrays)

    @classmethod
    def from_bytes(cls, data: bytes) -> "Scoring":
        facts, arrays = archive.unpack(data, "scoring", FORMAT_VERSION)

        def group(name: str) -> dict[str, Any]:
            prefix = f"{name}/"
            return {k.removeprefix(prefix): v for k, v in arrays.items() if k.startswith(prefix)}

        def revived(stored: dict[str, Any]) -> dict[str, Any]:
            stored = {k: tuple(v) if isinstance(v, list) else v for k, v in stored.items()}
            if isinstance(stored["start"], str):
                stored["start"] = datetime.fromisoformat(stored["start"])
            return stored

        return cls(
            recording=Recording(
                **revived(facts["recording"]), **group("channel"), measures=group("measure")
            ),
            timeline=Timeline(**revived(facts["timeline"])),
            provenance=Provenance(**facts["provenance"]),
            periods=tuple(Period(**revived(period)) for period in facts["periods"]),
            rest_masks=group("rest"),
            traces=group("trace"),
            day_types=facts["day_types"],
            notes=tuple(facts["notes"]),
            **group("mask"),
        )
