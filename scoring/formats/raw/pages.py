"""Sample times for devices that stamp only each page of samples."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from scoring.formats.raw.source import Values
from scoring.numerics.arrays import FloatArray, IntArray

_RATE_TOLERANCE = 0.15  # pages further from their nominal length have a gap between them


@dataclass(frozen=True, eq=False)
class Pages:
    """Consecutive pages: each one's start and number of samples, and all their values."""

    starts: FloatArray
    sizes: IntArray
    values: Values
    rate_hz: float


def time_samples(batches: Iterator[Pages]) -> Iterator[tuple[FloatArray, Values]]:
    """Each page's samples are spread up to the next page's start, as the true rate drifts."""
    pages = next(batches, None)
    while pages is not None:
        following = next(batches, None)
        ends = np.append(pages.starts[1:], following.starts[0] if following else np.inf)
        steps = (ends - pages.starts) / pages.sizes
        steps[np.abs(steps * pages.rate_hz - 1) > _RATE_TOLERANCE] = 1 / pages.rate_hz
        places = np.arange(pages.sizes.max())
        times = pages.starts[:, None] + steps[:, None] * places
        yield times[places < pages.sizes[:, None]], pages.values
        pages = following
