"""The time series that Oxford's accelerometer tool writes, as used for the UK Biobank."""

from scoring.formats.epochs import Epochs
from scoring.formats.options import ReadOptions
from scoring.formats.table import Table
from scoring.recording import Recording

_CLASSES = {"sedentary", "moderatevigorous", "met", "mvpa", "imputed", "sitstand", "cpsb"}


def matches(table: Table) -> bool:
    return "acc" in table.keys and table.find(_CLASSES) is not None


def read(table: Table, options: ReadOptions) -> Recording:
    epochs = Epochs(table, options, activity="acc", also=[{"sleep"}, {"imputed"}])
    asleep = epochs.channel({"sleep"})
    return epochs.recording(
        "bba_timeseries",
        "mg",
        light_lux=None,  # its column "light" is a class of activity
        off_wrist=epochs.flag({"imputed"}),  # the tool fills time not worn from other days
        vendor_asleep=None if asleep is None else asleep.round(),
    )
