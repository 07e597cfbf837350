"""How far each wrist sleep engine was from polysomnography (PSG).

`python -m benchmarks.psg --write` writes accuracy.json, and a test measures it again.
"""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any

_FILE = Path(__file__).with_name("accuracy.json")
_MEASURES = ("total_sleep_minutes", "waso_minutes")


@dataclass(frozen=True)
class Limits:
    """The engine less PSG over single nights: the mean, and its 95% limits of agreement."""

    bias: float
    low: float
    high: float


@dataclass(frozen=True)
class Accuracy:
    """One engine, set one way, on one set of nights."""

    engine: str
    parameters: dict[str, Any]
    model: str  # the shipped model's fingerprint, if the engine has one
    epoch_seconds: int
    population: str
    source: str
    nights: int
    approximation: str  # how its input differed from a real device's, if it did
    total_sleep_minutes: Limits
    waso_minutes: Limits


def find_accuracy(
    engine: str, parameters: Mapping[str, Any], model: str, epoch_seconds: int
) -> list[Accuracy]:
    """A row for each population, at the nearest epoch length measured. Empty if there is none."""
    rows = [
        row
        for row in declared_accuracy()
        if (row.engine, row.parameters, row.model) == (engine, parameters, model)
    ]
    lengths = sorted({row.epoch_seconds for row in rows}, key=lambda s: abs(s - epoch_seconds))
    return [row for row in rows if row.epoch_seconds == lengths[0]]


@cache
def declared_accuracy() -> tuple[Accuracy, ...]:
    return tuple(
        Accuracy(**row | {name: Limits(**row[name]) for name in _MEASURES})
        for row in json.loads(_FILE.read_bytes())
    )


def write_accuracy(rows: Iterable[Accuracy]) -> None:
    lines = ",\n".join(json.dumps(asdict(row)) for row in rows)
    _FILE.write_text(f"[\n{lines}\n]\n", encoding="utf-8")
