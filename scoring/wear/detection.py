"""When the device was worn: from missing epochs, its own sensors, stillness and temperature."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from scoring.numerics.arrays import BoolArray, FloatArray, mask_of, runs, window_sum
from scoring.numerics.graph_cut import segment
from scoring.numerics.movement import typical_movement
from scoring.numerics.regridding import regrid
from scoring.recording import POSTURE_CHANGE, Recording
from scoring.wear import choi
from scoring.wear.contact import LONGEST_STILL_SLEEP_MINUTES, correct_by_contact
from scoring.wear.thermometer import MOST_COLD_C, at_room_temperature
from scoring.wear.transit import find_transit

_STILL_SHARE = 0.02  # of a typical movement
_FLOOR_REACH_MINUTES = 5

# Evidence for removal is counted in still minutes.
_MOVEMENT_COST = 30
_WARM_WEIGHT, _COLD_WEIGHT = 0.4, 4.0
# Taking a watch off or putting it on is a bustle. Stillness that begins or ends without one is
# more likely sleep, and has to last longer.
_SWITCH_IN_QUIET, _SWITCH_IN_BUSTLE = 90, 45
_QUIET_MOVEMENTS, _BUSTLE_MOVEMENTS = 6, 18  # in the hour around
_LONGEST_SCRAP_MINUTES = 270

_LEAST_WARM_C = 31.0
_COLD_BELOW_SKIN_C = 4.0


def worn(recording: Recording) -> BoolArray:
    """True for each epoch that has a value and was recorded on the patient."""
    present = np.isfinite(recording.activity)
    if recording.off_wrist is not None:
        present &= ~recording.off_wrist
    if recording.placement_kind.lies_still_in_use:
        return present
    minutes = recording.resampled(60)
    if not len(minutes):
        return present
    epoch_minutes = max(recording.epoch_seconds / 60, 1)
    if recording.units == "actigraph":
        removed = _without_counts(minutes)
        if recording.follows_posture:
            removed = choi.cut_at_turns(removed, minutes.measures[POSTURE_CHANGE])
            removed = _confirmed_by(removed, _lying_still(minutes, epoch_minutes))
    else:
        removed = _lying_still(minutes, epoch_minutes)
    removed = correct_by_contact(removed, minutes)
    on_wrist = regrid(present, recording.epoch_seconds, 60, len(minutes)) & ~removed
    removed |= find_transit(minutes.activity, on_wrist & np.isfinite(minutes.activity))
    return present & ~regrid(removed, 60, recording.epoch_seconds, len(recording))


def _without_counts(minutes: Recording) -> BoolArray:
    """Choi's rule on the first axis. What could be still sleep must pass it on all three."""
    removed = choi.find_not_worn(minutes.activity)
    long = [(a, b) for a, b in runs(removed) if b - a > LONGEST_STILL_SLEEP_MINUTES]
    return removed & (mask_of(long, len(removed)) | choi.find_not_worn(minutes.keenest_counts))


def _confirmed_by(removed: BoolArray, still: BoolArray) -> BoolArray:
    """The removals that stillness bears out. Choi's 90 minutes can pass in deep sleep."""
    return mask_of([(a, b) for a, b in runs(removed) if still[a:b].any()], len(removed))


def _lying_still(minutes: Recording, epoch_minutes: float) -> BoolArray:
    """Stretches with fewer movements than any sleeper makes.

    A long epoch spreads one movement over `epoch_minutes` minutes, which makes it smaller. It still
    counts once.
    """
    reach = max(_FLOOR_REACH_MINUTES, round(2 * epoch_minutes))
    moving = _moving(minutes.activity, reach, _STILL_SHARE / np.sqrt(epoch_minutes))
    still = np.isfinite(minutes.activity) & ~moving
    weight = _stillness_weight(minutes.temperature_c, moving)
    evidence = np.where(moving, -_MOVEMENT_COST / epoch_minutes, still * weight)
    switch_cost = np.interp(
        window_sum(moving, 30, 29),
        (_QUIET_MOVEMENTS, _BUSTLE_MOVEMENTS),
        (_SWITCH_IN_QUIET, _SWITCH_IN_BUSTLE),
    )
    # Without a price at the ends, a recording that stops in mid-sleep would lose its last hour.
    removed = segment(
        np.pad(evidence, 1, constant_values=-np.inf),
        np.pad(switch_cost[1:], 1, constant_values=_SWITCH_IN_BUSTLE),
    )[1:-1]
    return removed | _quiet_scraps(removed, moving | (weight == _WARM_WEIGHT))


def _quiet_scraps(removed: BoolArray, moving_or_warm: BoolArray) -> BoolArray:
    """A few quiet hours amid longer removal are a watch being shifted about, not a nap."""
    scraps = [
        (a, b)
        for a, b in runs(~removed)
        if b - a <= _LONGEST_SCRAP_MINUTES
        and moving_or_warm[a:b].mean() < 0.5
        and removed[max(2 * a - b, 0) : 2 * b - a].sum() >= b - a
    ]
    return mask_of(scraps, len(removed))


def _moving(activity: FloatArray, reach: int, least_share: float) -> BoolArray:
    """Minutes that stand out from the lowest near them: a sensor at rest need not read zero."""
    nearby = sliding_window_view(np.pad(activity, reach, mode="edge"), 2 * reach + 1)
    movement = activity - np.fmin.reduce(nearby, axis=1)
    # The margin keeps a count that lies exactly on the limit from depending on rounding.
    return movement > least_share * typical_movement(movement) * 1.000001


def _stillness_weight(temperature_c: FloatArray | None, moving: BoolArray) -> FloatArray:
    """How much a still minute says for removal: more when cold, less at the warmth of skin."""
    weight = np.ones(len(moving))
    if temperature_c is None:
        return weight
    in_use = temperature_c[np.isfinite(temperature_c) & (window_sum(moving, 15, 15) >= 2)]
    if not len(in_use):
        return weight
    # Cases and sensors differ, so cold is judged against this recording's own skin temperature.
    cold_c = min(MOST_COLD_C, float(np.percentile(in_use, 75)) - _COLD_BELOW_SKIN_C)
    weight[temperature_c >= _LEAST_WARM_C] = _WARM_WEIGHT
    weight[(temperature_c < cold_c) | at_room_temperature(temperature_c, moving)] = _COLD_WEIGHT
    return weight
