"""Every wrist sleep engine against polysomnography, through the pipeline that an upload runs.

`learned` is trained again, its threshold too, for each fold of subjects.
"""

from collections.abc import Iterator
from dataclasses import astuple
from datetime import datetime
from functools import partial

import numpy as np

from benchmarks.intervals import format_with_interval, print_table
from harness.realdata import real
from scoring import pipeline
from scoring.engines import learned
from scoring.engines.model import Model
from scoring.metrics.agreement import Confusion
from scoring.recording import Recording
from scoring.settings import Settings
from scoring.training.shipped import sleep
from scoring.training.shipped.sources import Table, read_tables

FOLDS = 7
# Column and units. Each published engine gets the counts nearest to those that it was made for.
ACTIWATCH_LIKE, ACTIGRAPH_LIKE = ("counts_tl", "actiwatch"), ("counts_ag_vm", "actigraph")


def main() -> None:
    columns = ("Engine", "Counts", "Epoch", "Pooled kappa", "Wake recall", "Sleep recall")
    print_table("Sleep engines against PSG", columns, _engine_rows())


def _engine_rows() -> Iterator[tuple[str, ...]]:
    nights = list(read_tables(real("labelled/walch")).values())
    models = [
        sleep.fit([night for i, night in enumerate(nights) if i % FOLDS != fold])
        for fold in range(FOLDS)
    ]
    for engine, parameters, (column, units), seconds in (
        *(("learned", {}, ("counts_tl", "unknown"), length) for length in learned.EPOCH_SECONDS),
        ("learned", {}, ("counts_ag_vm", "unknown"), 30),
        ("oakley", {"threshold": 40}, ACTIWATCH_LIKE, 30),
        ("oakley", {"threshold": 20}, ACTIWATCH_LIKE, 30),
        ("cole-kripke", {}, ACTIGRAPH_LIKE, 60),
        ("sadeh", {}, ACTIGRAPH_LIKE, 60),
    ):
        settings = Settings("whole", engine, {engine: parameters})
        counts = [
            _compare_with_psg(
                night,
                Recording(datetime(2019, 1, 1), 30, night[column].copy(), units).resampled(seconds),
                settings,
                models[i % FOLDS] if engine == "learned" else None,
            )
            for i, night in enumerate(nights)
            if np.isfinite(night[column]).any()
        ]
        label = "".join([f"`{engine}`", *(f", {k} {v}" for k, v in parameters.items())])
        figures = (
            format_with_interval(counts, partial(_pooled_figure, name))
            for name in ("kappa", "specificity", "sensitivity")
        )
        yield (label, f"`{column}`", f"{seconds} s", *figures)


def _compare_with_psg(
    night: Table, recording: Recording, settings: Settings, model: Model | None
) -> Confusion:
    """The engine against PSG, over the valid 30 s epochs."""
    scoring = pipeline.score(recording, settings, model)
    asleep, scored = (
        m.repeat(recording.epoch_seconds // 30) for m in (scoring.asleep, scoring.scored)
    )
    night = night[: len(asleep)]
    valid = (night["valid"] == 1) & scored
    return Confusion.of(asleep[valid], night["sleep"][valid] == 1)


def _pooled_figure(name: str, subjects: list[Confusion]) -> float:
    """A figure of `Confusion`, over the epochs of all the subjects together."""
    return getattr(Confusion(*map(sum, zip(*map(astuple, subjects), strict=True))), name)


if __name__ == "__main__":
    main()
