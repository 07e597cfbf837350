"""Final scoring: a network learns this recording's clear rest and waking, and judges the rest."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from scoring.engines.transitions.network import train
from scoring.numerics.arrays import BoolArray, FloatArray, IntArray, mask_of

_LEAST_WINDOWS = 4  # of each class
_MOST_WINDOWS = 2000
_BLOCK = 8192


def transitions_of(rest: BoolArray) -> IntArray:
    """The first minute of each new state."""
    return np.flatnonzero(np.diff(rest)) + 1


def near_transitions(rest: BoolArray, reach_minutes: int) -> BoolArray:
    return mask_of(
        ((t - reach_minutes, t + reach_minutes) for t in transitions_of(rest)), len(rest)
    )


def window_features(windows: FloatArray) -> FloatArray:
    """Median, interquartile range, mean, SD, maximum, minimum, mode and count of zeros by row."""
    ordered = np.sort(windows, axis=1)
    low, median, high = np.percentile(ordered, [25, 50, 75], axis=1)
    position = np.arange(ordered.shape[1])
    is_new = np.diff(ordered, axis=1, prepend=-np.inf) > 0
    repeats = position - np.maximum.accumulate(np.where(is_new, position, 0), axis=1)
    mode = ordered[np.arange(len(ordered)), repeats.argmax(axis=1)]
    mean, deviation, zeros = ordered.mean(axis=1), ordered.std(axis=1), (ordered == 0).sum(axis=1)
    return np.column_stack(
        [median, high - low, mean, deviation, ordered[:, -1], ordered[:, 0], mode, zeros]
    )


def rest_log_odds(
    series: FloatArray,
    rest: BoolArray,
    wanted: BoolArray,
    doubtful: BoolArray,
    window_minutes: int,
    hidden_units: int,
    seed: int,
) -> FloatArray | None:
    """The network's verdict on each worn and wanted minute, learnt from those not doubtful.

    None if there is too little to learn from.
    """
    worn = np.flatnonzero(np.isfinite(series))
    before, after = window_minutes // 2, (window_minutes - 1) // 2

    def windows_of(values: FloatArray | BoolArray) -> FloatArray:
        return sliding_window_view(np.pad(values[worn], (before, after), "reflect"), window_minutes)

    windows, labels = windows_of(series), rest[worn]
    clear = np.flatnonzero(~windows_of(doubtful).any(axis=1))
    clear = clear[:: max(window_minutes, len(clear) // _MOST_WINDOWS)]
    if min(labels[clear].sum(), (~labels[clear]).sum()) < _LEAST_WINDOWS:
        return None
    network = train(window_features(windows[clear]), labels[clear], hidden_units, seed)
    log_odds = np.full(len(series), np.nan)
    asked = np.flatnonzero(wanted[worn])
    for first in range(0, len(asked), _BLOCK):
        block = asked[first : first + _BLOCK]
        log_odds[worn[block]] = network.log_odds(window_features(windows[block]))
    return log_odds


def move_transitions(rest: BoolArray, log_odds: FloatArray, reach_minutes: int) -> BoolArray:
    """Put each transition at the one minute that agrees best with the network on both sides."""
    votes = np.tanh(np.nan_to_num(log_odds, nan=-np.inf) / 2)
    times = transitions_of(rest)
    # A transition may take a third of the way to its neighbour, so every period keeps its core.
    room = np.concatenate(([times[0]], np.diff(times) // 3, [len(rest) - times[-1]]))
    room = room.clip(max=reach_minutes)
    moved = rest.copy()
    for time, first, last in zip(times, times - room[:-1], times + room[1:], strict=True):
        for_old_state = -votes[first:last] if rest[time] else votes[first:last]
        best = first + int(np.argmax(np.concatenate(([0.0], np.cumsum(for_old_state)))))
        moved[first:best], moved[best:last] = not rest[time], rest[time]
    return moved
