"""Simulated raw acceleration of a wrist."""

from collections.abc import Iterator
from datetime import datetime

import numpy as np

START = datetime(2025, 1, 6, 12)
RATE_HZ = 100


def simulated_hours(days: float, rate_hz: int = RATE_HZ) -> Iterator[np.ndarray]:
    """A wrist that moves for most of each day, and turns over now and then from 23:00 to 07:00."""
    rng = np.random.default_rng(5)
    seconds = np.arange(3600 * rate_hz) / rate_hz
    noise = rng.normal(0, 0.004, (3, len(seconds))).astype(np.float32)
    swing = np.sin(2 * np.pi * np.array([[0.9], [1.3], [1.7]]) * seconds).astype(np.float32)
    for hour in range(round(days * 24)):
        asleep = (START.hour + hour + 1) % 24 < 8
        moving = rng.random(360) < (0.015 if asleep else 0.6)
        size_g = (moving * rng.uniform(0.05, 0.5, 360)).astype(np.float32)
        yield noise + swing * size_g.repeat(10 * rate_hz) + np.float32([[0], [0.6], [0.8]])
