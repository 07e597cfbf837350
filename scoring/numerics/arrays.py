"""Array types, and the run and window arithmetic that every stage shares."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
BoolArray = NDArray[np.bool_]
IntArray = NDArray[np.int64]


def runs(mask: BoolArray) -> list[tuple[int, int]]:
    """Each run of True as (first index, index after the last)."""
    padded = np.concatenate(([False], mask, [False]))
    edges = np.flatnonzero(padded[1:] != padded[:-1]).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def mask_of(spans: Iterable[tuple[int, int]], length: int) -> BoolArray:
    """The inverse of `runs`."""
    mask = np.zeros(length, dtype=bool)
    for start, end in spans:
        mask[max(start, 0) : max(end, 0)] = True
    return mask


def window_sum(values: FloatArray | BoolArray, before: int, after: int) -> FloatArray:
    """Sum of values[i - before : i + after + 1] at each i, with zeros beyond the ends."""
    length = len(values)
    before, after = min(before, length), min(after, length)
    # The running total, held level beyond both ends so that plain slices can read it.
    first = max(before, 0)
    totals = np.zeros(first + length + max(after, 0) + 1)
    np.cumsum(values, dtype=np.float64, out=totals[first + 1 : first + 1 + length])
    totals[first + 1 + length :] = totals[first + length]
    return totals[first + after + 1 :][:length] - totals[first - before :][:length]


def to_json_list(values: FloatArray, decimals: int = 2) -> list[Any]:
    """The values rounded, with None in place of NaN, which JSON lacks."""
    finite = np.isfinite(values)
    return np.where(finite, np.round(values.astype(float), decimals), np.array(None)).tolist()
