"""What a module declares to be a format of epochs. The kinds differ in what they are shown."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from scoring.formats.options import ReadOptions
from scoring.formats.text.rows import Rows
from scoring.formats.text.table import Table
from scoring.recording import Recording


@dataclass(frozen=True)
class BinaryFormat:
    """Recognised by the file's first 512 bytes. It opens the unpacked file itself."""

    matches: Callable[[bytes], bool]
    read: Callable[[Path, ReadOptions], Recording]


@dataclass(frozen=True)
class TextFormat:
    """Recognised by its first rows, such as a banner. It is given every row."""

    matches: Callable[[Rows], bool]
    read: Callable[[Rows, ReadOptions], Recording]


@dataclass(frozen=True)
class TableFormat:
    """Recognised by the names of its columns. It is given the table that was found."""

    matches: Callable[[Table], bool]
    read: Callable[[Table, ReadOptions], Recording]
