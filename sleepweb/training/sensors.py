"""Remembering a recording's raw channels, and what the clinic says that each one is."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from scoring import recording as device
from scoring.training.sensors import Sensor, assign_roles, sensors_of, validate_roles
from scoring.training.suitability import trainer_for_sensors
from sleepweb.clinic import audit
from sleepweb.clinic.actors import Actor
from sleepweb.recordings import uploads
from sleepweb.recordings.models import Recording
from sleepweb.training.models import RecordingSensors


def apply_sensor_roles(recording: Recording, data: device.Recording) -> device.Recording:
    """Give the signals their assigned roles, and store the list of sensors for the pages."""
    if not data.signals:
        return data
    found = [stored_sensor(sensor) for sensor in sensors_of(data)]
    row, _ = RecordingSensors.objects.update_or_create(
        recording=recording, defaults={"found": found}
    )
    data = assign_roles(data, row.roles)
    roles = {sensor["role"] for sensor in row.sensors} - {""}
    RecordingSensors.objects.filter(pk=row.pk).update(engine=trainer_for_sensors(roles, data))
    return data


@transaction.atomic
def assign(actor: Actor, row: RecordingSensors, roles: Mapping[str, str]) -> None:
    """Store the sensors' roles and score again, so that no scoring rests on the old roles."""
    recording = row.recording
    row.roles = validate_roles(roles, [sensor_from_stored(sensor) for sensor in row.found])
    row.save(update_fields=["roles"])
    audit.record(actor, "changed", recording.patient, str(row))
    uploads.score_again(actor, recording, recording.scoring_request)


def stored_sensor(sensor: Sensor) -> dict[str, Any]:
    """Version 1 of an item of `RecordingSensors.found`."""
    return {
        "name": sensor.name,
        "kind": sensor.kind,
        "rate_hz": sensor.rate_hz,
        "recognised": sensor.recognised,
    }


def sensor_from_stored(stored: Mapping[str, Any]) -> Sensor:
    return Sensor(stored["name"], stored["kind"], stored["rate_hz"], stored["recognised"])
