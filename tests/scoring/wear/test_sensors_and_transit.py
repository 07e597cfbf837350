from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pytest

from harness.realdata import real
from scoring.formats import read
from scoring.formats.simulate import regular_sleep, simulate
from scoring.numerics.arrays import mask_of, runs
from scoring.pipeline import score
from scoring.recording import SKIN_CONTACT
from scoring.study import Study
from scoring.wear import worn

HOUR = 60


def hours_off(recording):
    return [(round(a / HOUR, 1), round(b / HOUR, 1)) for a, b in runs(~worn(recording))]


def with_contact(still, no_contact):
    recording = simulate(2, not_worn=still)
    off = mask_of([(round(a * HOUR), round(b * HOUR)) for a, b in no_contact], len(recording))
    return replace(recording, units="actigraph", measures={SKIN_CONTACT: 60.0 * ~off})


def test_skin_contact_overrules_the_stillness_of_sleep():
    assert hours_off(with_contact([(13, 16)], [])) == []
    assert len(hours_off(with_contact([(13, 16)], [(13, 16)]))) == 1


def test_turns_on_the_other_axes_overrule_a_still_first_axis_but_no_long_removal():
    recording = replace(simulate(2, not_worn=[(3, 5), (13, 16), (22, 32)]), units="actigraph")
    across = recording.activity.copy()
    across[13 * HOUR : 16 * HOUR : 20] = across[26 * HOUR : 27 * HOUR : 20] = 40
    assert len(hours_off(recording)) == 3
    three_axes = replace(recording, measures={"axis2": across, "axis3": across})
    assert hours_off(three_axes) == [(3, 5), (22, 32)]


def test_a_sensor_that_sticks_hides_no_long_removal():
    assert hours_off(with_contact([(22, 32)], [])) == [(22, 32)]


def test_lost_contact_is_a_removal_only_if_the_device_lies_still():
    assert hours_off(with_contact([(3, 3.5)], [(3, 3.5), (5, 6), (12, 18)])) == [(3, 3.5)]


@pytest.mark.realdata
def test_a_real_still_night_is_kept_by_the_wear_sensor():
    study = Study(score(read(real("devices/agd/wgt3xbt_60s_7d_sleep_scored_nonwear.agd"))))
    assert [night.missing_minutes for night in study.nights] == [0, 0, 0]
    assert study.nights[2].total_sleep_minutes > 400
    assert not study.worn[4420:9900].any()


def test_a_device_jostled_in_a_warm_room_is_not_worn():
    recording = simulate(2, not_worn=[(2, 8)])
    recording.activity[2 * HOUR : 8 * HOUR : 28] = 80
    temperature_c = 27 + 2 * np.sin(np.arange(len(recording)) / 20)
    assert worn(replace(recording, temperature_c=temperature_c))[3 * HOUR : 7 * HOUR].all()
    temperature_c[2 * HOUR : 8 * HOUR] = 26.5
    assert not worn(replace(recording, temperature_c=temperature_c))[3 * HOUR : 7 * HOUR].any()


@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize(
    ("shaken", "still"), [((72, 94), [(94, 168)]), ((100, 108), [(72, 100), (108, 168)])]
)
def test_a_journey_outside_regular_wear_is_not_worn(shaken, still, backwards):
    recording = simulate(7, sleep=[*regular_sleep(3), shaken], not_worn=still)
    order = slice(None, None, -1 if backwards else 1)
    mask = worn(replace(recording, activity=recording.activity[order]))[order]
    assert mask[: 72 * HOUR].all()
    assert not mask[73 * HOUR :].any()


def test_the_last_night_before_the_device_is_put_away_is_worn():
    assert worn(simulate(6, not_worn=[(67.2, 144)]))[: 67 * HOUR].all()


def test_a_whole_day_in_bed_is_worn():
    assert worn(simulate(4, sleep=[*regular_sleep(2), (59, 96)])).all()


@pytest.mark.realdata
def test_a_real_watch_in_the_post_gives_no_nights():
    recording = read(real("devices/awd/aw4_60s_22d.AWD"))
    posted = (datetime(2011, 3, 8, 13, 11) - recording.start) // timedelta(minutes=1)
    study = Study(score(recording))
    assert len(study.nights) == 14
    assert study.periods[-1].end < posted
    assert study.worn[:posted].all()
    assert not study.worn[posted + 30 :].any()


@pytest.mark.realdata
def test_long_epochs_do_not_turn_real_quiet_sleep_into_removal():
    assert worn(read(real("devices/awd/aw7_15s_light.AWD")).resampled(300)).all()
