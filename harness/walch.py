"""The bed engine's forest, trained and judged on Walch's wrist counts against PSG."""

from collections.abc import Sequence
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from harness.realdata import real
from scoring.engines.bed import ENGINE
from scoring.engines.bed.features import window_statistics
from scoring.recording import Recording
from scoring.training.bed import TRAINER, Recipe
from scoring.training.card import pooled_figures
from scoring.training.labels import Labels
from scoring.training.nights import Example, folds_of, nights_of, read_sources
from scoring.training.rebalancing import Rebalancing


def load_night(path: Path) -> tuple[Recording, Labels]:
    table = np.genfromtxt(path, delimiter=",", names=True)
    counts = np.where(table["valid"] == 1, table["counts_tl"], np.nan)
    starts = table["t_s"] - table["t_s"][0]
    recording = Recording(datetime(2019, 1, 1), 30, counts, units="actiwatch")
    return recording, Labels(None, starts, starts + 30, table["sleep"])


def compare_rebalancing(schemes: Sequence[Rebalancing]) -> dict[str, dict[str, Any]]:
    """Each scheme's figures, from five folds by subject, pooled over epochs."""

    def extract(recording: Recording) -> dict[str, np.ndarray]:
        return {"wrist": window_statistics(np.log1p(recording.activity))}

    paths = sorted(real("labelled/walch").glob("*.csv.gz"))
    examples = [Example(path.name, path.name, partial(load_night, path)) for path in paths]
    sources = read_sources(examples, ENGINE, extract, lambda stage, fraction: None)
    folds = folds_of(nights_of(sources, lambda source: source.features["wrist"], 2), 5)
    trees = TRAINER.resolve()["trees"]
    return {str(s): pooled_figures(Recipe(("wrist",), s, trees).judge(folds)) for s in schemes}
