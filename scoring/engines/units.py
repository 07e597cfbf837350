"""Fitting one maker's counts to an engine that was made for another's."""

from dataclasses import replace

import numpy as np

from scoring.numerics.arrays import BoolArray
from scoring.numerics.levels import above_noise
from scoring.recording import UNITS, Recording

# A busy waking minute at the wrist (the 90th centile of worn time), in each kind of units.
# docs/methods/validation.md sets each beside the recordings that it was checked on.
BUSY_MINUTE = {"actiwatch": 550.0, "actigraph": 3500.0, "pim": 6000.0, "zcm": 160.0, "mg": 80.0}
_LEAST_ZERO_SHARE, _SURELY_RESTS_HOURS = 0.05, 10
_IMPLAUSIBLE_RATIO = 4


def in_units(recording: Recording, units: str | None, worn: BoolArray) -> tuple[Recording, str]:
    """The recording in `units`, and, if that takes a guess, a sentence that says so."""
    if units is None or units == recording.units:
        return recording, ""
    wanted, given = UNITS[units], UNITS[recording.units]
    floor = ""
    if _rests_above_zero(recording, worn):
        activity = above_noise(recording.activity, recording.epoch_seconds)
        recording = replace(recording, activity=activity)
        floor = " What the sensor reads at rest was subtracted first."
    if recording.units == "unknown":
        ratio = BUSY_MINUTE[units] / (busy_minute(recording, worn) or BUSY_MINUTE[units])
        if 1 / _IMPLAUSIBLE_RATIO <= ratio <= _IMPLAUSIBLE_RATIO:
            return replace(recording, units=units), f"Unknown units were taken as {wanted}.{floor}"
    else:
        ratio = BUSY_MINUTE[units] / BUSY_MINUTE[recording.units] * _minutes_meant(recording)
    rescaled = replace(recording, activity=recording.activity * ratio, units=units)
    guess = f"Activity in {given} was multiplied by {ratio:.3g} to stand for {wanted}."
    return rescaled, guess + floor


def busy_minute(recording: Recording, worn: BoolArray) -> float:
    """Zero with under a day of wear, which may hold no waking time to judge by."""
    if worn.sum() * recording.epoch_seconds < 86_400:
        return 0.0
    per_epoch = float(np.nanpercentile(recording.activity[worn], 90)) * _minutes_meant(recording)
    return per_epoch * 60 / recording.epoch_seconds


def _minutes_meant(recording: Recording) -> float:
    """The factor that makes an epoch's value a total: milli-g are a mean, and counts are not."""
    return recording.epoch_seconds / 60 if recording.units == "mg" else 1.0


def _rests_above_zero(recording: Recording, worn: BoolArray) -> bool:
    """An engine made for counts would take such a sensor's noise for a night without sleep."""
    if recording.units != "unknown":
        return recording.units == "mg"
    long_enough = worn.sum() * recording.epoch_seconds >= _SURELY_RESTS_HOURS * 3600
    return bool(long_enough and (recording.activity[worn] == 0).mean() < _LEAST_ZERO_SHARE)
