"""Storing a patient, for the pages and for REST alike."""

from collections.abc import Iterable

from django.db import IntegrityError, transaction

from sleepweb.clinic import audit
from sleepweb.clinic.actors import Actor
from sleepweb.clinic.models import Patient


class IdentifierTaken(Exception):
    def __init__(self) -> None:
        super().__init__("Another patient of this clinic has this identifier.")


def save_patient(actor: Actor, patient: Patient, changed: Iterable[str]) -> None:
    """Save and audit a patient. `changed` names the fields. Raises IdentifierTaken."""
    action, detail = ("changed", ", ".join(changed)) if patient.pk else ("created", "patient")
    try:
        with transaction.atomic():
            patient.save()
            audit.record(actor, action, patient, detail)
    except IntegrityError as error:
        raise IdentifierTaken from error
