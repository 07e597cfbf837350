from dataclasses import replace

import numpy as np
import pytest

from harness import melidos
from harness.realdata import real
from scoring.formats import read
from scoring.formats.simulate import simulate
from scoring.numerics.arrays import runs
from scoring.wear import choi, worn

HOUR = 60


def with_activity(recording, first, last, value):
    activity = recording.activity.copy()
    activity[first:last] = value
    return replace(recording, activity=activity)


def with_temperature(recording, first, last, celsius):
    temperature = np.full(len(recording), 33.0)
    temperature[first:last] = celsius
    return replace(recording, temperature_c=temperature)


def test_an_ordinary_week_is_worn_throughout():
    assert worn(simulate(7)).all()


@pytest.mark.parametrize("epoch_seconds", [10, 15, 30, 45, 60, 120, 300, 900])
def test_a_removal_is_found_on_the_recordings_own_grid(epoch_seconds):
    recording = simulate(2, not_worn=[(3, 6)]).resampled(epoch_seconds)
    mask = worn(recording)
    assert len(mask) == len(recording)
    assert np.array(runs(~mask)) * epoch_seconds / 3600 == pytest.approx(
        np.array([[3, 6]]), abs=0.1
    )


def test_missing_and_flagged_epochs_are_not_worn():
    recording = with_activity(simulate(1), 100, 103, np.nan)
    flag = np.zeros(len(recording), dtype=bool)
    flag[200:210] = True
    assert runs(~worn(replace(recording, off_wrist=flag))) == [(100, 103), (200, 210)]


@pytest.mark.parametrize("factor", [1e-4, 0.3, 77])
def test_the_scale_of_the_counts_changes_nothing(factor):
    recording = simulate(4, not_worn=[(3, 5), (30, 50)])
    scaled = replace(recording, activity=recording.activity * factor)
    assert np.array_equal(worn(scaled), worn(recording))


def test_a_watch_on_a_table_with_stray_counts_is_not_worn():
    recording = simulate(3, not_worn=[(33, 45)])
    recording.activity[34 * HOUR : 45 * HOUR : 70] = 120
    assert not worn(recording)[33 * HOUR : 45 * HOUR].any()


def test_a_watch_shifted_about_amid_a_long_removal_is_not_worn():
    recording = simulate(3, not_worn=[(26, 60)])
    recording.activity[40 * HOUR : 42 * HOUR : 8] = 150
    assert not worn(recording)[26 * HOUR : 60 * HOUR].any()


def test_a_watch_worn_only_in_bed_is_worn():
    recording = simulate(2, not_worn=[(0, 10.8), (19.2, 34.8), (43.2, 48)])
    assert worn(recording)[11 * HOUR : 19 * HOUR].all()


def test_a_sensor_that_rests_above_zero_is_still_seen_to_be_flat():
    recording = simulate(3, not_worn=[(26, 32)])
    noise = np.random.default_rng(0).normal(12, 0.1, len(recording))
    mask = worn(replace(recording, activity=recording.activity / 6 + noise, units="mg"))
    assert np.array(runs(~mask)) == pytest.approx(np.array([[26, 32]]) * HOUR, abs=5)


def test_two_motionless_hours_in_mid_sleep_are_worn():
    assert worn(with_activity(simulate(2), 14 * HOUR, 16 * HOUR, 0)).all()


def test_a_recording_that_stops_in_a_still_hour_of_sleep_is_worn():
    assert worn(with_activity(simulate(40 / 24), 39 * HOUR, None, 0)).all()


def test_warm_skin_excuses_longer_stillness():
    recording = with_activity(simulate(2), 13 * HOUR, 17 * HOUR, 0)
    assert not worn(recording).all()
    assert worn(with_temperature(recording, 0, 0, 0)).all()


def test_cold_reveals_a_short_removal():
    recording = simulate(2, not_worn=[(3, 3.75)])
    assert worn(recording).all()
    assert not worn(with_temperature(recording, 185, 225, 23))[185:225].any()


def test_cold_with_movement_is_a_walk_in_winter():
    assert worn(with_temperature(simulate(2), 2 * HOUR, 5 * HOUR, 18)).all()


@pytest.mark.parametrize("celsius", [0, 22, np.nan])
def test_a_thermometer_that_never_feels_skin_is_ignored(celsius):
    assert worn(with_temperature(simulate(2), 0, None, celsius)).all()


@pytest.mark.parametrize("placement", ["bed, left", "Chest"])
def test_bed_and_chest_sensors_are_not_judged_by_flatness(placement):
    assert worn(replace(simulate(2, not_worn=[(10, 20)]), placement=placement)).all()


def test_actigraph_counts_follow_choi():
    recording = replace(simulate(2, not_worn=[(3, 5), (14, 15.6)]), units="actigraph")
    assert len(runs(~worn(recording))) == 2
    assert np.array_equal(~worn(recording), choi.find_not_worn(recording.activity))


@pytest.mark.parametrize("value", [0, 40, np.nan])
def test_an_unchanging_recording_is_never_worn(value):
    assert not worn(with_activity(simulate(1), 0, None, value)).any()


@pytest.mark.parametrize("length", [0, 1, 2, 5])
def test_a_few_epochs_are_taken_as_worn(length):
    recording = replace(simulate(1), epoch_seconds=30, activity=np.ones(length))
    assert worn(replace(recording, light_lux=None, marker=None)).tolist() == [True] * length


@pytest.mark.realdata
def test_a_real_day_off_the_wrist_is_found_and_the_nights_are_kept():
    _, recording, labels = melidos.load_subject(real("labelled/melidos/218.csv.gz"))
    mask = worn(recording)
    assert not mask[labels.still].any()
    assert mask[labels.asleep & ~labels.still].mean() > 0.99


@pytest.mark.realdata
@pytest.mark.parametrize(
    "name", ["de_30s_spectrum_pro_offwrist", "de_30s_spectrum_pro_rgb_spliced"]
)
def test_stillness_finds_no_removal_that_an_off_wrist_sensor_denies(name):
    recording = read(real(f"devices/actiware_csv/{name}.csv"))
    assert worn(recording)[np.isfinite(recording.activity) & ~recording.off_wrist].all()


@pytest.mark.realdata
def test_a_real_still_sleeper_loses_only_the_days_after_the_watch_came_off():
    recording = read(real("devices/actiware_csv/fr_60s_actiwatch2.csv"))
    removed = runs(~worn(recording) & np.isfinite(recording.activity))
    assert [round(start / HOUR) for start, _ in removed] == [146]


@pytest.mark.realdata
@pytest.mark.parametrize("subject", ["201", "221"])
def test_a_condor_files_temperature_reveals_removals_that_activity_misses(subject):
    recording = read(real(f"labelled/melidos/native/{subject}.txt"))
    revealed = worn(replace(recording, temperature_c=None)) & ~worn(recording)
    assert revealed.sum() > HOUR
    assert np.median(recording.temperature_c[revealed]) < 29
