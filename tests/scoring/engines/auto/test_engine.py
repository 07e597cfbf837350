"""The real weeks here were also trained on: these tests hold behaviour, not accuracy."""

from dataclasses import replace
from datetime import timedelta
from functools import cache

import numpy as np
import pytest

from harness import melidos, splices
from harness.realdata import real
from scoring import wear
from scoring.engines.auto import ENGINE
from scoring.errors import TooLittleData
from scoring.formats import read
from scoring.formats.simulate import simulate
from scoring.numerics.arrays import runs
from scoring.pipeline import score
from scoring.recording import Recording
from scoring.study import Study
from scoring.training.shipped.naps import splice_naps

SUBJECTS = ("202", "216", "228", "230")


_load_once = cache(melidos.load_subject)


def subject(name):
    return _load_once(real(f"labelled/melidos/{name}.csv.gz"))


def bare(name):
    recording = subject(name).recording
    return Recording(recording.start, 60, recording.activity)


def rest_of(recording, **parameters):
    return ENGINE.run(recording, wear.worn(recording), **parameters).rest


def hours(rest):
    return np.array(runs(rest)) / 60


@pytest.mark.realdata
@pytest.mark.parametrize("factor", [0.001, 7.3])
def test_multiplying_the_counts_changes_nothing(factor):
    recording = bare("202")
    before, after = (
        Study(score(r))
        for r in (recording, replace(recording, activity=recording.activity * factor))
    )
    assert len(before.nights) >= 7
    assert np.array_equal(before.sleep_period, after.sleep_period)
    assert np.array_equal(before.scoring.asleep, after.scoring.asleep)
    assert before.periods == after.periods


@pytest.mark.realdata
def test_the_clock_is_no_input():
    recording = subject("216").recording
    later = replace(recording, start=recording.start + timedelta(hours=12))
    assert score(recording).periods == score(later).periods


@pytest.mark.realdata
def test_shifting_the_activity_by_twelve_hours_shifts_the_rest():
    recording = bare("216")
    shifted = rest_of(replace(recording, activity=np.roll(recording.activity, 720)))
    assert (np.roll(shifted, -720) == rest_of(recording))[720:-1440].mean() > 0.995


@pytest.mark.realdata
@pytest.mark.parametrize(("seconds", "least"), [(60, 0.999), (120, 0.96), (300, 0.9)])
def test_any_epoch_length_gives_the_same_rest(seconds, least):
    fine = read(real("devices/awd/aw7_15s_light.AWD"))
    fine = Recording(fine.start, 15, fine.activity)
    expected, found = Study(score(fine)), Study(score(fine.resampled(seconds)))
    rest = found.rest.repeat(seconds // expected.recording.epoch_seconds)
    assert (rest == expected.rest[: len(rest)]).mean() >= least
    assert len(found.nights) == len(expected.nights) == 6
    assert all(night.total_sleep_minutes > 280 for night in found.nights)


@pytest.mark.realdata
@pytest.mark.parametrize("name", SUBJECTS)
def test_it_needs_no_light_or_temperature(name):
    assert melidos.kappa(rest_of(bare(name)), subject(name).labels) > 0.85


@pytest.mark.realdata
@pytest.mark.parametrize("case", splices.SCHEDULES)
def test_unusual_sleepers_spliced_from_real_weeks(case):
    found = []
    for name in SUBJECTS:
        made = splices.splice(subject(name), splices.SCHEDULES[case])
        found += made.found_by(Study(score(made.recording)))
    assert np.mean(found) >= 0.85


@pytest.mark.realdata
@pytest.mark.parametrize(("minutes", "least"), [(20, 0.5), (45, 0.75)])
def test_spliced_naps_are_found_and_hold_sleep(minutes, least):
    found, random = [], np.random.default_rng(2)
    for name in SUBJECTS:
        _, recording, labels = subject(name)
        up = wear.worn(recording) & labels.judged & ~labels.in_bed
        activity, naps = splice_naps(recording.activity, labels.asleep, up, [minutes], random)
        study = Study(score(Recording(recording.start, 60, activity)))
        found += [study.sleep_period[start:end].mean() >= 0.5 for start, end in naps]
    assert len(found) > 20
    assert np.mean(found) >= least


@pytest.mark.realdata
def test_a_broken_night_shows_as_waso():
    made = splices.splice(subject("216"), splices.SCHEDULES["2 hours up in the night"])
    nights = Study(score(made.recording)).nights
    assert len(nights) == 4
    assert all(110 <= night.waso_minutes <= 190 for night in nights)


def test_the_longest_awakening_and_shortest_nap_are_settings():
    recording = simulate(1, sleep=[(3, 3.75), (11, 14.5), (16.5, 20)])
    recording.activity[[195, 210]] = 90  # the napper turns over
    expected = np.array([(3, 3.75), (11, 20)])
    assert hours(rest_of(recording)) == pytest.approx(expected, abs=0.3)
    strict = rest_of(recording, shortest_nap_minutes=60, longest_awakening_minutes=60)
    assert hours(strict) == pytest.approx(np.array([(11, 14.5), (16.5, 20)]), abs=0.3)


def test_a_file_that_starts_and_ends_in_sleep_rests_to_its_edges():
    rest = rest_of(simulate(1, sleep=[(0, 5), (20, 24)]))
    assert rest[0]
    assert rest[-1]
    assert hours(rest) == pytest.approx(np.array([(0, 5), (20, 24)]), abs=0.3)


def test_a_watch_on_a_shelf_is_no_nap():
    assert len(runs(rest_of(simulate(1, not_worn=[(3, 4)])))) == 1


def test_a_quiet_spell_that_cools_is_no_nap():
    recording = simulate(1, sleep=[(3, 3.4), (11, 19)])
    warm = np.full(len(recording), 33.0)
    cooling = warm.copy()
    cooling[180:204] = np.linspace(33, 30, 24)
    assert rest_of(replace(recording, temperature_c=warm))[185:200].all()
    assert not rest_of(replace(recording, temperature_c=cooling))[185:200].any()


def test_the_trace_is_a_probability_and_empty_where_not_worn():
    recording = simulate(2, not_worn=[(2, 6)])
    worn = wear.worn(recording)
    result = ENGINE.run(recording, worn)
    trace = result.traces["rest_probability"]
    assert np.array_equal(np.isnan(trace), ~worn)
    assert 0 <= np.nanmin(trace) <= np.nanmax(trace) <= 1
    assert ((trace >= 0.5) == result.rest).mean() > 0.98


def test_a_day_without_sleep_has_no_rest():
    assert not rest_of(simulate(1, sleep=[])).any()


@pytest.mark.parametrize(
    ("activity", "reason"),
    [(np.arange(90.0), "worn for 90"), (np.full(900, 5.0), "hardly changes")],
)
def test_it_refuses_what_holds_no_answer(activity, reason):
    with pytest.raises(TooLittleData, match=reason):
        ENGINE.run(replace(simulate(1), activity=activity), np.ones(len(activity), dtype=bool))
