import datetime as dt

import edfio
import numpy as np
import pytest

from scoring.errors import FormatError, TrainingError
from scoring.timeline import Timeline
from scoring.training.hypnogram import read_hypnogram

# Four epochs from 23:59 in Lisbon's summer.
NIGHT = Timeline(dt.datetime(2025, 6, 20, 22, 59, tzinfo=dt.UTC), 30, 4, "Europe/Lisbon")
CLOCKS = ["23:59:00", "23:59:30", "00:00:00", "00:00:30"]
ISO = [f"2025-06-{day}T{clock}" for day, clock in zip((20, 20, 21, 21), CLOCKS, strict=True)]
STAGES = ["W", "N1", "REM", "Wake"]


def table(header, *columns, separator=","):
    return "\n".join(
        [header, *(separator.join(map(str, row)) for row in zip(*columns, strict=True))]
    )


@pytest.fixture
def read(tmp_path):
    def read(text, timeline=NIGHT):
        (tmp_path / "labels.csv").write_text(text)
        return read_hypnogram(tmp_path / "labels.csv").on(timeline).tolist()

    return read


@pytest.mark.parametrize(
    "text",
    [
        table("time,asleep", ISO, "0110"),
        table("Time,Awake", ISO, ["TRUE", "FALSE", "FALSE", "TRUE"]),
        table("time,asleep", [f"{time}+01:00" for time in ISO], [0.0, 1.0, 1.0, 0.0]),
        table("time,asleep", range(1750460340, 1750460460, 30), "0110"),
        table("time,asleep", ISO[::-1], "0110"),
        table("Lab export\n\nTime;Sleep stage", CLOCKS, STAGES, separator=";"),
        table(
            "Start Time: 20.06.2025 23:59:00\n",
            [f"{c},000" for c in CLOCKS],
            STAGES,
            separator="; ",
        ),
        table("date,time,stage", [time[:10] for time in ISO], CLOCKS, "0250"),
        table("epoch,stage", "1234", ["Stage W", "Stage 2", "S4", "Sleep stage W"]),
        table("t_s,stage", [0, 30, 60, 90], "W3RW"),
        table("", STAGES),
        table("asleep", "0110"),
        table(
            "onset,duration,description",
            [0, 30, 40, 90],
            [30, 60, 5, 30],
            ["W", "N2", "Arousal", "W"],
        ),
        table(
            "start,end,stage",
            [ISO[0], ISO[1], ISO[3]],
            [ISO[1], ISO[3], "2025-06-21T00:01:00"],
            "WRW",
        ),
        table("time,stage", [ISO[0], ISO[1], ISO[3]], "WRW"),
    ],
)
def test_every_layout_gives_the_same_labels(read, text):
    assert read(text) == [0, 1, 1, 0]


def test_unscored_and_absent_epochs_are_not_labelled(read):
    np.testing.assert_equal(
        read(table("time,stage", ISO, ["W", "MT", "?", "N2"])), [0, np.nan, np.nan, 1]
    )
    longer = Timeline(NIGHT.start, 30, 8, "UTC")
    assert np.isnan(read(table("t_s,asleep", [0, 30, 60, 180, 210], "01111"), longer)[3:6]).all()


def test_thirty_second_stages_fall_on_twenty_second_epochs(read):
    assert read(
        table("time,asleep", ISO, "0110"), Timeline(NIGHT.start, 20, 6, NIGHT.zone_name)
    ) == [0, 0, 1, 1, 1, 0]


def test_labels_follow_their_offsets_when_the_clocks_go_back(read):
    times = ["2025-10-26T01:59:30+01:00", "2025-10-26T01:00:00+00:00", "2025-10-26T01:00:30+00:00"]
    start = dt.datetime(2025, 10, 26, 0, 59, 30, tzinfo=dt.UTC)
    assert read(table("time,asleep", times, "101"), Timeline(start, 30, 3, "Europe/Lisbon")) == [
        1,
        0,
        1,
    ]


@pytest.mark.parametrize("date", [dt.date(2025, 6, 20), None])
def test_edf_annotations(tmp_path, date):
    notes = [
        (0, 30, "Sleep stage W"),
        (30, 60, "Sleep stage 2"),
        (35, 5, "Movement"),
        (90, None, "Sleep stage W"),
    ]
    edfio.Edf(
        [],
        recording=edfio.Recording(startdate=date),
        starttime=dt.time(23, 59),
        annotations=[edfio.EdfAnnotation(*note) for note in notes],
    ).write(tmp_path / "night.edf")
    assert read_hypnogram(tmp_path / "night.edf").on(NIGHT).tolist() == [0, 1, 1, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("time,stage", ISO, ["W", "N1", "N7", "W"]), "Line 4: 'N7' is not a sleep stage"),
        (table("time,asleep", ISO, "0120"), "Line 4: asleep must be 1, 0 or empty"),
        (table("time,state", ISO, "0110"), "Name their column asleep or awake"),
        (table("time,activity", ISO, "5093"), "No sleep stages were found"),
        (table("time,asleep", [ISO[0]] * 2, "01"), "both sleep and wake"),
        ("time,asleep\n", "No sleep stages were found"),
        ("0       broken EDF", "damaged"),
    ],
)
def test_bad_labels_are_refused(read, text, message):
    with pytest.raises(FormatError, match=message):
        read(text)


def test_labels_of_another_night_say_when_each_runs(read):
    with pytest.raises(
        TrainingError, match=r"from 2024-06-20 23:59.*recording from 2025-06-20 23:59"
    ):
        read(table("time,asleep", ISO, "0110").replace("2025", "2024"))


def test_times_of_day_cannot_choose_among_several_days(read):
    with pytest.raises(TrainingError, match="Supply labels with dates"):
        read(table("time,stage", CLOCKS, STAGES), Timeline(NIGHT.start, 30, 9000, NIGHT.zone_name))
