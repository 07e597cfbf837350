"""Remembering a recording's raw channels, and what the clinic says that each one is."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from scoring import recording as device
from scoring.engines.bed.positions import POSITIONS
from scoring.placement import Placement
from scoring.training.sensors import Sensor, assign_roles, sensors_of, validate_roles
from sleepweb.clinic import audit
from sleepweb.clinic.actors import Actor
from sleepweb.recordings import uploads
from sleepweb.recordings.models import Recording
from sleepweb.training.models import RecordingSensors


def apply_sensor_roles(recording: Recording, data: device.Recording) -> device.Recording:
    """For a worker that has read the file. Pages then list its sensors without opening it."""
    if not data.signals:
        return data
    found = [stored_sensor(sensor) for sensor in sensors_of(data)]
    row, _ = RecordingSensors.objects.update_or_create(
        recording=recording, defaults={"found": found}
    )
    data = assign_roles(data, row.roles)
    RecordingSensors.objects.filter(pk=row.pk).update(engine=_engine_for(data, row))
    return data


def _engine_for(data: device.Recording, row: RecordingSensors) -> str:
    roles = {sensor["role"] for sensor in row.sensors} - {""}
    if roles & set(POSITIONS):
        return "bed"
    return "cardiorespiratory" if roles or data.placement_kind is Placement.CHEST else ""


@transaction.atomic
def assign(actor: Actor, row: RecordingSensors, roles: Mapping[str, str]) -> None:
    """The recording is scored again, so that its scoring never rests on the old roles."""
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
