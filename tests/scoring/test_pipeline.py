from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from scoring.errors import ParameterError, ScoringError, TooLittleData
from scoring.formats.simulate import regular_sleep, simulate
from scoring.metrics.tables import epoch_columns, study_json
from scoring.numerics.arrays import mask_of
from scoring.pipeline import score
from scoring.settings import Settings
from scoring.study import Study
from scoring.study.edits import Edit, plan_correction
from scoring.study.result import Scoring

REST_ENGINES = ["auto", "autoregressive", "mixture", "transitions"]


def study_of(recording, **settings):
    return Study(score(recording, Settings(**settings)))


@pytest.mark.parametrize("engine", REST_ENGINES)
def test_a_day_sleeper_sleeps_by_day(engine):
    study = study_of(simulate(4.5, sleep=regular_sleep(4, 21)), rest_engine=engine)
    assert [night.midpoint.hour in (12, 13) for night in study.nights] == [True] * 4
    assert all(400 < night.time_in_bed_minutes < 560 for night in study.nights)


@pytest.mark.parametrize(
    ("start", "hours"), [(datetime(2025, 3, 28, 12), 23), (datetime(2025, 10, 24, 12), 25)]
)
def test_a_clock_change_moves_no_epoch(start, hours):
    recording = simulate(4, start=start)
    local, plain = study_of(recording, timezone="Europe/Lisbon"), study_of(recording)
    assert local.days[1].hours == hours
    assert (local.sleep_period == plain.sleep_period).all()
    times = [datetime.fromisoformat(time) for time in epoch_columns(local)["time"]]
    assert set(np.diff([time.timestamp() for time in times])) == {60}


@pytest.mark.parametrize("engine", REST_ENGINES)
def test_all_zeros_are_not_sleep(engine):
    study = study_of(replace(simulate(3), activity=np.zeros(3 * 1440)), rest_engine=engine)
    assert study.rests == []
    assert any("No part of the recording shows" in note for note in study.scoring.notes)


@pytest.mark.parametrize("engine", REST_ENGINES)
def test_a_recording_shorter_than_a_window_says_why_it_has_no_nights(engine):
    study = study_of(simulate(10 / 1440), rest_engine=engine)
    assert study.rests == []
    assert any(note.startswith("No rest periods were found.") for note in study.scoring.notes)


@pytest.mark.parametrize("engine", REST_ENGINES)
def test_a_night_cut_off_by_the_end_is_left_out(engine):
    study = study_of(simulate(3 + 16.5 / 24), rest_engine=engine)
    assert [night.valid for night in study.nights] == [True, True, True, False]
    assert "cut off by the end" in study.nights[-1].problems[0]


@pytest.mark.parametrize(
    ("units", "seconds", "engine", "scored_seconds"),
    [
        ("actiwatch", 15, "oakley", 15),
        ("actiwatch", 120, "oakley", 120),
        ("actigraph", 10, "cole-kripke", 60),
        ("pim", 60, "learned", 60),
    ],
)
def test_the_makers_own_engine_is_the_default(units, seconds, engine, scored_seconds):
    scoring = score(replace(simulate(1, epoch_seconds=seconds), units=units))
    assert (scoring.provenance.sleep_engine, scoring.provenance.approximate) == (engine, False)
    assert scoring.timeline.epoch_seconds == scored_seconds


def test_another_makers_engine_is_called_approximate():
    scoring = score(simulate(1), Settings(sleep_engine="sadeh"))
    assert scoring.provenance.approximate
    assert any("multiplied by" in note for note in scoring.notes)


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"sleep_engine": "sadeh"}, "needs epochs of 60 s"),
        ({"rest_engine": "vendor"}, "holds no rest intervals"),
        ({"rest_engine": "magic"}, "magic"),
        ({"sleep_engine": "bed"}, "needs raw signals"),
        ({"timezone": "Europe/Atlantis"}, "not a time zone"),
        ({"parameters": {"oakley": {"threshold": -1}}}, "threshold"),
    ],
)
def test_settings_that_cannot_apply_are_refused(settings, reason):
    with pytest.raises(ParameterError, match=reason):
        study_of(simulate(1, epoch_seconds=120), **settings)


def test_a_recording_with_no_values_is_refused():
    with pytest.raises(TooLittleData, match="no activity values"):
        score(replace(simulate(1), activity=np.full(1440, np.nan)))


def test_a_stored_scoring_gives_the_same_figures_and_a_cut_one_is_refused():
    study = study_of(simulate(3, not_worn=[(26, 30)]), timezone="Asia/Kathmandu")
    stored = study.scoring.to_bytes()
    again = Study(Scoring.from_bytes(stored))
    assert study_json(again) == study_json(study)
    assert epoch_columns(again) == epoch_columns(study)
    with pytest.raises(ScoringError):
        Scoring.from_bytes(stored[:-100])


@pytest.mark.parametrize("seconds", [600, 1800, 3600])
def test_epochs_too_long_for_any_sleep_engine_give_rest_and_no_sleep(seconds):
    rest = mask_of([(day + 660, day + 1140) for day in (0, 1440, 2880)], 3 * 1440)
    recording = replace(simulate(3), vendor_rest=rest).resampled(seconds)
    study = study_of(recording, rest_engine="vendor")
    assert [night.total_sleep_minutes for night in study.nights] == [None] * 3
    per_day = study_json(study)["summary"]["per_day"]
    assert per_day["sleep_minutes"]["mean"] is per_day["nap_minutes"]["mean"] is None
    start = study.nights[0].period.start
    edit = Edit("force_sleep", study.timeline.time(start + 2), study.timeline.time(start + 3))
    night = Study(study.scoring, [plan_correction(study, edit)]).nights[0]
    assert (night.sleep_onset, night.final_waking, night.valid) == (edit.start, edit.end, False)


def test_an_engine_that_refuses_has_not_found_days_without_sleep():
    restless = replace(simulate(3), activity=np.random.default_rng(0).gamma(2, 200, 3 * 1440))
    study = study_of(restless, rest_engine="autoregressive")
    assert any(note.startswith("No rest periods were found.") for note in study.scoring.notes)
    assert {(day.sleep_minutes, day.naps, day.nap_minutes) for day in study.days} == {(None,) * 3}


def test_epochs_left_unscored_beside_gaps_count_against_the_night():
    recording = simulate(3)
    recording.activity[700:1100:20] = np.nan
    study = study_of(recording, sleep_engine="oakley")
    assert study.nights[0].missing_minutes == 20
    assert study.nights[0].problems == ("1 h 00 min of it could not be scored",)
    assert [day.sleep_minutes is None for day in study.days] == [True, False, False]


@pytest.mark.parametrize(("days", "valid"), [(0.5, True), (3, False)])
def test_a_file_of_several_days_is_not_one_night(days, valid):
    assert [night.valid for night in study_of(simulate(days), rest_engine="whole").nights] == [
        valid
    ]


def test_a_vendors_interval_that_the_file_cuts_off_is_left_out():
    recording = simulate(1 + 16 / 24)
    rest = mask_of([(660, 1140), (2100, 2400)], len(recording))
    study = study_of(replace(recording, vendor_rest=rest), rest_engine="vendor")
    cut_off = ("Its end is cut off by the end of the data",)
    assert [night.problems for night in study.nights] == [(), cut_off]


def test_a_placement_is_known_in_any_letter_case():
    assert score(replace(simulate(0.5), placement="Chest")).provenance.rest_engine == "whole"


@pytest.mark.parametrize(
    ("zone", "shift"), [("UTC", "5 h later"), ("Pacific/Honolulu", "5 h earlier")]
)
def test_a_zone_other_than_the_devices_says_how_far_times_move(zone, shift):
    recording = replace(simulate(0.5), utc_offset_seconds=-5 * 3600)
    assert f"shown in {zone}, {shift} than" in score(recording, Settings(timezone=zone)).notes[0]
