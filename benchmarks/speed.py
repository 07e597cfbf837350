"""Processor time and memory of all that an upload runs, on simulated recordings."""

import statistics
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from benchmarks.processes import peak_megabytes
from scoring import formats
from scoring.formats.simulate import as_table, simulate
from scoring.metrics.tables import study_json
from scoring.pipeline import score
from scoring.study import Study

RUNS = 5


def process_upload(path):
    """Do what a worker does with an upload: read, score and serialise it."""
    scoring = score(formats.read(path))
    scoring.to_bytes()
    study_json(Study(scoring))


def time_upload(path):
    """Return the median processor seconds after a warm-up, and the process's peak in MB."""
    score(simulate(2))
    seconds = []
    for _ in range(RUNS):
        before = time.process_time()
        process_upload(path)
        seconds.append(time.process_time() - before)
    return statistics.median(seconds), peak_megabytes()


def main() -> None:
    results = {}
    with tempfile.TemporaryDirectory() as directory:
        for days in (14, 140):
            path = Path(directory, f"{days}.csv")
            path.write_bytes(as_table(simulate(days)))
            with ProcessPoolExecutor(1, get_context("spawn")) as process:
                results[days] = seconds, megabytes = process.submit(time_upload, path).result()
            print(f"{days} days at 60 s: {seconds:.2f} s of processor time, {megabytes:.0f} MB")
    print(f"140 days take {results[140][0] / results[14][0]:.1f} times as long as 14")


if __name__ == "__main__":
    main()
