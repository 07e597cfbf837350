"""The time series that Oxford's accelerometer tool writes, as used for the UK Biobank."""

import re
from datetime import datetime

from scoring.formats.base import TableFormat
from scoring.formats.options import ReadOptions
from scoring.formats.text.dates import parse_datetime
from scoring.formats.text.epochs import Epochs
from scoring.formats.text.table import Table
from scoring.recording import Recording

_CLASSES = {"sedentary", "moderatevigorous", "met", "mvpa", "imputed", "sitstand", "cpsb"}
_OLD_NAME = re.compile(r"acceleration \(mg\) - (.{19}) - .{19} - sampleRate = (\d{1,4}) seconds")


def matches(table: Table) -> bool:
    if _start_and_epoch_in_heading(table):
        return True
    names_zone = any(re.search(r"\d \[[\w/+-]+\]$", cell) for cell in table.values(0))
    return "acc" in table.keys and (names_zone or table.find(_CLASSES) is not None)


def _start_and_epoch_in_heading(table: Table) -> tuple[datetime, int] | None:
    """Older versions write no times, but give the start and the epoch in a column's name."""
    found = _OLD_NAME.fullmatch(table.header.cells[0])
    return (parse_datetime(found[1]), int(found[2])) if found else None


def read(table: Table, options: ReadOptions) -> Recording:
    untimed = _start_and_epoch_in_heading(table)
    activity = table.keys[0] if untimed else "acc"
    also = [{"sleep"}, {"imputed"}]
    epochs = Epochs(table, options, activity=activity, also=also, untimed=untimed)
    asleep = epochs.channel({"sleep"})
    return epochs.recording(
        "bba_timeseries",
        "mg",
        light_lux=None,  # its column "light" is a class of activity
        off_wrist=epochs.flag({"imputed"}),  # the tool fills time not worn from other days
        vendor_asleep=None if asleep is None else asleep.round(),
    )


FORMAT = TableFormat(matches, read)
