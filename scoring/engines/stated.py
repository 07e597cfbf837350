"""Rest engines that infer nothing: the file, or the person who chose them, states the periods."""

import numpy as np

from scoring.engines.base import RestEngine, RestResult
from scoring.engines.needs import has_activity, is_body_or_bed_sensor
from scoring.errors import ParameterError
from scoring.numerics.arrays import BoolArray
from scoring.recording import Recording

_LONGEST_SINGLE_NIGHT_HOURS = 18


def _vendor(recording: Recording, worn: BoolArray) -> RestResult:
    if recording.vendor_rest is None or not recording.vendor_rest.any():
        raise ParameterError("This file holds no rest intervals. Choose another rest engine.")
    return RestResult(recording.vendor_rest)


def _whole(recording: Recording, worn: BoolArray) -> RestResult:
    return RestResult(np.ones(len(recording), dtype=bool))


def _is_one_night(recording: Recording) -> bool:
    """A short recording from the chest or the bed, or one with no movement to find rest by."""
    short = len(recording) * recording.epoch_seconds <= _LONGEST_SINGLE_NIGHT_HOURS * 3600
    return (short and is_body_or_bed_sensor(recording)) or not has_activity(recording)


VENDOR = RestEngine(
    name="vendor",
    title="Intervals stored in the file",
    source="The maker's software, or the person who used it",
    channels=("vendor_rest",),
    run=_vendor,
    epoch_seconds=None,
    stated_periods=True,
    from_file=True,
)
WHOLE = RestEngine(
    name="whole",
    title="The whole file is one night",
    source="In bed and worn from the first epoch to the last",
    channels=(),
    run=_whole,
    one_night=True,
    default_for=_is_one_night,
    epoch_seconds=None,
    stated_periods=True,
)
