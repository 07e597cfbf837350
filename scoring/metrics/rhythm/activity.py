"""The shape of the day's activity: IS, IV, L5, M10 and the cosinor."""

from dataclasses import dataclass

import numpy as np

from scoring.errors import TooLittleData
from scoring.metrics.clock import DAY_MINUTES
from scoring.metrics.rhythm.minutes import Hours
from scoring.numerics.arrays import FloatArray, IntArray, window_sum

_ROUNDING = 1e-6  # a relative difference this small is the arithmetic's, not the patient's


@dataclass(frozen=True)
class Window:
    """Some hours of the average day: when they start, and their mean activity."""

    start_minute: int
    mean: float


@dataclass(frozen=True)
class Cosinor:
    """A 24-hour cosine: its mean level, half its swing, and its peak in minutes after midnight."""

    mesor: float
    amplitude: float
    peak_minute: float

    def acrophase(self) -> float:
        if self.amplitude < 0.05 * abs(self.mesor):
            raise TooLittleData("The fitted cosine is too flat to have a peak.")
        return self.peak_minute


def require_variation(values: FloatArray) -> None:
    """Raises TooLittleData if the values are all equal but for rounding."""
    if np.ptp(values) <= _ROUNDING * np.abs(values).max():
        raise TooLittleData("Activity does not vary from hour to hour.")


def interdaily_stability(hours: Hours) -> float:
    """IS. Each hour of the day weighs by its count, which keeps IS within 1 despite gaps."""
    deviations = hours.values - hours.values.mean()
    sums, counts = np.bincount(hours.of_day, deviations), np.bincount(hours.of_day)
    return float((sums**2 / counts.clip(1)).sum() / (deviations**2).sum())


def intradaily_variability(hours: Hours) -> float:
    """IV, from the differences between successive hours. None is taken across a gap."""
    steps = np.diff(hours.values)[np.diff(hours.elapsed_hours) < 1.75]
    return float((steps**2).mean() / hours.values.var())


def least_active(average_day: FloatArray, hours: int) -> Window:
    """The least active `hours` in a row, wrapping round midnight. Of equals, the first."""
    twice, width = np.tile(average_day, 2), hours * 60
    totals = window_sum(np.nan_to_num(twice), 0, width - 1)[:DAY_MINUTES]
    means = totals / window_sum(np.isfinite(twice), 0, width - 1)[:DAY_MINUTES]
    lowest = means <= means.min() + _ROUNDING * np.ptp(means)
    start = int(np.argmax(lowest & ~np.roll(lowest, 1)))
    return Window(start, float(means[start]))


def most_active(average_day: FloatArray, hours: int) -> Window:
    window = least_active(-average_day, hours)
    return Window(window.start_minute, -window.mean)


def relative_amplitude(l5: Window, m10: Window) -> float:
    """(M10 − L5) / (M10 + L5)."""
    if l5.mean < 0:
        raise TooLittleData("Activity is negative, so the ratio has no meaning.")
    return (m10.mean - l5.mean) / (m10.mean + l5.mean)


def cosinor(by_minute: FloatArray, minute_of_day: IntArray) -> Cosinor:
    """The least-squares 24-hour cosine through the minutes that have a value."""
    present = np.isfinite(by_minute)
    angle = 2 * np.pi * (minute_of_day[present] + 0.5) / DAY_MINUTES
    design = np.column_stack([np.ones(len(angle)), np.cos(angle), np.sin(angle)])
    mesor, cosine, sine = np.linalg.lstsq(design, by_minute[present])[0].tolist()
    peak = np.arctan2(sine, cosine) * DAY_MINUTES / (2 * np.pi) % DAY_MINUTES
    return Cosinor(mesor, float(np.hypot(cosine, sine)), float(peak))
