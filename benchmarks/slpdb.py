"""The heart-rate architecture against PSG on the MIT-BIH Polysomnographic Database.

The database's copy here has beat times and no waveform. So it is measured twice, leaving one
subject out: on the annotated beats, and on beats detected in an ECG synthesised from them.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.data import DATA_DIR
from scoring import formats
from scoring.formats.beats import beat_seconds
from scoring.recording import Recording, Signal
from scoring.training.card import FIGURES, Card, result_rows
from scoring.training.hypnogram import read_hypnogram
from scoring.training.labels import Labels
from scoring.training.nights import Example
from scoring.training.registry import train
from scoring.training.simulate import ecg_from_beats

FOLDER = DATA_DIR / "labelled" / "slpdb"
_ECG_HZ = 128


def annotated(path: Path) -> tuple[Recording, Labels]:
    return formats.read(FOLDER / "rr" / path.name), read_hypnogram(path)


def semi_synthetic(path: Path) -> tuple[Recording, Labels]:
    recording, labels = annotated(path)
    beats, seconds = beat_seconds(recording.signals[0]), len(recording) * recording.epoch_seconds

    def ecg() -> np.ndarray:
        return ecg_from_beats(beats, seconds, _ECG_HZ, np.random.default_rng(0)).astype(np.float32)

    return replace(recording, signals=(Signal("ECG", _ECG_HZ, "mV", ecg),)), labels


def measure(load: Callable[[Path], tuple[Recording, Labels]], restarts: int = 10) -> Card:
    paths = sorted(FOLDER.glob("slp*.csv.gz"))
    examples = [Example(path.name[:5], path.name, partial(load, path)) for path in paths]
    settings = {"architecture": "HRV", "restarts": restarts, "folds": len(paths)}
    return train("cardiorespiratory", examples, settings).facts["card"]


def main() -> None:
    for title, load in (("Annotated beats", annotated), ("Semi-synthetic ECG", semi_synthetic)):
        card = measure(load)
        kappas = [figures["kappa"] for figures in card["subjects"].values()]
        print(f"\n{title}: {card['data']['hours']} h, {card['data']['wake_share']:.1%} wake")
        print(f"AUC {card['roc']['area']}; mean kappa by subject {np.mean(kappas):.3f}")
        print(" " * 28, *FIGURES)
        for label, figures in [*result_rows(card), *card["subjects"].items()]:
            print(f"{label:28}", *(f"{figures[name]:10.3f}" for name in FIGURES))
        for measured, limits in card["bland_altman"].items():
            print(f"{measured}, scored minus PSG: {limits['model']}")


if __name__ == "__main__":
    main()
