"""Rest periods from movement at several scales, segmented by graph cut."""

import numpy as np

from scoring.arrays import BoolArray, window_sum
from scoring.engines.base import RestEngine, RestResult
from scoring.engines.graph_cut import segment
from scoring.errors import TooLittleData
from scoring.recording import Recording


def run(recording: Recording, worn: BoolArray) -> RestResult:
    usable = worn & np.isfinite(recording.activity)
    if usable.sum() < 120 or np.ptp(recording.activity[usable]) == 0:
        raise TooLittleData("Finding rest needs at least two worn hours with some movement.")
    moving = usable & (recording.activity > 0.02 * np.percentile(recording.activity[usable], 95))
    share = window_sum(moving, 10, 10) / np.maximum(window_sum(usable, 10, 10), 1)
    return RestResult(segment(np.where(usable, 0.4 - share, -0.1), 4.0) & usable)


ENGINE = RestEngine(name="auto", title="Automatic", source="Sleepweb", run=run)
