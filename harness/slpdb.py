"""The heart-rate architecture, trained and judged on the MIT-BIH Polysomnographic Database."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from harness.realdata import real
from scoring import formats
from scoring.formats.beats import beat_seconds
from scoring.recording import Recording, Signal
from scoring.training.card import Card
from scoring.training.hypnogram import read_hypnogram
from scoring.training.labels import Labels
from scoring.training.nights import Example
from scoring.training.registry import train
from scoring.training.simulate import ecg_from_beats

_ECG_HZ = 128


def load_annotated_beats(path: Path) -> tuple[Recording, Labels]:
    """Load a night's annotated beat times and its hypnogram."""
    return formats.read(path.parent / "rr" / path.name), read_hypnogram(path)


def load_semi_synthetic_ecg(path: Path) -> tuple[Recording, Labels]:
    """Load a night with an ECG that is synthesised from its annotated beats."""
    recording, labels = load_annotated_beats(path)
    beats, seconds = beat_seconds(recording.signals[0]), len(recording) * recording.epoch_seconds

    def ecg() -> np.ndarray:
        return ecg_from_beats(beats, seconds, _ECG_HZ, np.random.default_rng(0)).astype(np.float32)

    return replace(recording, signals=(Signal("ECG", _ECG_HZ, "mV", ecg),)), labels


def cross_validate(load: Callable[[Path], tuple[Recording, Labels]], restarts: int = 10) -> Card:
    """Train on the nights as `load` gives them, leaving one subject out. Return the card."""
    paths = sorted(real("labelled/slpdb").glob("slp*.csv.gz"))
    examples = [Example(path.name[:5], path.name, partial(load, path)) for path in paths]
    settings = {"architecture": "HRV", "restarts": restarts, "folds": len(paths)}
    return train("cardiorespiratory", examples, settings).facts["card"]
