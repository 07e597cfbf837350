import numpy as np
import pytest
from sklearn.ensemble import RandomForestClassifier

from scoring.engines.bed.accelerometers import accelerometers
from scoring.engines.bed.features import count_movement, window_statistics
from scoring.engines.bed.forest import Forest
from scoring.engines.bed.positions import select, sensors_by_position
from scoring.errors import ParameterError, TooLittleData
from tests.scoring.training.examples import recording_of, signal


def sensors(*names):
    return recording_of(*(signal(f"{n} {a}", np.ones(640), 32) for n in names for a in "xyz"))


@pytest.mark.parametrize("rate_hz", [51.2, 100, 87.3])
def test_counts_of_a_known_shake_leave_gravity_out(rate_hz):
    time = np.arange(round(300 * rate_hz)) / rate_hz
    shake = 0.2 * np.sin(2 * np.pi * 3 * time) * ((time >= 125) & (time < 135))
    axes = (0.6 + shake, np.zeros_like(time), np.where((time >= 210) & (time < 240), np.nan, 0.8))
    sensor = accelerometers(recording_of(*map(signal, "xyz", axes, [rate_hz] * 3)))[0]
    above, integral = count_movement(sensor, 10, 0.1)
    assert above[4] == pytest.approx(10 * 2 / 3, rel=0.05)  # |sin| > 1/2 two thirds of the time
    assert integral[4] == pytest.approx(10 * 0.2 * 2 / np.pi, rel=0.03)
    assert np.flatnonzero(np.isnan(above)).tolist() == [7]
    assert np.nansum(above) == above[4]


def test_window_statistics_skip_missing_epochs():
    rows = window_statistics(np.array([0, 4, 2, np.nan, 0, 9.0]))
    assert rows[2, :5] == pytest.approx([2, 1.5, 4, np.std([0, 4, 2, 0]), 0.5])
    assert np.isnan(rows[3]).all()


def test_positions_come_from_labels_or_from_the_user():
    recording = sensors("MattressLeft", "left_pillow", "Acc3", "Left wrist")
    assert list(sensors_by_position(recording)) == ["left", "pillow", "acc3"]
    assert sensors_by_position(recording, "Acc 3=Top, left=right")["top"].name == "Acc3"
    assert list(sensors_by_position(sensors("Acc"), "duvet")) == ["duvet"]


@pytest.mark.parametrize("assignment", ["Acc9=left", "A=left, B=left", "A=left, A=top", ","])
def test_an_impossible_assignment_is_refused(assignment):
    with pytest.raises(ParameterError, match="positions"):
        sensors_by_position(sensors("A", "B"), assignment)


def test_six_sensors_are_too_many():
    with pytest.raises(ParameterError, match="up to 5"):
        sensors_by_position(sensors(*"ABCDEF"))


def test_one_position_never_stands_in_for_another():
    assert list(select(sensors("Acc"), ["left"])) == ["left"]
    with pytest.raises(TooLittleData, match="No sensor is at position left"):
        select(sensors("Pillow"), ["left"])


def test_the_exported_forest_predicts_as_scikit_learn_does():
    rng = np.random.default_rng(0)
    rows, unseen = rng.normal(size=(2, 400, 6))
    classifier = RandomForestClassifier(7, min_samples_leaf=3, random_state=0)
    classifier.fit(rows, rows[:, 0] + rng.normal(size=400) > 0)
    forest = Forest.from_classifier(classifier)
    assert forest.is_sound(6)
    assert forest.sleep_probability(unseen) == pytest.approx(classifier.predict_proba(unseen)[:, 1])
