"""Daqtix Daqtometer CSV: a block that describes the channels, then rows with no header."""

import re

from scoring.errors import FormatError
from scoring.formats.base import TextFormat
from scoring.formats.options import ReadOptions
from scoring.formats.text import names
from scoring.formats.text.epochs import Epochs
from scoring.formats.text.headers import Fields
from scoring.formats.text.rows import Row, Rows
from scoring.formats.text.table import Table, is_value
from scoring.recording import Recording


def matches(rows: Rows) -> bool:
    return {"name", "storerate", "binningmode"} <= {names.key(r.cells[0]) for r in rows.head[:30]}


def read(rows: Rows, options: ReadOptions) -> Recording:
    first = next(
        (row for row in rows.head if is_value(row.cells[0]) and row.text[0].isdigit()), None
    )
    if first is None:
        raise FormatError("The file has a header but no epochs.")
    channels = next(row for row in rows.head if names.key(row.cells[0]) == "name").cells[1:]
    table = Table(rows, Row(first.line - 1, ["Time", *channels]))
    fields = Fields(table.preamble)
    movement = [key for key in table.keys if key.startswith("acc")]
    epochs = Epochs(table, options, activity=movement[0] if len(movement) == 1 else "")
    in_gmt = bool(re.search(r"(?i)GMT|UTC", fields.get("Start")))
    if in_gmt and not options.clock:
        epochs.warnings.append(
            "The file labels its times GMT. If the device was set to local time, "
            "read it again with the clock option set to local."
        )
    return epochs.recording(
        "daqtix",
        "unknown",
        utc_offset_seconds=0 if in_gmt else None,
        device="Daqtometer",
        serial=fields.get("Serial number"),
    )


FORMAT = TextFormat(matches, read)
