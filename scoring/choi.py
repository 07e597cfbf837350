"""Choi's rule for time not worn, from ActiGraph counts."""

import numpy as np

from scoring.arrays import BoolArray, FloatArray, mask_of, runs, window_sum


def not_worn(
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
    moving = counts_per_minute > 0
    moved_before = window_sum(moving, quiet_minutes, 0) > moving
    moved_after = window_sum(moving, 0, quiet_minutes) > moving
    still = ~moving
    for start, end in runs(moving):
        inside = start >= quiet_minutes and end + quiet_minutes <= len(moving)
        alone = not moved_before[start] and not moved_after[end - 1]
        still[start:end] = end - start <= spike_minutes and inside and alone
    present = np.isfinite(counts_per_minute)
    long_runs = [(a, b) for a, b in runs(still) if present[a:b].sum() >= shortest_minutes]
    return mask_of(long_runs, len(moving))
