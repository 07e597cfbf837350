"""Time and memory to read a simulated 100 Hz recording in each raw format, and to score it."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.processes import peak_megabytes
from harness.raw_wrist import RATE_HZ, START, simulated_hours
from harness.raw_writers import WRITERS


def write_simulated_file(path: Path, format: str = "gt3x", days: float = 7) -> Path:
    """Write a simulated wrist recording in a raw format, and return its path."""
    WRITERS[format](path, simulated_hours(days), START, RATE_HZ)
    return path


def _read_and_score(path: Path) -> None:
    from scoring import formats, pipeline
    from scoring.study import Study

    recording = formats.read(path)
    read_seconds = time.process_time()
    nights = Study(pipeline.score(recording)).nights
    print(json.dumps([read_seconds, time.process_time(), peak_megabytes(), len(nights)]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=float, nargs="+", default=[7, 14])
    parser.add_argument("--formats", nargs="+", choices=list(WRITERS), default=list(WRITERS))
    parser.add_argument("--measure", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.measure:
        _read_and_score(arguments.measure)
        return
    print("format            days  file MB  read s  read and score s  peak MB  nights")
    for format in arguments.formats:
        for days in arguments.days:
            with tempfile.TemporaryDirectory() as folder:
                path = write_simulated_file(Path(folder) / "recording", format, days)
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
