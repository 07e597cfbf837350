"""The period of the rest-activity rhythm, by a Lomb–Scargle periodogram with a floating mean."""

from dataclasses import dataclass

import numpy as np

from scoring.arrays import FloatArray
from scoring.errors import TooLittleData
from scoring.metrics.rhythm.minutes import Hours

PERIODS_HOURS = np.arange(1800, 3001, 2) / 100
_FALSE_ALARM = 0.01
# Neighbouring hours are alike, so the test against white noise is too easily passed on its own.
_LEAST_POWER = 0.15


@dataclass(frozen=True, eq=False)
class Periodogram:
    power: FloatArray  # the share of variance explained at each of PERIODS_HOURS
    threshold: float  # the power that a peak must reach

    def period_hours(self) -> float:
        peak = int(np.argmax(self.power))
        if self.power[peak] < self.threshold or peak in (0, len(self.power) - 1):
            raise TooLittleData("No period between 18 and 30 hours stands out.")
        return float(PERIODS_HOURS[peak])


def periodogram(hours: Hours) -> Periodogram:
    """Each side of a clock change has a phase of its own.

    Some patients follow the change and some do not. One phase for both sides would turn that
    single step into a false period for one kind or the other.
    """
    values = np.sqrt(hours.values - min(hours.values.min(), 0))  # one workout must not dominate
    changes = np.flatnonzero(np.diff(hours.offset_seconds)) + 1
    sides = [side for side in np.split(np.arange(len(values)), changes) if len(side) >= 36]
    explained = sum(_explained(hours.elapsed_hours[side], values[side]) for side in sides)
    total = sum(len(side) * values[side].var() for side in sides)
    if not total:
        raise TooLittleData("Activity does not vary from hour to hour.")
    span_hours = np.ptp(hours.elapsed_hours)
    trials = max(span_hours * (1 / PERIODS_HOURS[0] - 1 / PERIODS_HOURS[-1]), 1)
    by_chance = 1 - (_FALSE_ALARM / trials) ** (2 / (len(values) - 3))
    return Periodogram(np.asarray(explained / total), max(float(by_chance), _LEAST_POWER))


def _explained(times: FloatArray, values: FloatArray) -> FloatArray:
    """The sum of squares that the best sinusoid of each period accounts for."""
    angles = 2 * np.pi * times / PERIODS_HOURS[:, None]
    cos, sin = (
        wave - wave.mean(axis=1, keepdims=True) for wave in (np.cos(angles), np.sin(angles))
    )
    cc, ss, cs = (cos * cos).sum(axis=1), (sin * sin).sum(axis=1), (cos * sin).sum(axis=1)
    yc, ys = cos @ values, sin @ values
    return (ss * yc**2 + cc * ys**2 - 2 * cs * yc * ys) / (cc * ss - cs**2)
