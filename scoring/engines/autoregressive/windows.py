"""Autoregressive fits in many windows at once, from running sums of lagged products."""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from scoring.errors import TooLittleData
from scoring.numerics.arrays import FloatArray, IntArray

HIGHEST_ORDER = 20
_RIDGE = 1e-3  # of the series' mean square, per minute: a window of zeros is singular
_BLOCK = 4096  # windows solved together, which bounds the memory
_AIC_WINDOWS = 500


@dataclass(frozen=True, eq=False)
class Fits:
    """A row per window, NaN where too few of its minutes were usable."""

    coefficients: FloatArray  # a1 to ap
    level: FloatArray  # the mean
    variance: FloatArray  # of the prediction error
    minutes: FloatArray  # that entered the fit


def fit_windows(series: FloatArray, starts: IntArray, ends: IntArray, order: int) -> Fits:
    """Least squares for x(n) = Σ a_k · x(n − k) over each [start, end), in rising order.

    A minute counts only if it and its `order` predecessors are not NaN.
    """
    lagged = sliding_window_view(np.pad(series, (order, 0), constant_values=np.nan), order + 1)
    ridge = _RIDGE * float(np.nanmean(series**2))
    table = np.empty((len(starts), order + 3))
    for first in range(0, len(starts), _BLOCK):
        block = slice(first, first + _BLOCK)
        low, high = starts[block].min(), ends[block].max()
        lags = lagged[low:high, ::-1].T
        table[block] = _fit_block(lags, starts[block] - low, ends[block] - low, ridge)
    table[table[:, -1] < np.maximum((ends - starts) / 4, order + 2)] = np.nan
    return Fits(table[:, :order], table[:, -3], table[:, -2], table[:, -1])


def _fit_block(lags: FloatArray, starts: IntArray, ends: IntArray, ridge: float) -> FloatArray:
    complete = np.isfinite(lags.sum(axis=0))
    lags = np.where(complete, lags, 0.0)
    order = len(lags) - 1

    def total(values: FloatArray) -> FloatArray:
        running = np.concatenate(([0.0], np.cumsum(values)))
        return running[ends] - running[starts]

    minutes = total(complete.astype(np.float64))
    divisor = minutes.clip(1)
    moments = np.empty((len(starts), order + 1, order + 1))
    for i, j in combinations_with_replacement(range(order + 1), 2):
        moments[:, i, j] = moments[:, j, i] = total(lags[i] * lags[j]) / divisor
    moments += ridge * np.eye(order + 1)
    coefficients = np.linalg.solve(moments[:, 1:, 1:], moments[:, 1:, :1])[:, :, 0]
    variance = moments[:, 0, 0] - (coefficients * moments[:, 0, 1:]).sum(axis=1)
    return np.column_stack([coefficients, total(lags[0]) / divisor, variance, minutes])


def order_by_aic(all_series: list[FloatArray], window_minutes: int) -> int:
    """The order with the least mean AIC(p) = N · ln(σ²) + 2p over windows spread through the data.

    Orders are tried up to a fifth of the window: beyond that AIC rewards fitting the noise.
    """
    orders = range(1, min(HIGHEST_ORDER, max(window_minutes // 5, 1)) + 1)
    aic = np.zeros(len(orders))
    for series in all_series:
        stride = max(window_minutes, len(series) // _AIC_WINDOWS)
        starts = np.arange(orders[-1], len(series) - window_minutes + 1, stride)
        if not len(starts):
            continue
        # Every order must be judged on the same minutes, so only unbroken windows are used.
        spans = sliding_window_view(series, orders[-1] + window_minutes)[starts - orders[-1]]
        spans = spans[np.isfinite(spans).all(axis=1)]
        if not spans.any():
            continue
        ends = np.arange(1, len(spans) + 1) * spans.shape[1]
        for order in orders:
            fits = fit_windows(spans.ravel(), ends - window_minutes, ends, order)
            aic[order - 1] += np.sum(window_minutes * np.log(fits.variance) + 2 * order)
    if not aic.any():
        raise TooLittleData("The recording has too many gaps to choose the order by AIC.")
    return orders[int(np.argmin(aic))]
