"""The period of the rest-activity rhythm, by a Lomb–Scargle periodogram with harmonics."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from scoring.errors import TooLittleData
from scoring.metrics.rhythm.minutes import Hours
from scoring.numerics.arrays import FloatArray

PERIODS_HOURS = np.arange(1800, 3001, 2) / 100
# A day is nearer a square wave than a sine, and a sine alone misplaces the peak of a short record.
_HARMONICS = 4
_LEAST_HOURS_PER_SIDE = 48
_FALSE_ALARM = 0.001
# Neighbouring hours are alike, so the test against white noise is too easily passed on its own.
_LEAST_POWER = 0.2


@dataclass(frozen=True, eq=False)
class Periodogram:
    """How well a wave of each period fits the activity."""

    power: FloatArray  # the share of variance explained at each of PERIODS_HOURS
    threshold: float  # the power that a peak must reach

    def period_hours(self) -> float:
        peak = int(np.argmax(self.power))
        if self.power[peak] < self.threshold or peak in (0, len(self.power) - 1):
            raise TooLittleData("No period between 18 and 30 hours stands out.")
        return float(PERIODS_HOURS[peak])


def periodogram(hours: Hours) -> Periodogram:
    """The fit of each period to hourly activity, with a phase for each side of a clock change.

    Some patients follow the change and some do not. One phase for both sides would turn that
    single step into a false period for one kind or the other.
    """
    # When the patient rests sets the period, not how hard they exercise.
    values = np.minimum(hours.values, hours.values.mean())
    changes = np.flatnonzero(np.diff(hours.offset_seconds)) + 1
    sides = np.split(np.arange(len(values)), changes)
    sides = [side for side in sides if len(side) >= _LEAST_HOURS_PER_SIDE]
    total = sum(len(side) * values[side].var() for side in sides)
    if not total:
        raise TooLittleData("Too little varying activity lies between the clock changes.")
    explained = sum(_explained(hours.elapsed_hours[side], values[side]) for side in sides)
    fitted = 2 * _HARMONICS * len(sides)
    freedom = sum(len(side) - 1 for side in sides) - fitted
    trials = _HARMONICS * np.ptp(hours.elapsed_hours) * np.ptp(1 / PERIODS_HOURS)
    by_chance = betaincinv(fitted / 2, freedom / 2, 1 - _FALSE_ALARM / trials)
    return Periodogram(np.asarray(explained / total), max(float(by_chance), _LEAST_POWER))


def _explained(times: FloatArray, values: FloatArray) -> FloatArray:
    """The sum of squares that the best wave of each period accounts for, beyond the mean."""
    found = []
    for periods in np.array_split(PERIODS_HOURS, 20):  # keeps a year's arrays small
        turn = np.exp(2j * np.pi * times / periods[:, None])
        harmonics = np.stack([turn**k for k in range(1, _HARMONICS + 1)], axis=1)
        waves = np.concatenate([harmonics.real, harmonics.imag], axis=1)
        waves -= waves.mean(axis=2, keepdims=True)
        products = waves @ values
        inverse = np.linalg.pinv(waves @ waves.transpose(0, 2, 1), hermitian=True)
        found.append(np.einsum("pi,pij,pj->p", products, inverse, products))
    return np.concatenate(found)
