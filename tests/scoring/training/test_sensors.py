from dataclasses import replace

import numpy as np
import pytest

from scoring import pipeline
from scoring.engines.bed.positions import sensors_by_position
from scoring.engines.cardiorespiratory.channels import find_channels
from scoring.errors import ParameterError
from scoring.settings import Settings
from scoring.training.sensors import assign_roles, sensors_of
from tests.scoring.training.examples import night, recording_of, signal


def channels(*labels):
    units = ["g" if label[-1] in "xyz" else "mV" for label in labels]
    numbered = enumerate(zip(labels, units, strict=True))
    return recording_of(*(signal(name, np.full(640, n), 64, unit) for n, (name, unit) in numbered))


MIXED = channels("ECG", "Ch2", "acc1_x", "acc1_y", "pillow_x")


def test_sensors_are_listed_with_what_their_labels_show():
    assert [(s.name, s.recognised) for s in sensors_of(MIXED)] == [
        ("ECG", "ecg"),
        ("Ch2", ""),
        ("acc1", ""),
        ("pillow", "pillow"),
    ]


def test_assigned_roles_overrule_the_labels_and_are_noted():
    unworn = replace(MIXED, off_wrist=np.ones(1, dtype=bool))
    recording = assign_roles(unworn, {"ch2": "ECG", "Acc 1": "left", "pillow": ""})
    assert find_channels(recording, {}).ecg.load()[0] == 1
    (position, sensor), *others = sensors_by_position(recording).items()
    assert (position, [axis.load()[0] for axis in sensor.axes], others) == ("left", [2, 3], [])
    assert (recording.placement, recording.off_wrist) == ("bed (left)", None)
    assert recording.warnings == ("Sensors were assigned: Ch2 as ecg, acc1 as left.",)
    assert assign_roles(MIXED, {"ECG": ""}) is MIXED


@pytest.mark.parametrize(
    ("roles", "message"),
    [
        ({"Ch9": "ecg"}, "The sensors are: ECG, Ch2, acc1, pillow"),
        ({"Ch2": "left"}, "can be one of ecg, respiration"),
        ({"acc1": "left", "pillow": "left"}, "Two sensors"),
    ],
)
def test_impossible_roles_are_refused(roles, message):
    with pytest.raises(ParameterError, match=message):
        assign_roles(MIXED, roles)


def test_with_no_model_a_mattress_is_not_scored_by_a_wrists_thresholds():
    recording, labels = night("bed", 0)
    faint = np.repeat(np.where(labels.asleep, 0.0, 2.0), 3)
    on_bed = replace(recording, activity=faint, units="actigraph", placement="bed (left)")
    assert pipeline.score(on_bed, Settings(sleep_engine="cole-kripke")).asleep.all()
    scoring = pipeline.score(on_bed)
    assert scoring.asleep[labels.asleep == 0].mean() < 0.3
    assert "movement alone" in " ".join(scoring.notes)
