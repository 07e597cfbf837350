from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from harness import melidos
from harness.realdata import real
from scoring.engines import learned
from scoring.formats import read
from scoring.formats.simulate import simulate
from scoring.pipeline import score
from scoring.recording import Recording
from scoring.settings import Settings
from scoring.study import Study

START = datetime(2025, 6, 2, 23)


def test_a_probability_per_epoch_and_none_where_the_count_is_missing():
    recording = simulate(1)
    recording.activity[700:720] = np.nan
    result = learned.run(recording)
    probability = result.traces["sleep_probability"]
    assert np.array_equal(np.isnan(probability), np.isnan(recording.activity))
    assert np.array_equal(result.scored, np.isfinite(probability))
    assert not result.asleep[700:720].any()
    assert probability[result.asleep].min() > probability[result.scored & ~result.asleep].max()


@pytest.mark.parametrize(("factor", "floor", "least"), [(0.01, 0, 1), (333, 0, 1), (0.1, 4, 0.98)])
def test_units_and_a_sensors_floor_do_not_matter(factor, floor, least):
    recording = simulate(2)
    other = replace(recording, activity=recording.activity * factor + floor)
    assert (learned.run(other).asleep == learned.run(recording).asleep).mean() >= least


@pytest.mark.parametrize("seconds", learned.EPOCH_SECONDS)
def test_every_epoch_length_tells_night_from_day(seconds):
    result = learned.run(simulate(1, epoch_seconds=30).resampled(seconds))
    hour = 3600 // seconds
    assert result.asleep[12 * hour : 18 * hour].mean() > 0.75
    assert not result.asleep[: 10 * hour].any()
    assert bool(result.notes) == (seconds > 60)


@pytest.mark.parametrize("activity", [np.zeros(200), np.full(200, np.nan), np.array([3.0, 0.0])])
def test_degenerate_counts_give_a_result_of_the_same_length(activity):
    result = learned.run(Recording(START, 30, activity))
    assert np.array_equal(result.scored, np.isfinite(activity))


def test_stillness_is_sleep_soon_after_a_busy_day_but_not_as_a_recording_opens():
    day = simulate(1)
    assert learned.run(day).asleep[11 * 60 + 5 : 11 * 60 + 15].any()
    night = replace(day, activity=day.activity[11 * 60 : 19 * 60])
    assert 5 <= np.argmax(learned.run(night).asleep) <= 30


@pytest.mark.realdata
@pytest.mark.parametrize(
    "path",
    [
        "devices/actiware_csv/en_gb_30s_actiwatch2.csv",
        "devices/actiware_csv/de_30s_spectrum_pro_offwrist.csv",
        "labelled/melidos/native/221.txt",
    ],
)
def test_real_nights_are_plausible(path):
    recording = read(real(path))
    ours, oakley = (
        [night for night in Study(score(recording, Settings("auto", engine))).nights if night.valid]
        for engine in ("learned", "oakley")
    )
    sleep = [np.mean([night.total_sleep_minutes for night in nights]) for nights in (ours, oakley)]
    assert sleep[0] == pytest.approx(sleep[1], abs=75)
    assert 5 <= np.median([night.waso_minutes for night in ours]) <= 60
    assert np.median([night.onset_latency_minutes for night in ours]) <= 20


@pytest.mark.realdata
def test_a_night_scores_alone_much_as_it_does_in_its_week():
    _, week, labels = melidos.load_subject(real("labelled/melidos/216.csv.gz"))
    in_week = learned.run(week).asleep
    for start, end in melidos.diary_nights(labels):
        study = Study(score(Recording(START, 60, week.activity[start:end]), Settings("whole")))
        assert study.scoring.provenance.sleep_engine == "learned"
        assert study.nights[0].efficiency_percent > 75
        assert (study.scoring.asleep == in_week[start:end])[30:].mean() > 0.93
