"""AMI Motionlogger: Action4 CSV and WatchWare text. Not checked against a real file."""

from scoring.formats.base import TableFormat
from scoring.formats.options import ReadOptions
from scoring.formats.text.epochs import Epochs
from scoring.formats.text.table import Table
from scoring.recording import Recording


def matches(table: Table) -> bool:
    own_columns = table.find({"hpim", "life", "slesco", "sampletime"}) is not None
    return own_columns and table.find({"zcm", "pim"}) is not None


def read(table: Table, options: ReadOptions) -> Recording:
    epochs = Epochs(table, options, activity="zcm", date_order="mdy", also=[{"slesco"}])
    asleep = epochs.channel({"slesco"})  # 1 is sleep, the reverse of Actiware
    return epochs.recording(
        "ami_motionlogger",
        "zcm" if table.keys[epochs.column] == "zcm" else "unknown",  # its PIM is not Condor's
        device="AMI Motionlogger",
        vendor_asleep=None if asleep is None else asleep.clip(0, 1),
    )


FORMAT = TableFormat(matches, read)
