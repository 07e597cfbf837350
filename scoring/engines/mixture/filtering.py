"""Outlier rejection and the Kalman filter (Pires 2008, sections 2.1 and 2.2)."""

import numpy as np

from scoring.numerics.arrays import FloatArray


def reject_outliers(component: FloatArray, percent: float) -> FloatArray:
    """A component's (weight, σ, c) rows, with NaN wherever any of them is in its top percent."""
    outlier = np.zeros(component.shape[1], dtype=bool)
    for row in component:
        if np.isfinite(row).any():
            outlier |= row > np.nanpercentile(row, 100 - percent)
    return np.where(outlier, np.nan, component)


def kalman(observed: FloatArray, variance_ratio: float, smooth: bool) -> FloatArray:
    """Follow a random walk through noise and gaps (NaN), by equations 16 to 20.

    Only the ratio σq² / σr² matters. The filter starts at the first observation, and is NaN before
    it. `smooth` adds the Rauch–Tung–Striebel backward pass, which removes the filter's lag.
    """
    estimate = np.full(len(observed), np.nan)
    seen = np.flatnonzero(np.isfinite(observed))
    if len(seen) == 0:
        return estimate
    first = int(seen[0])
    state, variance = float(observed[first]), 1.0
    states, variances = [state], [variance]
    for value in observed[first + 1 :].tolist():
        variance += variance_ratio
        if value == value:  # not NaN, and quicker than a call
            variance /= variance + 1  # in units of σr², the new variance is also the gain
            state += variance * (value - state)
        states.append(state)
        variances.append(variance)
    estimate[first:] = states
    if smooth:
        estimate[first:-1][::-1] = [
            state := state + (filtered - state) * variance_ratio / (variance + variance_ratio)
            for filtered, variance in zip(states[-2::-1], variances[-2::-1], strict=True)
        ]
        estimate[:first] = state
    return estimate


def filter_parameters(
    theta: FloatArray,
    rows: range,
    *,
    outlier_percent: float,
    kalman_minutes: float,
    kalman_smoothing: bool,
    **_: object,
) -> FloatArray:
    """The chosen rows of θ, cleaned and filtered. Epochs that had no window stay NaN."""
    kept = np.concatenate([reject_outliers(part, outlier_percent) for part in np.split(theta, 2)])
    # A ratio of 1 / n² makes the settled filter forget with a time constant of about n epochs.
    filtered = np.array([kalman(kept[row], kalman_minutes**-2, kalman_smoothing) for row in rows])
    filtered[:, np.isnan(theta[0])] = np.nan
    return filtered
