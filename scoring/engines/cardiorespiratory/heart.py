"""Inputs of our own architecture: heart rate and its variability, from detected beats."""

import numpy as np

from scoring.engines.bed.accelerometers import epoch_edges
from scoring.engines.cardiorespiratory.spectra import EPOCH_SECONDS, load_waveform
from scoring.errors import TooLittleData
from scoring.numerics.arrays import FloatArray, runs, window_sum
from scoring.recording import Signal

LOWEST_RATE_HZ = 64  # the detector's filter reaches 30 Hz
_REACHES = (1, 7, 30)  # epochs either side: windows of 1, 5 and 20 minutes
INPUTS = 1 + 5 * len(_REACHES)
_STRETCH_EPOCHS = 30


def detect_beats(ecg: Signal, epochs: int) -> FloatArray:
    """Seconds from the start, by SleepECG's Pan–Tompkins detector.

    It starts afresh every ten minutes: one large artefact can raise its threshold for good.
    """
    from sleepecg import detect_heartbeats

    if ecg.rate_hz < LOWEST_RATE_HZ:
        raise TooLittleData(
            f"Beats cannot be timed in an ECG sampled at {ecg.rate_hz:g} Hz. "
            f"Supply {LOWEST_RATE_HZ} Hz or more."
        )
    values, present = load_waveform(ecg, epochs)
    edges = epoch_edges(ecg.rate_hz, epochs, EPOCH_SECONDS)
    lead_in = round(3 * ecg.rate_hz)
    beats = [np.empty(0)]
    for first, last in runs(present):
        for epoch in range(first, last, _STRETCH_EPOCHS):
            start, end = edges[epoch], edges[min(epoch + _STRETCH_EPOCHS, last)]
            origin = max(start - lead_in, edges[first])
            stretch = values[origin : min(end + lead_in, edges[last])].astype(np.float64)
            found = origin + detect_heartbeats(stretch, ecg.rate_hz)
            beats.append(found[(found >= start) & (found < end)] / ecg.rate_hz)
    return np.concatenate(beats)


def heart_inputs(beat_seconds: FloatArray, epochs: int) -> FloatArray:
    """INPUTS columns per epoch; NaN where plausible beats cover under half of the epoch.

    Heart rate, then at each window: heart rate, its excess over the surrounding hour, SDNN,
    RMSSD, and the spread of heart rate between epochs. All are logarithms taken relative to
    the recording's own median, since people differ more than sleep and wake do.
    """
    from scipy.ndimage import median_filter

    interval = np.diff(beat_seconds)
    epoch = (beat_seconds[1:] // EPOCH_SECONDS).astype(np.int64)
    usual = median_filter(interval, 11, mode="mirror")
    normal = (interval > 0.3) & (interval < 2) & (np.abs(interval - usual) < 0.25 * usual)
    normal &= (epoch >= 0) & (epoch < epochs)
    paired = normal & np.concatenate(([False], normal[:-1]))[: len(normal)]
    step = np.diff(interval, prepend=0)

    def per_epoch(values: FloatArray, of: np.ndarray = normal) -> FloatArray:
        return np.bincount(epoch[of], values[of], epochs).astype(np.float64)

    beats, seconds = per_epoch(np.ones_like(interval)), per_epoch(interval)
    squares, steps = per_epoch(interval**2), per_epoch(step**2, paired)
    pairs = per_epoch(np.ones_like(interval), paired)
    present = seconds >= EPOCH_SECONDS / 2
    if not present.any():
        return np.full((epochs, INPUTS), np.nan)

    def mean(total: FloatArray, count: np.ndarray, reach: int) -> FloatArray:
        return window_sum(total, reach, reach) / window_sum(count, reach, reach).clip(1)

    def log_root(variance: FloatArray) -> FloatArray:
        return np.log(np.sqrt(variance.clip(0)) + 0.002)

    rate = np.where(present, np.log(beats.clip(1) / seconds.clip(1)), 0)
    columns = [rate]
    for reach in _REACHES:
        level = mean(rate, present, reach)
        columns += [
            level,
            level - mean(rate, present, 90),
            log_root(mean(squares, beats, reach) - mean(seconds, beats, reach) ** 2),
            log_root(mean(steps, pairs, reach)),
            log_root(mean(rate**2, present, reach) - level**2),
        ]
    inputs = np.column_stack(columns)
    return np.where(present[:, None], inputs - np.median(inputs[present], axis=0), np.nan)
