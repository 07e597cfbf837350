"""Every table of docs/validation.md: diaries, polysomnography, the Actiware files and the time."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks import diaries, psg
from benchmarks.data import DATA_DIR
from benchmarks.intervals import print_table, with_interval
from scoring import pipeline
from scoring.arrays import runs
from scoring.engines.auto import ENGINE as AUTO
from scoring.engines.registry import PUBLISHED
from scoring.formats import read
from scoring.recording import Recording
from scoring.settings import Settings
from scoring.simulate import simulate
from scoring.study import Study

MAIN_REST_HOURS = 3
LEAST_WORN = 0.8


def main() -> None:
    diaries.main()
    psg.main()
    paths = sorted((DATA_DIR / "devices" / "actiware_csv").glob("*.csv"))
    files = {path.stem: replace(read(path), marker=None) for path in paths}
    files = {name: recording for name, recording in files.items() if _main_rests(recording)}
    columns = ("Engine", "Found", "Share")
    print_table("Actiware's main rest intervals", columns, list(_found(list(files.values()))))
    columns = (
        "File",
        "Nights",
        "Sleep, `learned`",
        "Sleep, `oakley`",
        "WASO, `learned`",
        "WASO, `oakley`",
    )
    print_table("Minutes a night in the Actiware files", columns, list(_plausibility(files)))
    print_table("14 simulated days at 60 s", ("Work", "Processor time"), list(_times()))


def _main_rests(recording: Recording) -> list[tuple[int, int]]:
    spans = [] if recording.vendor_rest is None else runs(recording.vendor_rest)
    return [(a, b) for a, b in spans if (b - a) * recording.epoch_seconds >= MAIN_REST_HOURS * 3600]


def _found(recordings: list[Recording]) -> Iterator[tuple[str, ...]]:
    """An interval is found if the engine's main rest covers half of it or more."""
    for engine in ("auto", *PUBLISHED, "tudor-locke"):
        files = []
        for recording in recordings:
            study = Study(pipeline.score(recording, Settings(engine, "oakley")))
            main_rest = np.zeros(len(recording), dtype=bool)
            for night in study.nights:
                main_rest[night.period.start : night.period.end] = True
            worn = [
                (a, b) for a, b in _main_rests(recording) if study.worn[a:b].mean() >= LEAST_WORN
            ]
            files.append([main_rest[a:b].mean() >= 0.5 for a, b in worn])
        found = np.concatenate(files)
        share = with_interval(files, lambda some: np.concatenate(some).mean(), percent=True)
        yield f"`{engine}`", f"{found.sum():.0f} of {len(found)}", share


def _plausibility(files: dict[str, Recording]) -> Iterator[tuple[str, ...]]:
    for name, recording in files.items():
        by_engine = [
            [n for n in Study(pipeline.score(recording, Settings("auto", e))).nights if n.valid]
            for e in ("learned", "oakley")
        ]
        means = (
            f"{np.mean([getattr(night, figure) for night in nights]):.0f}"
            for figure in ("total_sleep_minutes", "waso_minutes")
            for nights in by_engine
        )
        yield (name, str(len(by_engine[0])), *means)


def _times() -> Iterator[tuple[str, str]]:
    recording = replace(simulate(14), units="unknown")
    worn = np.ones(len(recording), dtype=bool)
    for label, work in (
        (
            "wear, four rest engines, `learned`, nights",
            lambda: Study(pipeline.score(recording)).nights,
        ),
        ("`auto` alone", lambda: AUTO.run(recording, worn)),
    ):
        began = time.process_time()
        work()
        yield label, f"{time.process_time() - began:.2f} s"


if __name__ == "__main__":
    main()
