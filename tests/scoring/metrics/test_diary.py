from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import pytest

from scoring.boundaries.diary import DiaryNight
from scoring.formats.simulate import simulate
from scoring.metrics.diary import compare, diary_nights, mean_differences, statistics
from scoring.pipeline import score
from scoring.study import Study

LISBON = ZoneInfo("Europe/Lisbon")


def night(zone=UTC, **facts):
    """Times are written "06-02 23:00", in 2025."""
    for name in facts.keys() & {"bed", "trying", "woke", "up"}:
        facts[name] = datetime.fromisoformat(f"2025-{facts[name]}").replace(tzinfo=zone)
    return DiaryNight(**facts)


def figures(zone=UTC, **facts):
    return diary_nights([night(zone, **facts)], zone)[0]


def test_a_night_by_hand():
    times = {
        "bed": "06-02 23:30",
        "trying": "06-03 00:00",
        "woke": "06-03 07:00",
        "up": "06-03 07:30",
    }
    told = figures(**times, latency_minutes=20, waso_minutes=40)
    assert (told.time_in_bed_minutes, told.total_sleep_minutes) == (480, 360)
    assert (told.efficiency_percent, told.date, told.approximate) == (75, date(2025, 6, 2), False)
    assert (f"{told.sleep_onset:%H:%M}", f"{told.midpoint:%H:%M}") == ("00:20", "03:40")


def test_time_in_bed_is_never_taken_for_sleep():
    ends = {"bed": "06-02 23:00", "up": "06-03 07:00"}
    assert figures(**ends).total_sleep_minutes is None
    assert figures(**ends, latency_minutes=10, awakenings=2).total_sleep_minutes is None
    unbroken = figures(**ends, latency_minutes=10, awakenings=0)
    assert (unbroken.total_sleep_minutes, unbroken.approximate) == (470, True)


@pytest.mark.parametrize(("bed", "up", "hours"), [("03-29", "03-30", 7), ("10-25", "10-26", 9)])
def test_a_clock_change_counts_true_hours(bed, up, hours):
    told = figures(
        LISBON, bed=f"{bed} 23:00", up=f"{up} 07:00", latency_minutes=180, waso_minutes=0
    )
    assert (told.time_in_bed_minutes, told.total_sleep_minutes) == (60 * hours, 60 * (hours - 3))


@pytest.mark.parametrize(
    ("facts", "problem"),
    [
        ({}, "No rising"),
        ({"up": "06-03 19:00"}, "Over 18 hours"),
        ({"up": "06-02 19:00"}, "out of order"),
        ({"up": "06-03 07:00", "latency_minutes": 300, "waso_minutes": 300}, "More time awake"),
    ],
)
def test_an_impossible_night_stays_out_of_the_means(facts, problem):
    told = figures(bed="06-02 23:00", **facts)
    assert problem in told.problem and told.total_sleep_minutes is None
    assert statistics([told])["rest_start"].n == 0


def test_bedtimes_are_averaged_around_midnight():
    nights = [
        night(bed="06-02 23:30", up="06-03 07:00"),
        night(bed="06-04 00:50", up="06-04 07:00"),
    ]
    bed = statistics(diary_nights(nights, UTC))["rest_start"]
    assert (bed.n, bed.mean, bed.sd) == (2, pytest.approx(10), pytest.approx(56.57, abs=0.01))


def test_nights_pair_by_overlap_and_the_unpaired_are_named():
    study = Study(score(simulate(3)))  # 23:00 to 07:00, from 2 June
    nights = [
        night(bed="05-20 23:00", up="05-21 07:00"),
        night(bed="06-03 00:30", up="06-03 07:00"),
        night(bed="06-04 13:00", up="06-04 17:00"),
        night(bed="06-04 23:00", up="06-05 07:00"),
    ]
    pairs = compare(nights, study)
    assert [p.problem for p in pairs] == ["", "Not in the diary", "No rest period at this time", ""]
    assert pairs[0].differences["rest_start"] == pytest.approx(90, abs=10)
    means = mean_differences(pairs)
    assert (means["rest_start"].n, means["rest_start"].mean) == (2, pytest.approx(45, abs=10))
    assert means["total_sleep_minutes"].n == 0 and not pairs[0].circular
