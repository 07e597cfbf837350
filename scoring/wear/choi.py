"""Choi's rule for time not worn, from ActiGraph counts."""

from itertools import pairwise

import numpy as np

from scoring.numerics.arrays import BoolArray, FloatArray, mask_of, runs


def find_not_worn(
    counts_per_minute: FloatArray,
    *,
    shortest_minutes: int = 90,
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
