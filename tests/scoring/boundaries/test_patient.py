"""Whose word sets the ends of a night, on three simulated nights from 23:00 to 07:00."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scoring.boundaries.confidence import DOUBTFUL_BELOW
from scoring.boundaries.diary import DiaryMark
from scoring.boundaries.periods import Period
from scoring.boundaries.placing import Placing
from scoring.engines.registry import REST_ENGINES
from scoring.formats.simulate import simulate
from scoring.numerics.arrays import mask_of
from scoring.timeline import Timeline

START = datetime(2025, 6, 2, 12, tzinfo=UTC)
BED, UP = 2100, 2580  # the second night, in minutes
NIGHTS = [(660, 1140), (BED, UP), (3540, 4020)]
SIMULATED = simulate(3)


def place(
    presses=(), diary=(), found=NIGHTS, lying=(), not_worn=(), order="patient-first", engine="auto"
):
    """The final periods and the notes. In `lying` spans the patient fidgets in bed."""
    minute = np.arange(len(SIMULATED))
    activity = np.where(mask_of(lying, len(minute)), 60.0 * (minute % 3 == 0), SIMULATED.activity)
    recording = replace(
        SIMULATED, activity=activity, marker=np.isin(minute, presses), light_lux=None
    )
    periods = [Period(a, b, b - a >= 180, engine, engine, confidence=0.9) for a, b in found]
    marks = [DiaryMark(kind, START + timedelta(minutes=at)) for kind, at in diary]
    worn, timeline = ~mask_of(not_worn, len(minute)), Timeline.of(recording)
    placing = Placing(periods, REST_ENGINES[engine], order, recording, worn, timeline, marks)
    placed = placing.explain([replace(period, confidence=0.9) for period in placing.place()])
    return placed, placing.notes(placed)


def night(**inputs):
    return place(**inputs)[0][1]


def doubtful(period):
    return period.confidence < DOUBTFUL_BELOW


def test_a_press_sets_the_start_after_a_long_wait_for_sleep_and_the_night_says_so():
    found = night(presses=[BED - 90, UP + 5], lying=[(BED - 90, BED)])
    assert (found.start, found.end) == (BED - 90, UP + 5)
    assert (found.start_source, found.end_source) == ("marker", "marker")
    assert found.doubts == ("the press sets the start, 90 min earlier than the movement would",)
    assert not doubtful(found)


def test_hours_of_lying_awake_are_believed_and_sent_for_review():
    found = night(diary=[("trying", BED - 240)], lying=[(BED - 240, BED)])
    assert (found.start, found.start_source, doubtful(found)) == (BED - 240, "diary", True)


def test_a_press_before_an_active_hour_is_believed_and_sent_for_review():
    found = night(presses=[BED - 90])
    assert (found.start, found.start_source, doubtful(found)) == (BED - 90, "marker", True)


def test_a_press_made_long_after_getting_up_is_not_believed():
    found = night(presses=[UP + 90])
    assert (found.end, doubtful(found), found.remarks) == (UP, True, found.doubts)
    assert found.doubts[0].endswith("does not set the end: the patient was up and about in between")


def test_a_press_that_agrees_needs_no_remark():
    found = night(presses=[BED - 20, UP], diary=[("bed", BED - 40), ("trying", BED - 10)])
    assert (found.start, found.doubts, found.confidence) == (BED - 20, (), 0.9)


def test_a_press_outranks_the_diary_and_the_night_says_why():
    found = night(presses=[BED - 25], diary=[("trying", BED + 20)])
    assert (found.start, found.start_source, doubtful(found)) == (BED - 25, "marker", True)
    assert found.doubts == (
        "the diary's time at 23:20, 45 min later, does not set the start: the press at 22:35 was "
        "taken",
    )


def test_the_diary_stands_in_for_a_missing_press():
    found = night(presses=[BED], diary=[("up", UP + 50)], lying=[(UP, UP + 50)])
    assert (found.end, found.start_source, found.end_source) == (UP + 50, "marker", "diary")


def test_a_double_press_counts_once_at_its_last():
    found = night(presses=[BED - 12, BED - 11, BED - 5, UP, UP + 8])
    assert (found.start, found.end, found.doubts) == (BED - 5, UP + 8, ())


def test_presses_in_the_night_move_nothing():
    found = night(presses=[BED - 10, BED + 70, BED + 240, UP - 100, UP + 3])
    assert (found.start, found.end, found.doubts) == (BED - 10, UP + 3, ())


def test_of_two_bedtime_presses_the_one_that_the_diary_confirms_is_taken():
    inputs = {"presses": [BED - 70, BED - 5], "lying": [(BED - 70, BED)]}
    assert night(**inputs, diary=[("trying", BED - 75)]).start == BED - 70
    alone = night(**inputs)
    assert (alone.start, doubtful(alone)) == (BED - 5, True)
    assert "the press at 21:50" in alone.doubts[0]


@pytest.mark.parametrize(
    ("inputs", "why"),
    [
        ({"presses": [BED + 150]}, "the patient seems asleep in between"),
        ({"presses": [BED - 150]}, "the patient was up and about in between"),
        ({"diary": [("bed", BED - 150)]}, "the patient was up and about in between"),
        ({"diary": [("bed", BED + 180)]}, "the patient seems asleep in between"),
        ({"presses": [BED - 90], "not_worn": [(BED - 80, BED)]}, "was not worn in between"),
        ({"presses": [BED - 50], "order": "agreement"}, "the protocol needs the movement to agree"),
        ({"presses": [BED - 20], "order": "movement"}, "the protocol uses movement alone"),
        ({"presses": [BED - 20], "engine": "mixture"}, "mixture uses movement alone"),
    ],
)
def test_a_word_that_is_not_used_makes_the_night_doubtful_and_says_why(inputs, why):
    found = night(**inputs)
    assert (found.start, found.inferred[0], doubtful(found)) == (BED, True, True)
    assert "does not set the start" in found.doubts[0]
    assert found.doubts[0].endswith(why)


@pytest.mark.parametrize(
    ("diary", "slipped", "sound"),
    [
        ([("bed", BED - 720), ("up", UP + 4)], "start", (BED, UP + 4)),
        ([("bed", BED - 4), ("up", UP + 720)], "end", (BED - 4, UP)),
    ],
)
def test_a_slip_of_twelve_hours_is_named_and_moves_nothing(diary, slipped, sound):
    found = night(diary=diary)
    assert ((found.start, found.end), doubtful(found)) == (sound, True)
    assert f"does not set the {slipped}: it may have AM and PM swapped" in found.doubts[0]


@pytest.mark.parametrize("inputs", [{"presses": [BED, UP]}, {"diary": [("bed", BED), ("up", UP)]}])
class TestAStatedNight:
    @pytest.mark.parametrize("first_end", [BED + 60, BED + 190])
    def test_joins_its_pieces(self, inputs, first_end):
        periods, _ = place(**inputs, found=[NIGHTS[0], (BED, first_end), (UP - 200, UP), NIGHTS[2]])
        assert [(p.start, p.end, p.main) for p in periods] == [(*n, True) for n in NIGHTS]

    @pytest.mark.parametrize("scraps", [[], [(BED + 200, BED + 260)]])
    def test_is_kept_where_the_engine_saw_none(self, inputs, scraps):
        found = night(**inputs, found=[NIGHTS[0], *scraps, NIGHTS[2]])
        assert (found.start, found.end, found.main, doubtful(found)) == (BED, UP, True, True)
        assert found.doubts[0].startswith("the movement shows no night here")


def test_the_day_between_two_presses_is_no_night():
    periods, _ = place(presses=[at for span in NIGHTS for at in span] + [1500, 1800])
    assert [(period.start, period.end) for period in periods] == NIGHTS


def test_a_diary_night_that_the_recording_contradicts_is_noted():
    periods, notes = place(diary=[("bed", 1320), ("up", 1700)])
    assert [(period.start, period.end) for period in periods] == NIGHTS
    assert notes == [
        "The diary's night from 2025-06-03 10:00 to 16:20 was not used: the patient was up and "
        "about."
    ]


def test_a_nap_in_the_diary_is_kept_though_the_engine_missed_it():
    nap = night(diary=[("nap", 1560), ("up", 1600)], lying=[(1560, 1600)])
    assert (nap.start, nap.end, nap.main, nap.start_source) == (1560, 1600, False, "diary")


def test_a_doze_after_the_bedtime_press_belongs_to_the_night():
    found = [NIGHTS[0], (BED - 90, BED - 50), *NIGHTS[1:]]
    periods, _ = place(presses=[BED - 100], found=found, lying=[(BED - 100, BED)])
    assert [(p.start, p.end) for p in periods] == [NIGHTS[0], (BED - 100, UP), NIGHTS[2]]


MINUTES = st.integers(0, len(SIMULATED) - 1)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    presses=st.lists(MINUTES, max_size=25),
    diary=st.lists(
        st.tuples(st.sampled_from(["bed", "trying", "woke", "up", "nap"]), MINUTES), max_size=25
    ),
    lying=st.lists(MINUTES.map(lambda at: (at, at + 600)), max_size=4),
)
def test_whatever_the_patient_says_periods_stay_apart_and_no_night_is_lost(presses, diary, lying):
    found = sorted([*NIGHTS, (1300, 1340), (1960, 2040), (2800, 3000)])
    periods, _ = place(presses=presses, diary=diary, found=found, lying=lying)
    edges = [at for period in periods for at in (period.start, period.end)]
    assert edges == sorted(edges) and edges[0] >= 0 and edges[-1] <= len(SIMULATED)
    assert all(period.start < period.end for period in periods)
    assert all(any(p.main and p.start < b and a < p.end for p in periods) for a, b in NIGHTS)
