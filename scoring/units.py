"""Fitting one maker's counts to an engine that was made for another's."""

from dataclasses import replace

import numpy as np

from scoring.arrays import BoolArray
from scoring.recording import UNITS, Recording

# A busy waking minute at the wrist (about the 90th centile of a day), in each kind of units.
_BUSY_MINUTE = {"actiwatch": 550.0, "actigraph": 3500.0, "pim": 7000.0, "zcm": 200.0, "mg": 80.0}
_IMPLAUSIBLE_RATIO = 4


def in_units(recording: Recording, units: str | None, worn: BoolArray) -> tuple[Recording, str]:
    """The recording in `units`, and, if that takes a guess, a sentence that says so."""
    if units is None or units == recording.units:
        return recording, ""
    wanted, given = UNITS[units], UNITS[recording.units]
    if recording.units == "unknown":
        ratio = _BUSY_MINUTE[units] / (_busy_minute(recording, worn) or _BUSY_MINUTE[units])
        if 1 / _IMPLAUSIBLE_RATIO <= ratio <= _IMPLAUSIBLE_RATIO:
            return replace(recording, units=units), f"Unknown units were taken as {wanted}."
    else:
        ratio = _BUSY_MINUTE[units] / _BUSY_MINUTE[recording.units]
        if recording.units == "mg":  # a mean, where counts are totals
            ratio *= recording.epoch_seconds / 60
    rescaled = replace(recording, activity=recording.activity * ratio, units=units)
    return rescaled, f"Activity in {given} was multiplied by {ratio:.3g} to stand for {wanted}."


def _busy_minute(recording: Recording, worn: BoolArray) -> float:
    """Zero with under a day of wear, which may hold no waking time to judge by."""
    if worn.sum() * recording.epoch_seconds < 86_400:
        return 0.0
    return float(np.nanpercentile(recording.activity[worn], 90)) * 60 / recording.epoch_seconds
