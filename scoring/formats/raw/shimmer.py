"""Shimmer Consensys CSV: a row of names, a row of units, then samples."""

import re
from dataclasses import replace
from pathlib import Path

from scoring.errors import FormatError
from scoring.formats.options import ReadOptions
from scoring.formats.raw.base import Opening, RawFormat
from scoring.formats.raw.labels import FileChannel
from scoring.formats.raw.source import Source
from scoring.formats.raw.table_layout import find_layout
from scoring.formats.raw.table_source import open_layout
from scoring.formats.raw.text import TextFile

_SHIMMER_NAME = re.compile(r"(?:(.*)_)?Time_?stamp\w*_(?:Unix|Formatted\w*)_CAL", re.I)


def recognises(file: Opening) -> bool:
    return any(_SHIMMER_NAME.fullmatch(cell) for row in file.rows[:3] for cell in row.cells)


def open_source(path: Path, options: ReadOptions) -> Source:
    file = TextFile(path)
    at, column, found = next(
        (at, column, found)
        for at, row in enumerate(file.head)
        for column, cell in enumerate(row.cells)
        if (found := _SHIMMER_NAME.fullmatch(cell))
    )
    if len(file.head) < at + 3:
        raise FormatError("The file holds no samples.")
    names, units, *rows = file.head[at:]
    device = found[1] or ""
    channels = [
        FileChannel(name.removeprefix(f"{device}_").removesuffix("_CAL"), units.cell(index))
        for index, name in enumerate(names.cells)
    ]
    layout = find_layout(channels, rows, replace(options, time_column=channels[column].label))
    calibrated = {n: c for n, c in layout.channels.items() if "UNCAL" not in c.label}
    about = {"device": "Shimmer", "serial": device}
    return open_layout(file, replace(layout, channels=calibrated, about=about), options)


FORMAT = RawFormat("shimmer", recognises, open_source)
