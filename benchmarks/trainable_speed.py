"""Processor time and peak memory of the trainable engines, on simulated signals.

Each case runs in a process of its own, on one thread. Simulating the signals is not timed.
"""

import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime, timedelta
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from benchmarks.processes import peak_megabytes
from scoring import formats, pipeline
from scoring.engines.model import Model
from scoring.study import Study
from scoring.training.manifest import read_manifest
from scoring.training.registry import train
from scoring.training.simulate import bed_night, chest_night

_START = datetime(2025, 6, 2, 21)
_BED = ("left", "right", "top", "duvet", "pillow")


def write_nights(folder: Path, engine: str, nights: int, hours: float) -> None:
    rows = ["subject,recording,labels"]
    for n in range(nights):
        start = _START + timedelta(days=n)
        if engine == "bed":
            night = bed_night(start, hours, n, _BED, rate_hz=51.2)
        else:
            night = chest_night(start, hours, n, ecg_hz=256)
        (folder / f"{n}.edf").write_bytes(night.edf())
        (folder / f"{n}.csv").write_bytes(night.labels_csv())
        rows.append(f"s{n % 3},{n}.edf,{n}.csv")
    (folder / "manifest.csv").write_text("\n".join(rows))


def train_from_files(folder: Path, engine: str, parameters: dict[str, Any], published: bool) -> str:
    """Train and save a model, and describe the processor time of each stage."""
    stages: dict[str, float] = {}

    def note(stage: str, fraction: float) -> None:
        stages.setdefault(stage, time.process_time())

    examples = read_manifest(folder / "manifest.csv", engine)
    model = train(engine, examples, parameters, as_published=published, progress=note)
    (folder / "model").write_bytes(model.to_bytes())
    reading = [at for stage, at in stages.items() if stage.startswith("Reading")]
    fitting = min(at for at in stages.values() if at > reading[-1])
    return (
        f"reading and features {fitting - reading[0]:.1f} s, training and validation "
        f"{time.process_time() - fitting:.1f} s, of which the final model "
        f"{time.process_time() - stages['Training the final model']:.1f} s"
    )


def score_file(folder: Path) -> str:
    model = Model.from_bytes((folder / "model").read_bytes())
    study = Study(pipeline.score(formats.read(folder / "0.edf"), model=model))
    return f"{study.timeline.minutes(int(study.scoring.scored.sum())) / 60:.1f} h scored"


def _time_work(work: Callable[..., str | None], *arguments: Any) -> str:
    import scipy.linalg  # noqa: F401 (loaded first, so that its threads are limited too)

    began = time.process_time()
    with threadpool_limits(1):
        detail = work(*arguments)
    return f"{time.process_time() - began:.1f} s, {peak_megabytes():.0f} MB ({detail})"


def _time_in_new_process(work: Callable[..., str | None], *arguments: Any) -> str:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_time_work, work, *arguments).result()


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, engine = Path(name), "cardiorespiratory"
        _time_in_new_process(write_nights, folder, engine, 11, 12.3)
        for title, published in (("as published", True), ("by default", False)):
            settings = {"architecture": "A2", "restarts": 1}
            result = _time_in_new_process(train_from_files, folder, engine, settings, published)
            print(f"A2 on 135 h, one start, {title}: {result}", flush=True)
        print(f"Scoring one night with it: {_time_in_new_process(score_file, folder)}", flush=True)
    with tempfile.TemporaryDirectory() as name:
        _time_in_new_process(write_nights, Path(name), "bed", 30, 6.7)
        result = _time_in_new_process(train_from_files, Path(name), "bed", {}, False)
        print(f"Bed, 30 nights of five sensors: {result}")


if __name__ == "__main__":
    main()
