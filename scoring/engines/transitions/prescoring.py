"""Clean-up and the first estimate of rest: median, rank threshold, closing and opening."""

import numpy as np

from scoring.numerics.arrays import BoolArray, FloatArray, mask_of, runs, window_sum
from scoring.numerics.movement import MOST_AT_REST, running_median

_TOO_MANY_TIES = 1.8  # times the share of rest that the percentile expects
_SELDOM = 0.25  # of minutes with any movement


def flat_stretches(activity: FloatArray, below: float, longer_than_minutes: int) -> BoolArray:
    """Long runs of minutes with activity under `below`, which the poster takes as not worn."""
    spans = [(a, b) for a, b in runs(activity < below) if b - a > longer_than_minutes]
    return mask_of(spans, len(activity))


def minutes_to_score(usable: BoolArray, shortest_filled_minutes: int) -> BoolArray:
    """All but the unworn ends and short gaps. Filling a short gap would cut a night in two."""
    skipped = [
        (a, b)
        for a, b in runs(~usable)
        if a == 0 or b == len(usable) or b - a < shortest_filled_minutes
    ]
    return ~mask_of(skipped, len(usable))


def below_rank(
    movement: FloatArray, median_minutes: int, percentile: float, pad_high: bool
) -> BoolArray:
    """Where the running median is among the lowest. NaN is filled high, so it is never rest."""
    usable, half = np.isfinite(movement), median_minutes // 2
    high = np.nanmax(movement)
    filled = np.where(usable, movement, high)
    if pad_high:
        padded = np.pad(filled, half, constant_values=high)
    else:
        padded = np.pad(filled, half, mode="reflect")
    level = running_median(padded, 2 * half + 1)
    quiet = usable & (level <= min(float(np.percentile(level[usable], percentile)), MOST_AT_REST))
    if 100 * quiet.sum() <= _TOO_MANY_TIES * percentile * usable.sum():
        return quiet
    # In someone who moves little the median is zero by day too. How often they move still differs.
    moving = window_sum(movement > 0, half, half) / window_sum(usable, half, half).clip(1)
    return quiet & (moving <= max(float(np.percentile(moving[usable], percentile)), _SELDOM))


def close_waking(rest: BoolArray, minutes: int, open_ended: BoolArray) -> BoolArray:
    """Closing of the wake signal: rest shorter than `minutes` goes.

    Rest with an end in `open_ended` may have gone on unseen, so half that length keeps it.
    """
    kept = [
        (a, b)
        for a, b in runs(rest)
        if b - a >= (minutes / 2 if open_ended[a] or open_ended[b - 1] else minutes)
    ]
    return mask_of(kept, len(rest))


def open_waking(rest: BoolArray, minutes: int) -> BoolArray:
    """Opening of the wake signal: waking shorter than `minutes` between two rests goes."""
    brief = [(a, b) for a, b in runs(~rest) if b - a < minutes and a > 0 and b < len(rest)]
    return rest | mask_of(brief, len(rest))
