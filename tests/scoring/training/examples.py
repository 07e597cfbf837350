"""Simulated nights as recordings and as examples, with no file between."""

from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache

import numpy as np

from scoring.recording import Recording, Signal
from scoring.training.labels import Labels
from scoring.training.nights import Example
from scoring.training.simulate import bed_night, chest_night

START = datetime(2025, 6, 2, 23)


def signal(label, values, rate_hz, unit="g"):
    return Signal(label, rate_hz, unit, lambda: np.array(values, dtype=np.float32))


def recording_of(*signals, epoch_seconds=10, start=START):
    epochs = int(len(signals[0].load()) / signals[0].rate_hz / epoch_seconds + 1e-6)
    return Recording(start, epoch_seconds, np.full(epochs, np.nan), signals=signals)


def changed(recording, change):
    """`change(label, values)` gives each channel's new samples, or None to drop it."""
    pairs = ((s, change(s.label, s.load())) for s in recording.signals)
    signals = [
        signal(s.label, values, s.rate_hz, s.unit) for s, values in pairs if values is not None
    ]
    return replace(recording, signals=tuple(signals))


@cache
def night(kind, seed, hours=1):
    simulate = {"chest": chest_night, "bed": bed_night}[kind]
    made = simulate(START + timedelta(days=seed), hours, seed)
    signals = [signal(label, *channel) for label, channel in made.channels.items()]
    starts = np.arange(len(made.asleep)) * 30.0
    labels = Labels(made.start, starts, starts + 30, made.asleep.astype(float))
    return recording_of(*signals, start=made.start), labels


def example(subject, recording, labels, name=None):
    return Example(subject, name or f"{subject}.edf", lambda: (recording, labels))


def examples(kind, subjects="abc"):
    return [example(s, *night(kind, seed), f"night {seed}") for seed, s in enumerate(subjects)]
