"""The heart-rate architecture against PSG on the MIT-BIH Polysomnographic Database.

The database's copy here has beat times and no waveform. So it is measured twice, leaving one
subject out: on the annotated beats, and on beats detected in an ECG synthesised from them.
"""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.data import DATA_DIR
from scoring.engines.cardiorespiratory import ENGINE
from scoring.engines.cardiorespiratory.heart import detect_beats, heart_inputs
from scoring.recording import Recording, Signal
from scoring.training.card import FIGURES, Card, result_rows
from scoring.training.cardiorespiratory import TRAINER, fit_and_judge
from scoring.training.labels import Labels
from scoring.training.nights import Example, nights_of, read_sources
from scoring.training.simulate import ecg_from_beats

FOLDER = DATA_DIR / "labelled" / "slpdb"
_ECG_HZ = 128


def load(path: Path) -> tuple[Recording, Labels]:
    """The signals are the beat times, as if they were a channel, and the ECG made from them."""
    stages = np.genfromtxt(path, delimiter=",", names=True, usecols=("t_s", "sleep"))
    beats = np.loadtxt(FOLDER / "rr" / path.name, delimiter=",", skiprows=1, usecols=0)
    seconds = stages["t_s"][-1] + 30

    def ecg() -> np.ndarray:
        within = beats[beats < seconds]
        return ecg_from_beats(within, seconds, _ECG_HZ, np.random.default_rng(0)).astype(np.float32)

    signals = (Signal("beats", 0, "s", lambda: beats), Signal("ECG", _ECG_HZ, "mV", ecg))
    recording = Recording(
        datetime(1989, 1, 1), 20, np.full(int(seconds // 20), np.nan), signals=signals
    )
    return recording, Labels(None, stages["t_s"], stages["t_s"] + 30, stages["sleep"])


def annotated(recording: Recording) -> np.ndarray:
    return heart_inputs(recording.signals[0].load().astype(float), len(recording))


def detected(recording: Recording) -> np.ndarray:
    return heart_inputs(detect_beats(recording.signals[1], len(recording)), len(recording))


def measure(extract: Callable[[Recording], np.ndarray], restarts: int = 10) -> Card:
    def quietly(stage: str, fraction: float) -> None:
        pass

    paths = sorted(FOLDER.glob("slp*.csv.gz"))
    examples = [Example(path.name[:5], path.name, partial(load, path)) for path in paths]
    sources = read_sources(examples, ENGINE, extract, quietly)
    nights = nights_of(sources, lambda source: source.features, 3)
    decay = TRAINER.resolve()["weight_decay"]
    return fit_and_judge(nights, "HRV", decay, restarts, len(nights), quietly)[1]


def main() -> None:
    for title, extract in (("Annotated beats", annotated), ("Semi-synthetic ECG", detected)):
        card = measure(extract)
        kappas = [figures["kappa"] for figures in card["subjects"].values()]
        print(f"\n{title}: {card['data']['hours']} h, {card['data']['wake_share']:.1%} wake")
        print(f"AUC {card['roc']['area']}; mean kappa by subject {np.mean(kappas):.3f}")
        print(" " * 28, *FIGURES)
        for label, figures in [*result_rows(card), *card["subjects"].items()]:
            print(f"{label:28}", *(f"{figures[name]:10.3f}" for name in FIGURES))
        print(card["bland_altman"])


if __name__ == "__main__":
    main()
