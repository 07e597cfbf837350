"""Philips Health Band: a workbook of minutes, with month-first times stored as text."""

from scoring.formats.base import TableFormat
from scoring.formats.options import ReadOptions
from scoring.formats.text.epochs import Epochs
from scoring.formats.text.headers import Fields
from scoring.formats.text.table import Table
from scoring.recording import Recording


def matches(table: Table) -> bool:
    return {"timestamp", "activitycounts", "offwrist", "sleepeventmarker"} <= set(table.keys)


def read(table: Table, options: ReadOptions) -> Recording:
    fields = Fields(table.preamble)
    return Epochs(table, options, date_order="mdy").recording(
        "fitbit_generic",
        device="Philips Health Band",
        serial=fields.get("deviceSN"),
        subject=fields.get("subjectID"),
    )


FORMAT = TableFormat(matches, read)
