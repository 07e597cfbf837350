from dataclasses import replace
from datetime import UTC, timedelta

import numpy as np
import pytest

from scoring.boundaries.confidence import DOUBTFUL_BELOW, assess_confidence
from scoring.boundaries.diary import DiaryMark
from scoring.boundaries.periods import Period
from scoring.formats.simulate import regular_sleep, simulate
from scoring.numerics.arrays import mask_of
from scoring.pipeline import score

WEEK = regular_sleep(7)
THIRD = (3540, 4020)  # the third night, in minutes
START = simulate(1).start.replace(tzinfo=UTC)


def judged(sleep=WEEK, periods=None, unworn=(), engines=(), diary=(), source="auto"):
    recording = simulate(7, sleep=sleep)
    spans = [(round(a * 60), round(b * 60)) for a, b in periods or sleep]
    return assess_confidence(
        [Period(a, b, b - a > 120, source, source) for a, b in spans],
        recording,
        START,
        ~mask_of(unworn, len(recording)),
        {name: mask_of([span], len(recording)) for name, span in engines},
        {},
        [DiaryMark(kind, START + timedelta(minutes=at)) for kind, at in diary],
    )


def with_third(*hours):
    return [*WEEK[:2], *hours, *WEEK[3:]]


def test_regular_nights_raise_no_doubt():
    assert all(night.confidence > 0.7 and not night.doubts for night in judged())


@pytest.mark.parametrize(
    ("trouble", "reason"),
    [
        ({"diary": [("trying", THIRD[0] - 70)]}, "diary is 70 min earlier at the start"),
        ({"diary": [("up", THIRD[1] + 45)]}, "diary is 45 min later at the end"),
        ({"unworn": [(3700, 3790)]}, "watch may be off"),
        ({"periods": with_third((58, 67))}, "restless near the start"),
        ({"periods": with_third((59, 65.5))}, "little movement after the end"),
    ],
)
def test_trouble_makes_its_night_the_least_confident_and_is_named(trouble, reason):
    nights = judged(**trouble)
    assert min(nights, key=lambda night: night.confidence) is nights[2]
    assert reason in nights[2].doubts
    assert nights[2].confidence < 0.75


def test_a_diary_that_disagrees_is_enough_to_make_a_night_doubtful():
    assert judged(diary=[("trying", THIRD[0] - 35)])[2].confidence < DOUBTFUL_BELOW
    assert judged(diary=[("trying", THIRD[0] - 25)])[2].doubts == ()


def test_other_engines_count_only_against_a_boundary_that_nobody_stated():
    engines = [(name, (THIRD[0] + 90, THIRD[1])) for name in ("mixture", "transitions")]
    assert judged(engines=engines)[2].doubts == ("engines disagree on the start",)
    assert judged(engines=engines, source="marker")[2].doubts == ()


def test_an_odd_bedtime_is_named_but_a_steady_drift_is_not():
    late = judged(with_third((62, 67)))[2]
    assert "starts 180 min later than the nights around it" in late.doubts
    assert not any(night.doubts for night in judged(regular_sleep(6, period_hours=25)))


def test_a_joined_night_says_so():
    night = judged(with_third((59, 62), (63.5, 67)), periods=WEEK)[2]
    assert any(doubt.startswith("joined across") for doubt in night.doubts)


def test_the_edges_of_the_recording_and_naps_are_doubted():
    first, nap, *_ = judged([(0, 5), (8, 9), *WEEK[1:]])
    assert first.confidence < DOUBTFUL_BELOW
    assert first.doubts[0] == "the recording starts during rest"
    assert "a nap is hard to tell from sitting still" in nap.doubts


@pytest.mark.parametrize("seconds", [15, 120])
def test_every_period_has_a_confidence_and_a_doubtful_one_a_reason(seconds):
    recording = replace(simulate(2.7, epoch_seconds=seconds), marker=None)
    periods = score(recording).periods
    doubtful = [period for period in periods if period.confidence < DOUBTFUL_BELOW]
    assert np.all([0 < period.confidence < 1 for period in periods])
    assert periods[-1] in doubtful
    assert all(period.doubts for period in doubtful)


def test_a_night_cut_short_beside_quiet_time_is_doubted_for_missed_sleep():
    night = judged(periods=with_third((59, 62)))[2]
    assert night.confidence < DOUBTFUL_BELOW
    assert "300 min shorter than usual: restless sleep may be missed" in night.doubts
    assert any("after the end may be restless or broken sleep" in doubt for doubt in night.doubts)


def test_a_patient_who_always_sleeps_briefly_raises_no_such_doubt():
    assert not any(night.doubts for night in judged(regular_sleep(7, sleep_hours=4)))


def test_the_engines_own_doubt_about_a_boundary_makes_its_night_doubtful():
    recording, spans = simulate(7), [(round(a * 60), round(b * 60)) for a, b in WEEK]
    probability = mask_of(spans, len(recording)).astype(float)
    probability[THIRD[0] - 90 : THIRD[0] + 90] = 0.5
    periods = [Period(a, b, True, "auto", "auto") for a, b in spans]
    worn, traces = np.ones(len(recording), dtype=bool), {"rest_probability": probability}
    nights = assess_confidence(periods, recording, START, worn, {}, traces, [])
    assert [night.confidence < DOUBTFUL_BELOW for night in nights] == [n == 2 for n in range(7)]
    assert nights[2].doubts == ("no clear start in the movement",)


def test_a_rest_at_room_temperature_is_doubted_though_presses_bound_it():
    recording = simulate(7)
    temperature_c = 31 + 2 * np.sin(np.arange(len(recording)) / 20)
    temperature_c[slice(*THIRD)] = 26.5
    recording = replace(recording, temperature_c=temperature_c)
    periods, worn = [Period(*THIRD, True, "marker", "marker")], np.ones(len(recording), dtype=bool)
    (night,) = assess_confidence(periods, recording, START, worn, {}, {}, [])
    assert night.confidence < DOUBTFUL_BELOW
    assert night.doubts == ("watch may be off",)
