"""Tempatilumi text: a Portuguese preamble, then date, time, event, light and activity."""

from scoring.formats.base import TableFormat
from scoring.formats.options import ReadOptions
from scoring.formats.text.epochs import Epochs
from scoring.formats.text.headers import Fields
from scoring.formats.text.table import Table
from scoring.recording import Recording


def matches(table: Table) -> bool:
    return {"data", "hora", "luminosidade", "atividade"} <= set(table.keys)


def read(table: Table, options: ReadOptions) -> Recording:
    serial = Fields(table.preamble).get("N° de Série")
    return Epochs(table, options).recording("tempatilumi", device="Tempatilumi", serial=serial)


FORMAT = TableFormat(matches, read)
