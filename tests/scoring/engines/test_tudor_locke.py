import csv
import json
from datetime import datetime, timedelta

import numpy as np
import pytest

from harness.realdata import real
from scoring import formats
from scoring.engines.tudor_locke import ENGINE
from scoring.numerics.arrays import runs
from scoring.recording import Recording


def periods(recording, **given):
    minutes = recording.resampled(60)
    rest = ENGINE.run(minutes, np.ones(len(minutes), bool), **ENGINE.resolve(given)).rest
    return [
        tuple((minutes.start + timedelta(minutes=m)).isoformat() for m in span)
        for span in runs(rest)
    ]


def of_counts(*stretches):
    counts = np.concatenate([np.full(minutes, value, float) for minutes, value in stretches])
    return Recording(datetime(2025, 1, 1), 60, counts, "actigraph")


def test_a_short_waking_stays_inside_the_period():
    night = of_counts((30, 5000), (100, 0), (2, 5000), (100, 0), (30, 5000))
    # Cole-Kripke looks four minutes back and two ahead.
    assert periods(night) == [("2025-01-01T00:34:00", "2025-01-01T03:50:00")]
    assert periods(night, wake_minutes=8) == []
    assert periods(night, longest_minutes=195) == []
    assert periods(night, least_moving_minutes=3) == []


def test_a_period_still_open_at_the_end_is_dropped():
    assert periods(of_counts((30, 5000), (400, 0))) == []


def test_missing_minutes_are_not_sleep():
    assert periods(of_counts((200, 0), (300, np.nan), (30, 5000)))[0][1] == "2025-01-01T03:20:00"


@pytest.mark.realdata
def test_equals_the_periods_stored_by_actilife():
    entries = json.loads(real("devices/expected.json").read_text())
    scored = [e for e in entries if e["format"] == "agd" and "periods" in e.get("vendor", {})]
    assert scored
    for entry in scored:
        theirs = [(p["in_bed"], p["out_bed"]) for p in entry["vendor"]["periods"]]
        recording = formats.read(real(f"devices/{entry['file']}"))
        assert periods(recording, algorithm=entry["vendor"]["algorithm"].lower()) == theirs


@pytest.mark.realdata
@pytest.mark.parametrize("setting", ["Default", "Custom1", "Custom2"])
def test_equals_actilife_with_sadeh_and_other_settings(setting):
    with real("devices/actilife_oracle_tables/gt3xplus_sleep-periods.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["period_algorithm"].endswith(setting)]
    ours = periods(
        formats.read(real("devices/agd/gt3xplus_10s_ankle.agd")),
        algorithm="sadeh",
        bedtime_minutes=rows[0]["n_bedtime_start"],
        wake_minutes=rows[0]["n_wake_time_end"],
        shortest_minutes=rows[0]["min_sleep_period"],
        least_moving_minutes=rows[0]["min_nonzero_epochs"],
    )
    assert ours == [(row["in_bed_time"][:-1], row["out_bed_time"][:-1]) for row in rows]
