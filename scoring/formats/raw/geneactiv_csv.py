"""The raw CSV that GENEActiv's software writes. Not checked against a real file."""

from dataclasses import replace
from pathlib import Path

from scoring.formats.devices import geneactiv_csv
from scoring.formats.options import ReadOptions
from scoring.formats.raw.base import Opening, RawFormat
from scoring.formats.raw.labels import FileChannel
from scoring.formats.raw.source import Source
from scoring.formats.raw.table_layout import find_layout
from scoring.formats.raw.table_source import open_layout
from scoring.formats.raw.text import TextFile


def recognises(file: Opening) -> bool:
    rows = geneactiv_csv.data_rows(file.rows)
    return bool(rows) and len(rows[0].cells) == len(geneactiv_csv.RAW_COLUMNS)


def _is_any_export(file: Opening) -> bool:
    return bool(geneactiv_csv.data_rows(file.rows))


def open_source(path: Path, options: ReadOptions) -> Source:
    file = TextFile(path)
    channels = [FileChannel(name) for name in geneactiv_csv.RAW_COLUMNS]
    layout = find_layout(channels, geneactiv_csv.data_rows(file.head), options)
    return open_layout(file, replace(layout, about=geneactiv_csv.header_facts(file.head)), options)


FORMAT = RawFormat("geneactiv_raw_csv", recognises, open_source, same_software=_is_any_export)
