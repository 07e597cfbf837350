"""Broken and restless nights, dozes, and counts with a dead band. Behaviour, not accuracy."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from harness.realdata import real
from scoring import wear
from scoring.boundaries.confidence import DOUBTFUL_BELOW
from scoring.engines.auto import ENGINE, boundaries
from scoring.engines.auto.context import telling_light, usual_rest
from scoring.engines.model import Model
from scoring.engines.shipped import load_shipped_model
from scoring.formats import read
from scoring.formats.simulate import regular_sleep, simulate
from scoring.numerics.arrays import mask_of, runs
from scoring.pipeline import score
from scoring.study import Study

WEEK = regular_sleep(7)  # the third night lasts from hour 59 to hour 67


@cache
def study_of(name):
    return Study(score(read(real(f"devices/{name}"))))


def rests_on(study, date):
    return [rest for rest in study.rests if rest.date.strftime("%m-%d") == date]


def rest_hours(recording, model=None):
    return np.array(runs(ENGINE.run(recording, wear.worn(recording), model).rest)) / 60


def with_third(*sleeps, **channels):
    recording = simulate(7, sleep=[*WEEK[:2], *sleeps, *WEEK[3:]])
    for start, _ in sleeps:  # a sleeper turns over
        recording.activity[round(start * 60) + np.array([12, 25])] = 150
    return replace(recording, **{"light_lux": None} | channels)


@pytest.mark.parametrize("sleeps", [[(59, 59.75), (61.25, 67)], [(59, 64.75), (66.25, 67)]])
def test_a_short_sleep_in_the_usual_hours_belongs_to_the_night(sleeps):
    found = rest_hours(with_third(*sleeps))
    assert len(found) == 7
    assert found[2] == pytest.approx((59, 67), abs=0.3)


def test_an_evening_doze_stays_a_nap_unless_it_shares_the_nights_darkness():
    recording = with_third((56.75, 57.5), (59, 67))
    assert rest_hours(recording)[2:4] == pytest.approx(np.array([(56.75, 57.5), (59, 67)]), abs=0.3)
    dark = mask_of([(round(a * 60), round(b * 60)) for a, b in [*WEEK, (56.75, 59)]], 7 * 1440)
    found = rest_hours(replace(recording, light_lux=np.where(dark, 0.0, 100.0)))
    assert found[2] == pytest.approx((56.75, 67), abs=0.3)


def test_a_watch_put_down_after_rising_is_not_joined_to_the_night():
    recording = with_third((59, 67))
    recording.activity[68 * 60 : 69 * 60 + 20] = 0
    assert rest_hours(recording)[2] == pytest.approx((59, 67), abs=0.3)


def test_sleep_at_an_odd_hour_is_still_found():
    assert rest_hours(with_third((70, 76)))[2] == pytest.approx((70, 76), abs=0.3)


@pytest.mark.parametrize("date", ["11-13", "11-15", "11-17"])
@pytest.mark.realdata
def test_a_real_broken_night_is_one_night(date):
    rests = rests_on(study_of("awd/awl_60s_light.AWD"), date)
    (night,) = [rest for rest in rests if not 8 <= rest.rest_start.hour < 21]
    assert night.period.main
    assert night.waso_minutes > 60


@pytest.mark.parametrize(
    ("name", "date"),
    [
        ("awd/es_month_ago_60s.AWD", "08-18"),
        ("awd/es_month_ago_60s.AWD", "08-19"),
        ("actiware_csv/en_iso_120s_actiwatch2_dst.csv", "03-01"),
        ("actiware_csv/en_iso_120s_actiwatch2_dst.csv", "03-14"),
        ("actiware_csv/en_iso_120s_actiwatch2_dst.csv", "03-19"),
    ],
)
@pytest.mark.realdata
def test_a_real_restless_night_is_found_or_doubted_for_that_reason(name, date):
    nights = [rest for rest in rests_on(study_of(name), date) if rest.period.main]
    assert nights
    for night in nights:
        if night.time_in_bed_minutes < 360:
            assert night.period.confidence < DOUBTFUL_BELOW
            assert any("restless" in doubt for doubt in night.period.doubts)


@pytest.mark.realdata
def test_a_real_doze_before_the_first_night_is_a_nap():
    (doze,) = rests_on(study_of("awd/es_1digit_hour.AWD"), "03-17")
    assert not doze.period.main


@pytest.mark.parametrize("name", ["condor/actlumus_10s_7d.txt", "agd/wgt3xbt_10s_fr_lfe_waist.agd"])
@pytest.mark.realdata
def test_a_real_device_that_comes_off_at_bedtime_shows_no_night(name):
    study = study_of(name)
    assert not study.nights
    assert all(nap.period.confidence < DOUBTFUL_BELOW for nap in study.naps)


@pytest.mark.realdata
def test_a_real_night_that_begins_inside_a_removal_is_left_out():
    (night,) = study_of("agd/gt3xplus_10s_ankle.agd").nights
    assert night.problems == ("Its start is hidden by time not worn",)


def test_a_quiet_spell_on_a_cool_wrist_is_no_nap():
    recording = with_third((51, 51.75), (59, 67))
    temperature_c = np.full(len(recording), 34.0)
    assert len(rest_hours(replace(recording, temperature_c=temperature_c))) == 8
    temperature_c[50 * 60 : 53 * 60] = 31
    assert len(rest_hours(replace(recording, temperature_c=temperature_c))) == 7


def test_counts_that_are_zero_in_quiet_waking_give_the_same_nights():
    recording = replace(simulate(7), light_lux=None, units="actigraph")
    recording = replace(recording, activity=(recording.activity - 140).clip(0))
    assert (recording.activity[:660] == 0).mean() > 0.25
    rest = ENGINE.run(recording, np.ones(len(recording), dtype=bool), shortest_nap_minutes=150).rest
    assert np.array(runs(rest)) / 60 == pytest.approx(np.array(WEEK), abs=0.5)


def test_actigraph_counts_are_read_on_all_three_axes():
    axes = {"axis2": np.array([3.0, np.nan]), "axis3": np.array([4.0, 1.0])}
    recording = replace(simulate(1), activity=np.array([0.0, 7.0]), measures=axes)
    assert replace(recording, units="actigraph").keenest_counts.tolist() == [5, 7]
    assert recording.keenest_counts.tolist() == [0, 7]


@pytest.mark.parametrize("lux", [0.0, 60.0, np.nan])
def test_a_light_sensor_that_tells_nothing_changes_nothing(lux):
    unlit = replace(simulate(3), light_lux=None)
    stuck = replace(unlit, light_lux=np.full(len(unlit), lux))
    rest, worn = mask_of([(660, 1140)], len(unlit)), np.ones(len(unlit), dtype=bool)
    assert telling_light(stuck, rest, worn) is None
    assert np.array_equal(rest_hours(stuck), rest_hours(unlit))


def test_the_usual_hours_come_from_the_other_days_alone():
    rest, worn = mask_of([(0, 10), (1440, 1450)], 3 * 1440), np.ones(3 * 1440, dtype=bool)
    assert usual_rest(rest, worn)[[0, 2880, 100]] == pytest.approx([0, 2 / 3, -2 / 3])
    assert not usual_rest(rest[:1440], worn[:1440]).any()


def test_a_model_with_linear_boundaries_still_scores():
    shipped = load_shipped_model("auto")
    width = boundaries.candidate_features(np.zeros((4, 10)), 5, 1).shape[1]
    near_the_outline = -10.0 * (np.arange(width) == 1)
    arrays = {name: shipped.arrays[name] for name in ("outline", "naps")}
    linear = Model(
        "auto", arrays | dict.fromkeys(("start", "end"), near_the_outline), shipped.facts
    )
    assert rest_hours(simulate(2), linear) == pytest.approx(np.array(WEEK[:2]), abs=0.5)


@pytest.mark.filterwarnings("error")
def test_sleep_in_random_fragments_always_gives_a_probability():
    random = np.random.default_rng(0)
    for seed in range(12):
        edges = np.cumsum(random.choice([0.3, 0.7, 1, 1.5, 2.5, 4, 6], 80))
        recording = simulate(4, sleep=edges.reshape(-1, 2).tolist(), seed=seed)
        result = ENGINE.run(recording, np.ones(len(recording), dtype=bool))
        assert result.rest.any()
        assert np.isfinite(result.traces["rest_probability"]).all()
