"""Simulated recordings, for the demo patient and for tests. Never a source of accuracy figures."""

from collections.abc import Sequence
from datetime import datetime, timedelta

import numpy as np

from scoring.numerics.arrays import BoolArray, FloatArray, mask_of
from scoring.recording import Recording

Hours = Sequence[tuple[float, float]]


def regular_sleep(
    days: float, first_bedtime_hours: float = 11, sleep_hours: float = 8, period_hours: float = 24
) -> list[tuple[float, float]]:
    """One sleep per cycle, as (start, end) in hours from the start of the recording."""
    starts = np.arange(first_bedtime_hours, days * 24, period_hours).tolist()
    return [(start, start + sleep_hours) for start in starts]


def simulate(
    days: float = 7,
    *,
    sleep: Hours | None = None,
    not_worn: Hours = (),
    start: datetime = datetime(2025, 6, 2, 12),
    epoch_seconds: int = 60,
    seed: int = 0,
) -> Recording:
    """Actiwatch-like counts, light and marker presses. By default sleep is 23:00 to 07:00."""
    rng = np.random.default_rng(seed)
    per_hour = 3600 / epoch_seconds
    length = round(days * 24 * per_hour)
    sleep = regular_sleep(days) if sleep is None else sleep

    def during(spans: Hours) -> BoolArray:
        return mask_of(((round(a * per_hour), round(b * per_hour)) for a, b in spans), length)

    def drift(minutes: float) -> FloatArray:
        knots = np.arange(0, length + per_hour * minutes / 60, per_hour * minutes / 60)
        return np.interp(np.arange(length), knots, rng.normal(size=len(knots)))

    awake = np.exp(5.3 + 0.5 * drift(45) + 0.6 * drift(4) + 0.5 * rng.normal(size=length))
    awake *= rng.random(length) > 0.05
    stirring = (rng.random(length) < 0.08) | (drift(3) > 1.9)
    in_bed, removed = during(sleep), during(not_worn)
    per_minute = np.where(in_bed, stirring * rng.lognormal(3.4, 1.0, length), awake)
    light = np.where(in_bed, 0.05, np.exp(5.2 + 1.1 * drift(60) + 0.3 * rng.normal(size=length)))
    marker = np.zeros(length, dtype=bool)
    presses = [round((h + rng.normal(0, 0.05)) * per_hour) for span in sleep for h in span]
    marker[[press for press in presses if 0 <= press < length]] = True
    return Recording(
        start=start,
        epoch_seconds=epoch_seconds,
        activity=np.where(removed, 0.0, np.round(per_minute * epoch_seconds / 60)),
        units="actiwatch",
        device="Simulated",
        light_lux=light.round(2),
        marker=marker & ~removed,
    )


def as_table(recording: Recording) -> bytes:
    """A simulated recording as a file that can be uploaded."""
    step = timedelta(seconds=recording.epoch_seconds)
    channels = [recording.activity, recording.light_lux, recording.marker]
    lines = [
        f"{recording.start + index * step:%Y-%m-%dT%H:%M:%S},{count:g},{lux:g},{pressed:g}\n"
        for index, (count, lux, pressed) in enumerate(np.array(channels).T.tolist())
    ]
    return ("time,activity,light,marker\n" + "".join(lines)).encode()
