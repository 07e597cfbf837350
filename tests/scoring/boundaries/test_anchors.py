from dataclasses import replace
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from scoring.boundaries.anchors import anchor_boundaries, diary_epochs
from scoring.boundaries.diary import DiaryMark
from scoring.boundaries.periods import Period
from scoring.formats.simulate import simulate
from scoring.pipeline import score
from scoring.recording import Recording
from scoring.settings import Settings
from scoring.study import Study

START = datetime(2025, 6, 2, 12, tzinfo=UTC)
NIGHT = Period(660, 1140, True, "auto", "auto")


def marks(**minutes):
    return [DiaryMark(kind, START + timedelta(minutes=at)) for kind, at in minutes.items()]


def placed(periods=(NIGHT,), presses=(), dark=None, quiet_from=660, **diary):
    minute = np.arange(1440)
    recording = Recording(
        START.replace(tzinfo=None),
        60,
        np.where((minute >= quiet_from) & (minute < 1140), 0.0, 200.0),
        marker=np.isin(minute, presses),
        light_lux=dark and np.where((minute >= dark[0]) & (minute < dark[1]), 0.0, 80.0),
    )
    found = anchor_boundaries(list(periods), recording, START, marks(**diary))
    return [((p.start, p.start_source), (p.end, p.end_source)) for p in found]


@pytest.mark.parametrize(
    ("inputs", "start"),
    [
        ({}, (660, "auto")),
        ({"presses": [650], "trying": 655, "dark": (658, 900)}, (650, "marker")),
        ({"trying": 655, "dark": (658, 900)}, (655, "diary")),
        ({"dark": (640, 900)}, (640, "light")),
        ({"presses": [635], "trying": 650}, (650, "diary")),  # within 15 min beats within 30
        ({"bed": 646, "trying": 652}, (652, "diary")),
        ({"trying": 630}, (630, "diary")),
        ({"trying": 629}, (660, "auto")),
        ({"presses": [300, 648, 900]}, (648, "marker")),
        ({"meal": 655}, (660, "auto")),
        ({"dark": (650, 660)}, (660, "auto")),  # too brief for lights-off
    ],
)
def test_the_best_input_that_agrees_sets_the_start(inputs, start):
    assert placed(**inputs) == [(start, (1140, "auto"))]


@pytest.mark.parametrize(
    ("inputs", "end"),
    [
        ({"woke": 1135, "up": 1150}, (1150, "diary")),
        ({"presses": [1145]}, (1145, "marker")),
        ({"dark": (800, 1130)}, (1130, "light")),
        ({"dark": (800, 1120)}, (1140, "auto")),  # dawn must not cut sleep off
        ({"up": 1210}, (1140, "auto")),
    ],
)
def test_the_best_input_that_agrees_sets_the_end(inputs, end):
    assert placed(**inputs) == [((660, "auto"), end)]


def test_two_inputs_reach_further_only_if_the_patient_lay_quietly():
    assert placed(presses=[590], trying=595, quiet_from=590)[0][0] == (590, "marker")
    assert placed(presses=[590], trying=595)[0][0] == (660, "auto")


def test_a_nap_takes_the_diarys_nap_and_ignores_light():
    nap = Period(200, 260, False, "auto", "auto")
    assert placed([nap], nap=195, dark=(198, 262)) == [((195, "diary"), (260, "auto"))]


def test_one_press_between_two_periods_does_not_make_them_overlap():
    nap = Period(600, 640, False, "auto", "auto")
    (_, (nap_end, _)), ((night_start, _), _) = placed([NIGHT, nap], presses=[650])
    assert nap_end < night_start


def test_a_mark_after_a_clock_change_lands_on_the_right_epoch():
    zone = ZoneInfo("Europe/Berlin")
    start, up = datetime(2025, 10, 25, 12, tzinfo=zone), datetime(2025, 10, 26, 7, tzinfo=zone)
    assert diary_epochs([DiaryMark("up", up)], ["up"], simulate(1), start).tolist() == [20 * 60]


def test_a_scoring_records_the_source_and_latency_is_then_no_estimate():
    recording = replace(simulate(1, epoch_seconds=30), marker=None, light_lux=None)
    (alone,) = Study(score(recording)).nights
    (noted,) = Study(score(recording, Settings(diary=marks(trying=645, up=1150)))).nights
    assert (alone.period.start_source, alone.estimated) == ("auto", True)
    assert (noted.period.start_source, noted.period.end_source) == ("diary", "diary")
    assert (noted.time_in_bed_minutes, noted.estimated) == (505, False)
