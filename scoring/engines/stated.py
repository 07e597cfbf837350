"""Rest engines that infer nothing: the file, or the person who chose them, states the periods."""

import numpy as np

from scoring.engines.base import RestEngine, RestResult
from scoring.errors import ParameterError
from scoring.numerics.arrays import BoolArray
from scoring.recording import Recording


def _vendor(recording: Recording, worn: BoolArray) -> RestResult:
    if recording.vendor_rest is None or not recording.vendor_rest.any():
        raise ParameterError("This file holds no rest intervals. Choose another rest engine.")
    return RestResult(recording.vendor_rest)


def _whole(recording: Recording, worn: BoolArray) -> RestResult:
    return RestResult(np.ones(len(recording), dtype=bool))


VENDOR = RestEngine(
    name="vendor",
    title="Intervals stored in the file",
    source="The maker's software, or the person who used it",
    channels=("vendor_rest",),
    run=_vendor,
    epoch_seconds=None,
    stated_periods=True,
)
WHOLE = RestEngine(
    name="whole",
    title="The whole file is one night",
    source="In bed and worn from the first epoch to the last",
    channels=(),
    run=_whole,
    epoch_seconds=None,
    stated_periods=True,
)
