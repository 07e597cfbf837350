"""Raw signals, streamed from files of any length into epochs of movement."""

import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from scoring.errors import FormatError
from scoring.formats.damage import refusing_damage
from scoring.formats.options import ReadOptions
from scoring.formats.raw.assemble import assemble
from scoring.formats.raw.base import Opening
from scoring.formats.raw.registry import RAW_FORMATS
from scoring.formats.raw.summary import summarise
from scoring.recording import Recording

FORMATS = {format.name: format.open_source for format in RAW_FORMATS}


def detect(path: Path) -> str | None:
    """The name of the raw format that the head of the file shows, if any."""
    with suppress(FormatError), _refusing_damage():
        file = Opening(path)
        for format in RAW_FORMATS:
            if format.recognises(file):
                return format.name
            if format.same_software(file):
                break
    return None


def read(
    path: Path,
    format: str,
    options: ReadOptions | None = None,
    progress: Callable[[float], None] | None = None,
) -> Recording:
    """The file must stay in place for as long as the recording's signals may be loaded."""
    options = options or ReadOptions()
    with _refusing_damage():
        source = FORMATS[format](path, options)
        return assemble(source, format, options, progress or (lambda share: None))


def inspect(path: Path, format: str, options: ReadOptions | None = None) -> dict[str, Any]:
    """The samples as they are stored: none dropped, filled in or resampled."""
    with _refusing_damage():
        return {"format": format} | summarise(FORMATS[format](path, options or ReadOptions()))


@contextmanager
def _refusing_damage() -> Iterator[None]:
    with refusing_damage():
        try:
            yield
        except (zipfile.BadZipFile, zlib.error, struct.error, NotImplementedError) as error:
            raise FormatError(f"The file is damaged: {error}.") from error
