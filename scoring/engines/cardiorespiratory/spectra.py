"""The published inputs (Karlen et al. 2008, section II.D). A row is 20 s; NaN is no signal."""

from fractions import Fraction

import numpy as np

from scoring.engines.bed.accelerometers import (
    Accelerometer,
    Samples,
    bridge_gaps,
    epoch_edges,
    epoch_totals,
    find_covered_epochs,
)
from scoring.numerics.arrays import BoolArray, FloatArray
from scoring.recording import Signal

EPOCH_SECONDS = 20
ECG_RATE_HZ = 51.2
SLOW_RATE_HZ = 25.6
COLE_MINUTES = np.arange(-4, 3)
_POWER_FLOOR = 1e-12
_DEAD_BAND_G = 0.01


def load_waveform(signal: Signal, epochs: int) -> tuple[Samples, BoolArray]:
    """The samples with gaps bridged, and the epochs with signal: no gap and no flat half."""
    values = signal.load()
    present = find_covered_epochs(
        np.isfinite(values), epoch_edges(signal.rate_hz, epochs, EPOCH_SECONDS)
    )
    values = bridge_gaps(values)
    halves = epoch_edges(signal.rate_hz, 2 * epochs, EPOCH_SECONDS / 2)
    changes = epoch_totals(values[1:] != values[:-1], halves).reshape(epochs, 2)
    return values, present & (changes > 1).all(axis=1)


def waveform_spectrum(signal: Signal, epochs: int, rate_hz: float, same_gain: bool) -> FloatArray:
    """10·log10|FFT|² of each Hamming-windowed segment (equation 2).

    Departure, with `same_gain`: the channel's offset is removed and its median segment scaled
    to unit variance, so that a model carries between amplifiers, belts and units.
    """
    values, present = load_waveform(signal, epochs)
    segments = _segments(values, signal.rate_hz, epochs, rate_hz)
    if same_gain and present.any():
        segments -= np.median(segments[present].mean(axis=1))
        segments /= np.median(segments[present].std(axis=1)) or 1
    return _decibels(_power(segments), present, signal.rate_hz, rate_hz)


def acceleration_spectrum(sensor: Accelerometer, epochs: int) -> FloatArray:
    """The axes' power is summed, which gives the same spectrum however the sensor is turned."""
    axes, present = sensor.load(epochs, EPOCH_SECONDS)
    power = np.sum([_power(_segments(a, sensor.rate_hz, epochs, SLOW_RATE_HZ)) for a in axes], 0)
    return _decibels(power, present, sensor.rate_hz, SLOW_RATE_HZ)


def crossings_per_epoch(sensor: Accelerometer, epochs: int) -> FloatArray:
    """Zero crossings after a 0.5–11 Hz band-pass, summed over the axes.

    A crossing must pass from below -0.01 g to above +0.01 g or back. Without that dead band a
    still sensor's noise crosses zero more often than any movement does.
    """
    from scipy.signal import butter, sosfiltfilt

    axes, present = sensor.load(epochs, EPOCH_SECONDS)
    total = np.zeros(epochs)
    edges = epoch_edges(sensor.rate_hz, epochs, EPOCH_SECONDS)
    band = (0.5, min(11, 0.45 * sensor.rate_hz))
    band_pass = butter(2, band, "bandpass", fs=sensor.rate_hz, output="sos")
    for axis in axes if present.any() else ():
        filtered = sosfiltfilt(band_pass, axis)
        beyond = np.flatnonzero(np.abs(filtered) > _DEAD_BAND_G)
        total += np.histogram(beyond[1:][np.diff(filtered[beyond] > 0)], edges)[0]
    return np.where(present, total, np.nan)


def cole_inputs(crossings: FloatArray) -> FloatArray:
    """Crossings per minute in minutes -4 to +2 around the minute that holds each epoch.

    A neighbouring minute with no signal takes the value of the epoch's own minute.
    """
    minute = np.arange(len(crossings)) * EPOCH_SECONDS // 60
    present = np.isfinite(crossings)
    seen = np.bincount(minute, present) * EPOCH_SECONDS / 60
    per_minute = np.bincount(minute, np.nan_to_num(crossings)) / np.where(seen > 0, seen, np.nan)
    padded = np.pad(per_minute, (4, 2), constant_values=np.nan)
    inputs = padded[minute[:, None] + 4 + COLE_MINUTES]
    inputs = np.where(np.isnan(inputs), per_minute[minute, None], inputs)
    return np.where(present[:, None], inputs, np.nan)


def _segments(values: Samples, rate_hz: float, epochs: int, target_hz: float) -> Samples:
    from scipy.signal import resample_poly

    size = round(EPOCH_SECONDS * target_hz)
    if len(values) < 2:
        return np.zeros((epochs, size), dtype=np.float32)
    ratio = Fraction(target_hz / rate_hz).limit_denominator(2000)
    if ratio != 1:
        values = resample_poly(values, ratio.numerator, ratio.denominator, padtype="mean")
    # Starts follow the true rate, so that rounding the ratio cannot add up to a drift.
    starts = epoch_edges(rate_hz * float(ratio), epochs, EPOCH_SECONDS)[:-1]
    return values.take(starts[:, None] + np.arange(size), mode="clip")


def _power(segments: Samples) -> FloatArray:
    return np.abs(np.fft.rfft(segments * np.hamming(segments.shape[1]))) ** 2


def _decibels(
    power: FloatArray, present: BoolArray, rate_hz: float, target_hz: float
) -> FloatArray:
    decibels = 10 * np.log10(power + _POWER_FLOOR)
    decibels[~present] = np.nan
    if rate_hz < 0.95 * target_hz:  # these bins hold only what resampling made up
        decibels[:, np.arange(power.shape[1]) / EPOCH_SECONDS > 0.4 * rate_hz] = np.nan
    return decibels
