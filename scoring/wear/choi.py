"""Choi's rule for time not worn, from ActiGraph counts."""

from itertools import pairwise

import numpy as np

from scoring.numerics.arrays import BoolArray, FloatArray, mask_of, runs

_SHORTEST_MINUTES = 90
_TURN_DEGREES = 1.0  # in a minute, beyond the sensor's noise


def find_not_worn(
    counts_per_minute: FloatArray,
    *,
    shortest_minutes: int = _SHORTEST_MINUTES,
    quiet_minutes: int = 30,
    spike_minutes: int = 2,
) -> BoolArray:
    """Minutes within a long run of zero counts (Choi et al. 2011, Med Sci Sports Exerc 43:357).

    A run survives up to `spike_minutes` of counts that have `quiet_minutes` of zeros on both
    sides, as when the device is nudged on a table. The paper has no missing minutes: here they
    neither end a run nor add to its length.
    """
    length = len(counts_per_minute)
    zeros = runs(~(counts_per_minute > 0))
    quiet = [(a, b) for a, b in zeros if b - a >= quiet_minutes]
    spikes = [(a, b) for (_, a), (b, _) in pairwise(quiet) if b - a <= spike_minutes]
    still = mask_of(quiet + spikes, length)
    present = np.isfinite(counts_per_minute)
    long_runs = [(a, b) for a, b in runs(still) if present[a:b].sum() >= shortest_minutes]
    return mask_of(long_runs, length)


def cut_at_turns(not_worn: BoolArray, posture_change_degrees: FloatArray) -> BoolArray:
    """The minutes of `not_worn` that are still long runs once each change of posture ends one.

    A sleeper's hand can turn too gently to make a count, and a device on a table does not turn.
    """
    unturned = runs(not_worn & ~(posture_change_degrees > _TURN_DEGREES))
    return mask_of([(a, b) for a, b in unturned if b - a >= _SHORTEST_MINUTES], len(not_worn))
