"""The models that a clinic can score with."""

from django.db.models import Q

from scoring.training.registry import TRAINERS
from sleepweb.clinic.models import Clinic, Patient
from sleepweb.training.models import TrainedModel


def active_models(patient: Patient) -> list[TrainedModel]:
    """The patient's own models, then those trained across patients, each in TRAINERS' order."""
    active = TrainedModel.objects.of(patient.clinic).filter(active=True)
    theirs = active.filter(Q(only_patient=None) | Q(only_patient=patient.pk))
    return sorted(theirs, key=lambda row: (not row.only_patient, list(TRAINERS).index(row.engine)))


def model_by_id(clinic: Clinic, id: int) -> TrainedModel | None:
    """The clinic's trained model with this id, active or not."""
    return TrainedModel.objects.of(clinic).trained().filter(pk=id).first()
