"""What a module declares to be a raw format."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from scoring.errors import FormatError
from scoring.formats.damage import refusing_damage
from scoring.formats.options import ReadOptions
from scoring.formats.raw.source import Source
from scoring.formats.raw.text import TextFile
from scoring.formats.text.rows import Row
from scoring.formats.unpack import read_magic


class Opening:
    """The beginning of a file, read once for all the formats that look at it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.magic = read_magic(path)

    @cached_property
    def rows(self) -> list[Row]:
        """The first rows; none if the file is not text."""
        try:
            with refusing_damage():
                return TextFile(self.path).head
        except FormatError:
            return []


@dataclass(frozen=True)
class RawFormat:
    """A format of sampled signals. `name` becomes the recording's `format`."""

    name: str
    recognises: Callable[[Opening], bool]
    open_source: Callable[[Path, ReadOptions], Source]
    # True for any export of the same software. One that this format does not recognise holds
    # epochs, so no later raw format is tried.
    same_software: Callable[[Opening], bool] = lambda file: False
