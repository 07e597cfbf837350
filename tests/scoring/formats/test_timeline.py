from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from scoring.errors import FormatError
from tests.scoring.formats.tables import START, table, times, warned

CHANGES = [
    ("Europe/London", datetime(2024, 3, 30, 23, tzinfo=UTC), "forward"),
    ("Europe/Berlin", datetime(2024, 10, 26, 23, tzinfo=UTC), "back"),
    ("America/Denver", datetime(2024, 3, 10, 7, tzinfo=UTC), "forward"),
    ("America/Chicago", datetime(2024, 11, 3, 5, tzinfo=UTC), "back"),
    ("Australia/Sydney", datetime(2024, 4, 6, 14, tzinfo=UTC), "back"),
]


def civil(zone, start, n=240, seconds=60):
    return [time.astimezone(ZoneInfo(zone)) for time in times(n, seconds, start)]


@pytest.mark.parametrize(("zone", "start", "direction"), CHANGES)
def test_a_clock_change_loses_and_repeats_nothing(read, zone, start, direction):
    stamps = civil(zone, start)
    recording = read(table(stamps))
    assert recording.activity.tolist() == list(range(240))
    assert warned(recording, f"jump {direction} an hour") and len(recording.warnings) == 1
    stated = read(table(stamps, spelling="%Y-%m-%dT%H:%M:%S%z"))
    assert stated.activity.tolist() == list(range(240)) and stated.warnings == ()
    assert stated.utc_offset_seconds == stamps[0].utcoffset().total_seconds()
    no_seconds = read(table(civil(zone, start, 480, 30), spelling="%Y-%m-%d %H:%M"))
    assert no_seconds.activity.tolist() == list(range(480))


def test_an_autumn_table_sorted_by_its_times_is_unshuffled(read):
    stamps = [time.replace(tzinfo=None) for time in civil(*CHANGES[1][:2])]
    order = sorted(range(240), key=stamps.__getitem__)
    assert read(table(sorted(stamps), order)).activity.tolist() == list(range(240))


def test_an_hour_missing_on_any_other_night_is_a_gap(read):
    stamps = times(300)
    recording = read(table(stamps[:150] + stamps[210:]))
    assert np.flatnonzero(np.isnan(recording.activity)).tolist() == list(range(150, 210))
    assert warned(recording, "60 min from 2024-03-05 02:00:00")


def test_utc_has_no_clock_changes(read):
    assert len(read(table(civil(*CHANGES[0][:2])), clock="utc")) == 300


@pytest.mark.parametrize(
    ("order", "warning"),
    [
        ([*range(90), *range(30, 120)], "repeated 60 times"),
        ([n // 2 for n in range(240)], "repeated 120 times"),
        ([*range(60, 120), *range(60)], "put in order"),
        (list(np.random.default_rng(1).permutation(120)), "put in order"),
        (list(range(119, -1, -1)), "newest to oldest"),
    ],
)
def test_repeated_and_unordered_rows_are_mended_and_reported(read, order, warning):
    stamps = times(120)
    recording = read(table([stamps[n] for n in order], order))
    assert recording.activity.tolist() == list(range(120)) and warned(recording, warning)


@pytest.mark.parametrize("neighbour", [9, 11])
def test_a_row_with_its_neighbours_time_fills_the_epoch_beside_it(read, neighbour):
    stamps = times(20)
    stamps[10] = stamps[neighbour]
    recording = read(table(stamps))
    assert recording.activity.tolist() == list(range(20)) and warned(recording, "neighbour")


def test_two_recordings_in_one_table_are_refused(read):
    with pytest.raises(FormatError, match="more than one recording"):
        read(table(times(100) * 2))


def test_lost_seconds_are_restored_from_the_middle_of_a_minute(read):
    start = START + timedelta(seconds=45)
    recording = read(table(times(50, 15, start), spelling="%Y-%m-%d %H:%M"))
    assert (recording.start, recording.epoch_seconds, len(recording)) == (start, 15, 50)
    assert warned(recording, "lost their seconds")


def test_jitter_makes_no_gaps(read):
    jitter = np.random.default_rng(2).integers(-2, 3, 500).tolist()
    stamps = [t + timedelta(seconds=s) for t, s in zip(times(500), jitter, strict=True)]
    recording = read(table(stamps))
    assert (recording.epoch_seconds, recording.activity.tolist()) == (60, list(range(500)))


@pytest.mark.parametrize("other_seconds", [30, 120])
def test_a_change_of_epoch_length_is_refused(read, other_seconds):
    with pytest.raises(FormatError, match=f"here last {other_seconds} s"):
        read(table(times(100) + times(40, other_seconds, START + timedelta(minutes=100))))


@pytest.mark.parametrize(
    ("stamps", "cause"),
    [
        (times(1), "fewer than two"),
        (times(20, 86_400), "rather than a summary"),
        (times(50, 0.1), "less than a second"),
        (times(200, 2.25), "not a whole number"),
        ([START + timedelta(seconds=7 * n * n) for n in range(20)], "not evenly spaced"),
    ],
)
def test_rows_that_are_not_epochs_are_refused(read, stamps, cause):
    with pytest.raises(FormatError, match=cause):
        read(table(stamps, spelling="%Y-%m-%d %H:%M:%S.%f"))
