"""File to Recording. The format is chosen by content, never by the file's name."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from scoring.formats.options import ReadOptions
from scoring.recording import Recording

# The readers load on first use, so that importing the options or the limits stays cheap.


def read(
    path: Path,
    options: ReadOptions | None = None,
    progress: Callable[[float], None] | None = None,
) -> Recording:
    """Raises FormatError, or AmbiguousFile if an option must be set. Progress runs from 0 to 1."""
    from scoring.formats import reading

    return reading.read(Path(path), options or ReadOptions(), progress or (lambda _: None))


def inspect(path: Path, options: ReadOptions | None = None) -> dict[str, Any]:
    """Facts about the file as written, ready for JSON."""
    from scoring.formats import reading

    return reading.inspect(Path(path), options or ReadOptions())
