"""Processor time to read real epoch files, and to refuse files that pass a limit."""

import gzip
import statistics
import tempfile
import time
from pathlib import Path

from harness.realdata import real
from scoring import formats
from scoring.errors import FormatError
from scoring.formats import limits

ACTIWARE_TARGET_SECONDS = 0.2
WEEK_OF_ACTIWARE = (
    "actiware_csv/en_gb_30s_actiwatch2.csv",
    "actiware_csv/de_30s_spectrum_pro_rgb_spliced.csv",
)
OTHERS = ("awd/aw4_60s_22d.AWD", "agd/wgt3xbt_10s_fr_lfe_waist.agd", "condor/actlumus_10s_7d.txt")


def seconds_to_read(path: Path) -> float:
    """The median of five runs."""
    runs = []
    for _ in range(5):
        started = time.process_time()
        formats.read(path)
        runs.append(time.process_time() - started)
    return statistics.median(runs)


def seconds_to_refuse(content: bytes) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "upload"
        path.write_bytes(content)
        started = time.process_time()
        try:
            formats.read(path)
        except FormatError:
            return time.process_time() - started
    raise SystemExit("A file past a limit was read.")


def main() -> None:
    seconds = {name: seconds_to_read(real(f"devices/{name}")) for name in WEEK_OF_ACTIWARE + OTHERS}
    for name, taken in seconds.items():
        print(f"read    {name:52}{taken:6.2f} s")
    oversized = {
        "10 GB of zeros, gzipped": gzip.compress(bytes(10**7)) * 1000,
        "too many rows": b"time,activity\n" + b"2024-01-01 00:00:00,1\n" * limits.MAX_ROWS,
        "a line of 50 MB": b"time,activity\n" + b"1" * 50 * limits.MB,
    }
    for name, content in oversized.items():
        print(f"refuse  {name:52}{seconds_to_refuse(content):6.2f} s")
    if max(seconds[name] for name in WEEK_OF_ACTIWARE) > ACTIWARE_TARGET_SECONDS:
        raise SystemExit(f"A week of Actiware took over {ACTIWARE_TARGET_SECONDS} s.")


if __name__ == "__main__":
    main()
