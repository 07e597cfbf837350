"""Time and memory to read a simulated 100 Hz recording in each raw format, and to score it."""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

import numpy as np

from benchmarks.raw_writers import WRITERS

START = datetime(2025, 1, 6, 12)
RATE_HZ = 100


def simulated_hours(days: float, rate_hz: int = RATE_HZ) -> Iterator[np.ndarray]:
    """A wrist that moves for most of each day, and turns over now and then from 23:00 to 07:00."""
    rng = np.random.default_rng(5)
    seconds = np.arange(3600 * rate_hz) / rate_hz
    noise = rng.normal(0, 0.004, (3, len(seconds))).astype(np.float32)
    swing = np.sin(2 * np.pi * np.array([[0.9], [1.3], [1.7]]) * seconds).astype(np.float32)
    for hour in range(round(days * 24)):
        asleep = (START.hour + hour + 1) % 24 < 8
        moving = rng.random(360) < (0.015 if asleep else 0.6)
        size_g = (moving * rng.uniform(0.05, 0.5, 360)).astype(np.float32)
        yield noise + swing * size_g.repeat(10 * rate_hz) + np.float32([[0], [0.6], [0.8]])


def generate(path: Path, format: str = "gt3x", days: float = 7) -> Path:
    WRITERS[format](path, simulated_hours(days), START, RATE_HZ)
    return path


def _measure(path: Path) -> None:
    from scoring import formats, pipeline
    from scoring.study import Study

    recording = formats.read(path)
    read_seconds = time.process_time()
    nights = Study(pipeline.score(recording)).nights
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
    print(json.dumps([read_seconds, time.process_time(), megabytes, len(nights)]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=float, nargs="+", default=[7, 14])
    parser.add_argument("--formats", nargs="+", choices=list(WRITERS), default=list(WRITERS))
    parser.add_argument("--measure", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.measure:
        _measure(arguments.measure)
        return
    print("format            days  file MB  read s  read and score s  peak MB  nights")
    for format in arguments.formats:
        for days in arguments.days:
            with tempfile.TemporaryDirectory() as folder:
                path = generate(Path(folder) / "recording", format, days)
                # A process of its own, so that its peak memory is the reader's.
                command = [sys.executable, "-m", "benchmarks.raw_files", "--measure", str(path)]
                read, whole, megabytes, nights = json.loads(subprocess.check_output(command))
                print(
                    f"{format:17} {days:4g} {path.stat().st_size / 1e6:8.0f} {read:7.1f} "
                    f"{whole:17.1f} {megabytes:8.0f} {nights:7}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
