"""What the tests and the benchmarks share. It imports neither, and is not shipped."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


class Unavailable(Exception):
    """A program or a data set that is needed is not on this machine."""
