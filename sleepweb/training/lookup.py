"""The models that a clinic can score with."""

from django.db.models import Q

from sleepweb.clinic.models import Clinic, Patient
from sleepweb.training.models import TrainedModel

# A model of raw signals is tried before one that would suit any recording in its units.
_PRECEDENCE = ("cardiorespiratory", "bed", "autoregressive")


def active_models(patient: Patient) -> list[TrainedModel]:
    """The patient's own models, then those trained across patients."""
    active = TrainedModel.objects.of(patient.clinic).filter(active=True)
    theirs = active.filter(Q(only_patient=None) | Q(only_patient=patient.pk))
    return sorted(theirs, key=lambda row: (not row.only_patient, _PRECEDENCE.index(row.engine)))


def model_by_id(clinic: Clinic, id: int) -> TrainedModel | None:
    return TrainedModel.objects.of(clinic).trained().filter(pk=id).first()
