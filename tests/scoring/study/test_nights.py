from dataclasses import replace
from datetime import date, datetime

import pytest

from scoring.boundaries.periods import Period, classify_periods
from scoring.metrics.summary import summarise
from scoring.study import Study
from tests.scoring.cases import edited, scoring_of, three_nights


def test_figures_of_a_night_worked_out_on_paper():
    night = three_nights().nights[0]
    assert night.date == date(2025, 6, 2)
    assert night.time_in_bed_minutes == 480
    assert night.onset_latency_minutes == 20
    assert (night.total_sleep_minutes, night.waso_minutes, night.awakenings) == (420, 30, 1)
    assert night.efficiency_percent == 87.5
    assert f"{night.final_waking:%d %H:%M}, {night.midpoint:%H:%M}" == "03 06:50, 03:05"
    assert night.valid
    assert night.estimated


def test_fragmentation_adds_time_mobile_and_one_minute_bouts():
    scoring = scoring_of([(600, 800)], [(600, 700), (710, 711), (721, 800)])
    # 20 of 200 minutes are mobile, and one of three immobile bouts lasts a minute.
    assert Study(scoring).nights[0].fragmentation_index == 43.33


def test_rest_with_no_sleep_has_no_onset():
    night = Study(scoring_of([(660, 1140)], [])).nights[0]
    assert (night.total_sleep_minutes, night.sleep_onset, night.waso_minutes) == (0, None, None)


def test_unscored_rest_has_no_figures():
    scoring = three_nights().scoring
    night = Study(replace(scoring, scored=~scoring.scored)).nights[0]
    assert night.total_sleep_minutes is None
    assert night.problems == ("Sleep could not be scored",)


def test_a_short_removal_is_neither_sleep_nor_wake_and_keeps_the_night():
    night = three_nights(not_worn=[(800, 820)]).nights[0]
    assert (night.total_sleep_minutes, night.waso_minutes, night.missing_minutes) == (400, 30, 20)
    assert night.valid


@pytest.mark.parametrize(
    ("removal", "problem"),
    [
        ((700, 800), "1 h 40 min of it is not worn"),
        ((100, 400), "5 h 00 min of the day is not worn"),
        ((600, 660), "start is hidden by time not worn"),
    ],
)
def test_a_night_with_too_much_missing_stays_out_of_the_averages(removal, problem):
    study = three_nights(not_worn=[removal])
    assert problem in study.nights[0].problems[0]
    summary = summarise(study)
    assert (summary["nights"], summary["valid_nights"], summary["valid_days"]) == (3, 2, 2)
    assert summary["all"]["total_sleep_minutes"] == {"mean": 420, "sd": 0}


def test_an_end_at_the_edge_of_the_data_counts_once_a_person_has_set_it():
    study = Study(scoring_of([(660, 1080)], [(680, 1080)], days=0.75))
    assert study.nights[0].problems == ("Its end is cut off by the end of the data",)
    assert edited(study, "move_period", end=1080, at=700).nights[0].valid


def test_dates_follow_the_noon_to_noon_day_and_noon_cuts_nothing():
    after_midnight, past_noon = (780, 1200), (1440 + 1140, 1440 + 1620)
    study = Study(scoring_of([after_midnight, past_noon], [after_midnight, past_noon]))
    assert [night.date.day for night in study.nights] == [2, 3]
    assert study.nights[1].total_sleep_minutes == 480
    assert [day.sleep_minutes for day in study.days] == [420, 300, 180]


def test_naps_stand_apart_from_main_sleep():
    periods = [(120, 180), (660, 1140)]
    study = Study(scoring_of(periods, periods, days=1))
    assert (len(study.nights), len(study.naps)) == (1, 1)
    (day,) = study.days
    assert (day.naps, day.nap_minutes, day.sleep_minutes) == (1, 60, 540)
    assert summarise(study)["all"]["total_sleep_minutes"]["mean"] == 480


@pytest.mark.parametrize(
    ("hours", "main"),
    [
        ([(2, 3), (11, 19)], [False, True]),
        ([(1, 5), (13, 17)], [True, True]),
        ([(2, 5.5), (11, 19)], [False, True]),
        ([(14, 16)], [True]),
        ([(14, 14.5)], [False]),
    ],
)
def test_length_and_neighbours_tell_a_nap_from_main_sleep(hours, main):
    periods = [Period(round(a * 60), round(b * 60)) for a, b in hours]
    assert [period.main for period in classify_periods(periods, three_nights().timeline)] == main


def test_clock_times_are_averaged_round_midnight_and_by_day_type():
    periods = [(660, 1140), (1440 + 780, 1440 + 1260)]
    summary = summarise(Study(scoring_of(periods, periods, start=datetime(2025, 6, 5, 12))))
    assert summary["all"]["sleep_onset"] == {"mean": "00:00", "sd": 84.85}
    assert summary["work"]["sleep_onset"]["mean"] == "23:00"
    assert summary["free"]["sleep_onset"]["mean"] == "01:00"


def test_opposite_clock_times_have_no_mean():
    periods = [(60, 420), (780, 1140)]
    assert summarise(Study(scoring_of(periods, periods)))["all"]["midpoint"]["mean"] is None


@pytest.mark.parametrize(
    ("start", "hours", "rest_end"),
    [
        (datetime(2025, 3, 29, 12), 23, "2025-03-30T08:00:00+01:00"),
        (datetime(2025, 10, 25, 12), 25, "2025-10-26T06:00:00+00:00"),
    ],
)
def test_a_night_over_a_clock_change_is_as_long_as_it_really_was(start, hours, rest_end):
    study = three_nights(start=start, zone="Europe/London")
    assert [day.hours for day in study.days[:2]] == [hours, 24]
    night = study.nights[0]
    assert night.rest_end.isoformat() == rest_end
    assert night.time_in_bed_minutes == (night.rest_end - night.rest_start).seconds / 60 == 480


def test_sleep_can_end_in_either_of_the_repeated_hours():
    def waking(minute):
        spans = [(480, minute)]
        scoring = scoring_of(spans, spans, start=datetime(2025, 10, 25, 12), zone="Europe/London")
        return Study(scoring).nights[0].final_waking.isoformat()

    assert waking(810) == "2025-10-26T01:30:00+01:00"
    assert waking(870) == "2025-10-26T01:30:00+00:00"


def test_a_gap_in_sleep_past_noon_counts_against_the_day_that_holds_it():
    sleeps = [(1200, 1680), (2640, 3120)]  # 08:00 to 16:00
    study = Study(scoring_of(sleeps, sleeps, not_worn=[(1500, 1600)]))
    assert study.days[1].problem == "1 h 40 min of its main sleep is not worn or excluded"
    study = Study(scoring_of(sleeps, sleeps, not_worn=[(1300, 1400)]))
    assert [day.valid for day in study.days] == [False, True, True]
