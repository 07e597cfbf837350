from datetime import datetime

import numpy as np
import pytest

from scoring import formats
from scoring.errors import FormatError
from scoring.formats.beats import beat_seconds

BEATS = [0.9, 1.75, 2.7, 3.5, 14.25, 15.0]


@pytest.fixture
def read(tmp_path):
    def read(header, row, beats=BEATS):
        lines = [row(time, rr) for time, rr in zip(beats, np.diff(beats, prepend=0), strict=True)]
        (tmp_path / "beats").write_text("\n".join([header, *lines]))
        return formats.read(tmp_path / "beats")

    return read


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("t_s,rr_s,beat", lambda time, rr: f"{time},{rr:.3f},N"),
        ("RR interval [ms];Time", lambda time, rr: f"{1000 * rr:.0f};{time}".replace(".", ",")),
    ],
)
def test_elapsed_beats_are_kept_exactly_and_said_to_be_undated(read, header, row):
    recording = read(header, row)
    assert beat_seconds(recording.signals[0]) == pytest.approx(BEATS, abs=1e-6)
    assert np.isnan(recording.activity).all()
    assert "no date" in recording.warnings[0]


def test_dated_beats_keep_their_clock(read):
    recording = read(
        "time,rr_ms", lambda t, rr: f"2025-06-02T23:00:{t:06.3f}+02:00,{1000 * rr:.0f}"
    )
    assert (recording.start, recording.utc_offset_seconds) == (datetime(2025, 6, 2, 23), 7200)
    assert beat_seconds(recording.signals[0]) == pytest.approx(BEATS, abs=1e-6)
    assert recording.warnings == ()


def test_a_change_of_offset_is_told(read):
    def row(time, rr):
        hour = 2 if time < 3 else 3
        return f"2025-06-02T0{hour}:00:{time:06.3f}+0{hour}:00,{rr:.3f}"

    recording = read("time,rr_s", row)
    assert beat_seconds(recording.signals[0]) == pytest.approx(BEATS, abs=1e-6)
    assert "from UTC+2 to UTC+3" in recording.warnings[0]


def test_rounded_or_unordered_times_are_refused(read):
    with pytest.raises(FormatError, match="to the millisecond"):
        read("time,rr_s", lambda time, rr: f"{time:.0f},{rr:.3f}")
    with pytest.raises(FormatError, match=r"Line 4.*earlier"):
        read("time,rr_s", lambda time, rr: f"{time},{rr:.3f}", [1, 3, 2])


def test_epochs_with_a_mean_interval_stay_epochs(read):
    recording = read("time,activity,rr_ms", lambda t, _: f"2025-06-02T23:0{t}:00,7,900", [1, 2, 3])
    assert recording.activity.tolist() == [7, 7, 7]
