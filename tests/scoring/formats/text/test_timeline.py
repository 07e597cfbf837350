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
    assert stated.activity.tolist() == list(range(240))
    first, last = (stamps[at].utcoffset().total_seconds() / 3600 for at in (0, -1))
    assert warned(stated, f"from UTC{first:+g} to UTC{last:+g}") and len(stated.warnings) == 1
    assert stated.utc_offset_seconds == stamps[0].utcoffset().total_seconds()
    no_seconds = read(table(civil(zone, start, 480, 30), spelling="%Y-%m-%d %H:%M"))
    assert no_seconds.activity.tolist() == list(range(480))


@pytest.mark.parametrize(("zone", "start", "direction"), CHANGES)
def test_a_clock_change_is_found_though_rows_beside_it_are_missing(read, zone, start, direction):
    stamps = civil(zone, start)
    change = next(n for n, time in enumerate(stamps) if time.dst() != stamps[0].dst())
    kept = [n for n in range(240) if not change - 3 <= n < change + 2]
    recording = read(table([stamps[n] for n in kept], kept))
    assert np.flatnonzero(recording.activity == np.arange(240)).tolist() == kept
    assert warned(recording, f"jump {direction} an hour")


def test_a_long_gap_that_may_hide_a_clock_change_is_warned_of(read):
    stamps = civil(*CHANGES[0][:2])
    assert warned(read(table(stamps[:90] + stamps[150:])), "an hour late")


def test_rows_swapped_in_the_repeated_hour_are_no_clock_change(read):
    order = [*range(70), *range(80, 90), *range(70, 80), *range(90, 240)]
    stamps = times(240, start=datetime(2024, 10, 27, 1))
    assert read(table([stamps[n] for n in order], order)).activity.tolist() == list(range(240))


def test_british_zone_names_give_the_offset(read):
    recording = read(table(civil(*CHANGES[0][:2]), spelling="%Y-%m-%d %H:%M %Z"))
    assert (len(recording), recording.utc_offset_seconds) == (240, 0)
    assert warned(recording, "from UTC+0 to UTC+1") and len(recording.warnings) == 1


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


@pytest.mark.parametrize("minutes_off", [-1, 1, -1440, 50_000])
def test_a_row_with_a_wrong_time_fills_the_epoch_between_its_neighbours(read, minutes_off):
    stamps = times(20)
    stamps[10] += timedelta(minutes=minutes_off)
    recording = read(table(stamps))
    assert recording.activity.tolist() == list(range(20)) and warned(recording, "neighbour")


def test_a_copy_of_a_row_does_not_fill_the_gap_beside_it(read):
    order = [0, 1, 2, 3, 3, 5, 6]
    recording = read(table([times(7)[n] for n in order], order))
    np.testing.assert_array_equal(recording.activity, [0, 1, 2, 3, np.nan, 5, 6])


@pytest.mark.parametrize("hour", [12, 23])
def test_a_twelve_hour_clock_needs_am_and_pm(read, hour):
    with pytest.raises(FormatError, match="AM or PM"):
        read(table(times(60, start=START.replace(hour=hour)), spelling="%Y-%m-%d %I:%M"))


def test_a_start_rounded_by_a_spreadsheet_is_a_whole_second(read):
    stamps = [time - timedelta(milliseconds=1) for time in times(5)]
    assert read(table(stamps, spelling="%Y-%m-%d %H:%M:%S.%f")).start == START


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
