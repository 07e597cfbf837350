"""Simulated chest and bed nights, for the demo and for tests. Never a source of accuracy."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from scoring.numerics.arrays import BoolArray, FloatArray
from scoring.recording import Recording

_EPOCH_SECONDS = 30
_SLOW_HZ = 25.6


@dataclass(frozen=True, eq=False)
class SimulatedNight:
    """Made-up raw signals, and the sleep and wake that they were made from."""

    start: datetime
    asleep: BoolArray  # per 30 s
    channels: dict[str, tuple[FloatArray, float, str]]  # by label: samples, rate in Hz, unit

    def edf(self) -> bytes:
        import edfio

        signals = [
            edfio.EdfSignal(values, rate_hz, label=label, physical_dimension=unit)
            for label, (values, rate_hz, unit) in self.channels.items()
        ]
        file = io.BytesIO()
        edfio.Edf(
            signals,
            patient=edfio.Patient(code="Simulated"),
            recording=edfio.Recording(startdate=self.start.date()),
            starttime=self.start.time(),
            data_record_duration=5,
        ).write(file)
        return file.getvalue()

    def labels_csv(self) -> bytes:
        rows = (
            f"{(self.start + timedelta(seconds=_EPOCH_SECONDS * i)).isoformat()},{state:d}\n"
            for i, state in enumerate(self.asleep.tolist())
        )
        return ("time,asleep\n" + "".join(rows)).encode()


def is_simulated(recording: Recording) -> bool:
    return "Simulated" in (recording.device, recording.subject)


def chest_night(
    start: datetime, hours: float = 6, seed: int = 0, ecg_hz: float = 102.4
) -> SimulatedNight:
    """Awake, the heart is faster, breathing quicker and less even, and movement more frequent."""
    rng = np.random.default_rng(seed)
    asleep = _hypnogram(hours, rng)
    seconds = len(asleep) * _EPOCH_SECONDS
    awake = np.convolve(np.repeat(~asleep, _EPOCH_SECONDS), np.ones(15) / 15, "same")
    heart_hz = (rng.uniform(56, 60) + 11 * awake + 2.5 * _drift(seconds, 90, rng)) / 60
    breath_hz = 0.23 + 0.06 * awake + (0.012 + 0.03 * awake) * _drift(seconds, 8, rng)
    breath = np.sin(2 * np.pi * _at_rate(np.cumsum(breath_hz), _SLOW_HZ))
    shaking = _at_rate(_movement(asleep, rng), _SLOW_HZ)
    heart_hz += 0.04 * np.sin(2 * np.pi * np.cumsum(breath_hz))
    beats = np.interp(np.arange(1, heart_hz.sum()), np.cumsum(heart_hz), np.arange(seconds))
    effort = breath + (0.05 + 2 * shaking) * rng.normal(size=len(breath))
    channels = {
        "ECG": (ecg_from_beats(beats, seconds, ecg_hz, rng), ecg_hz, "mV"),
        "Resp chest": (effort, _SLOW_HZ, "a.u."),
    }
    return SimulatedNight(start, asleep, channels | _axes("Chest acc", shaking, _SLOW_HZ, rng))


def bed_night(
    start: datetime,
    hours: float = 6,
    seed: int = 0,
    positions: Sequence[str] = ("left", "right", "pillow"),
    rate_hz: float = _SLOW_HZ,
) -> SimulatedNight:
    """Every sensor feels the same movements, each more or less strongly."""
    rng = np.random.default_rng(seed)
    asleep = _hypnogram(hours, rng)
    movement = _movement(asleep, rng)
    channels: dict[str, tuple[FloatArray, float, str]] = {}
    for place, position in enumerate(positions):
        felt = movement * np.exp(0.7 * _drift(len(movement), 20, rng)) * (0.3, 1, 0.6)[place % 3]
        channels |= _axes(f"Bed {position}", _at_rate(felt, rate_hz), rate_hz, rng)
    return SimulatedNight(start, asleep, channels)


def ecg_from_beats(
    beat_seconds: FloatArray, seconds: float, rate_hz: float, rng: np.random.Generator
) -> FloatArray:
    """Millivolts: a Gaussian for each of the P, R, S and T waves, and noise."""
    ecg = 0.02 * rng.standard_normal(round(seconds * rate_hz))
    near = np.rint(beat_seconds[:, None] * rate_hz) + np.arange(-rate_hz // 4, rate_hz // 2)
    delay = near / rate_hz - beat_seconds[:, None]
    waves = ((-0.16, 0.025, 0.12), (0, 0.012, 1), (0.035, 0.012, -0.2), (0.26, 0.05, 0.25))
    shape = sum(height * np.exp(-0.5 * ((delay - at) / width) ** 2) for at, width, height in waves)
    np.add.at(ecg, near.astype(np.int64).clip(0, len(ecg) - 1), shape)
    return ecg


def _hypnogram(hours: float, rng: np.random.Generator) -> BoolArray:
    epochs = round(hours * 3600 / _EPOCH_SECONDS)
    asleep = np.ones(epochs, dtype=bool)
    asleep[: round(epochs * rng.uniform(0.05, 0.09))] = False
    asleep[-round(epochs * rng.uniform(0.03, 0.06)) :] = False
    for start in rng.integers(0, epochs, round(1.5 * hours) + 1):
        asleep[start : start + rng.integers(2, 16)] = False
    return asleep


def _movement(asleep: BoolArray, rng: np.random.Generator) -> FloatArray:
    """Strength in g, second by second. Some wake is quiet, and sleepers turn over."""
    chance = np.repeat(np.where(asleep, 0.006, 0.3 * (rng.random(len(asleep)) < 0.75)), 10)
    strength = (rng.random(len(chance)) < chance) * rng.lognormal(-2.2, 0.5, len(chance))
    return np.repeat(strength, _EPOCH_SECONDS // 10)


def _axes(
    name: str, shaking: FloatArray, rate_hz: float, rng: np.random.Generator
) -> dict[str, tuple[FloatArray, float, str]]:
    down = rng.normal(size=3)
    return {
        f"{name} {axis}": (g + (0.002 + shaking) * rng.standard_normal(len(shaking)), rate_hz, "g")
        for axis, g in zip("xyz", down / np.linalg.norm(down), strict=True)
    }


def _drift(length: int, every: int, rng: np.random.Generator) -> FloatArray:
    knots = np.arange(0, length + every, every)
    return np.interp(np.arange(length), knots, rng.normal(size=len(knots)))


def _at_rate(per_second: FloatArray, rate_hz: float) -> FloatArray:
    times = np.arange(round(len(per_second) * rate_hz)) / rate_hz
    return np.interp(times, np.arange(len(per_second)), per_second)
