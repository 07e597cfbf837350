"""What each raw format gives: a description, and its samples a block at a time."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scoring.numerics.arrays import BoolArray, FloatArray

Values = NDArray[np.float32]  # (channels, samples)
Role = str  # "acceleration", the name of a channel in `scoring.channels`, or "other"
AXES = ("x", "y", "z")
CUT_SHORT = "The file is cut short. Its whole records were read; the rest is lost."


@dataclass(frozen=True, eq=False)
class Stream:
    """Channels that are sampled together, such as the axes of one sensor."""

    labels: tuple[str, ...]
    unit: str
    role: Role = "other"
    rate_hz: float | None = None  # nominal; None if only the times tell
    sensor: str = ""  # what the labels of its axes share


@dataclass(frozen=True, eq=False)
class Samples:
    """A block of one stream's samples."""

    stream: Stream
    times: FloatArray  # seconds since 1970 on the device's clock
    values: Values
    held: BoolArray | None = None  # not stored, but repeated while the device idled

    def __getitem__(self, which: slice | NDArray[Any]) -> "Samples":
        held = None if self.held is None else self.held[which]
        return Samples(self.stream, self.times[which], self.values[:, which], held)

    def __len__(self) -> int:
        return len(self.times)


@dataclass(eq=False)
class Pass:
    """One reading of a file: the streams that are wanted, and the faults found on the way."""

    wanted: Collection[Stream]  # a format may give more, if that costs it nothing
    progress: Callable[[float], None] = lambda share: None
    faults: Counter[str] = field(default_factory=Counter)  # a warning may show its count as {:,}

    def warnings(self) -> list[str]:
        return [text.format(count) for text, count in self.faults.items() if count]


@dataclass(frozen=True, eq=False, kw_only=True)
class Source:
    """An opened raw file. `samples` reads it from the start each time that it is called."""

    streams: tuple[Stream, ...]
    samples: Callable[[Pass], Iterator[Samples]]
    start: float | None = None  # where the format has its own way to date the first sample
    is_actigraph: bool = False
    utc_offset_seconds: int | None = None
    device: str = ""
    serial: str = ""
    placement: str = ""
    subject: str = ""
    warnings: tuple[str, ...] = ()

    def with_role(self, role: Role) -> list[Stream]:
        return [stream for stream in self.streams if stream.role == role]


def join_samples(parts: list[Samples]) -> Samples:
    """Blocks of the same stream as one block."""
    if len(parts) == 1:
        return parts[0]
    held = [part.held for part in parts if part.held is not None]
    return Samples(
        parts[0].stream,
        np.concatenate([part.times for part in parts]),
        np.concatenate([part.values for part in parts], axis=1),
        np.concatenate(held) if held else None,
    )
