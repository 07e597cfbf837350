from dataclasses import replace
from datetime import UTC, datetime

import pytest

from scoring.formats.simulate import simulate
from scoring.study.actogram import clock_hours
from scoring.timeline import Timeline


def timeline(start, zone="Europe/London", **changes):
    return Timeline.of(replace(simulate(3, start=start), **changes), zone)


def test_a_device_clock_is_local_time_unless_the_file_states_its_offset():
    noon = datetime(2025, 6, 2, 12)
    assert timeline(noon, "America/New_York").start == datetime(2025, 6, 2, 16, tzinfo=UTC)
    stated = timeline(noon, utc_offset_seconds=7200)
    assert stated.time(0).isoformat() == "2025-06-02T11:00:00+01:00"


def test_an_offset_from_before_standard_time_is_in_whole_minutes():
    old = timeline(datetime(1918, 1, 23, 13, 58), "Europe/Amsterdam").time(0)
    assert old.isoformat()[:19] == "1918-01-23T13:58:00"
    assert old.utcoffset().seconds % 60 == 0


def test_the_skipped_hour_is_a_jump_on_the_actogram():
    spring = timeline(datetime(2025, 3, 29, 12))
    assert spring.offsets() == [(0, 0), (780, 3600)]
    assert clock_hours(spring, [720, 780, 1380]) == pytest.approx([24, 26, 36])


def test_the_repeated_hour_is_drawn_twice_at_half_width():
    autumn = timeline(datetime(2025, 10, 25, 12))
    assert autumn.offsets() == [(0, 3600), (840, 0)]
    assert clock_hours(autumn, [780, 840, 900, 1500]) == pytest.approx([25, 25.5, 26, 36])
