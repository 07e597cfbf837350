"""The CSV that GENEActiv's software writes. Not checked against a real file.

Raw samples and epochs share the header and the first seven columns, none of which is named.
"""

from typing import Any

from scoring.errors import FormatError
from scoring.formats.base import TextFormat
from scoring.formats.options import ReadOptions
from scoring.formats.text import names
from scoring.formats.text.dates import is_date
from scoring.formats.text.epochs import Epochs
from scoring.formats.text.headers import Fields, parse_utc_offset
from scoring.formats.text.rows import Row, Rows
from scoring.formats.text.table import Table
from scoring.recording import Recording

RAW_COLUMNS = ["time", "x", "y", "z", "lux", "button", "temperature"]
_EPOCH_COLUMNS = [*RAW_COLUMNS, "SVM", "x SD", "y SD", "z SD", "peak lux"]


def matches(rows: Rows) -> bool:
    return bool(data_rows(rows.head))


def data_rows(head: list[Row]) -> list[Row]:
    """The rows of data among a file's first rows; none if the file is not a GENEActiv's."""
    if not any(names.key(row.text) == "devicetypegeneactiv" for row in head[:10]):
        return []
    return [row for row in head if len(row.cells) >= 4 and is_date(row.cells[0])]


def header_facts(head: list[Row]) -> dict[str, Any]:
    """What the header says, by the names of Recording's fields."""
    fields = Fields(head)
    return {
        "device": "GENEActiv",
        "serial": fields.get("Device Unique Serial Code"),
        "subject": fields.get("Subject Code"),
        "placement": fields.get("Device Location Code"),
        "utc_offset_seconds": parse_utc_offset(fields.get("Time Zone")),
    }


def read(rows: Rows, options: ReadOptions) -> Recording:
    first = data_rows(rows.head)[0]
    if len(first.cells) != len(_EPOCH_COLUMNS):
        raise FormatError(
            f"The row has {len(first.cells)} cells, where a GENEActiv export has 7 or 12. "
            "Give the .bin file instead.",
            first.line,
        )
    table = Table(rows, Row(first.line - 1, _EPOCH_COLUMNS))
    # The sum of magnitudes grows with the sampling rate, so it has no units of its own.
    return Epochs(table, options, activity="svm").recording(
        "geneactiv_csv", "unknown", **header_facts(table.preamble)
    )


FORMAT = TextFormat(matches, read)
