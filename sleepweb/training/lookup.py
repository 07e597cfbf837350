"""The models that a clinic can score with."""

from sleepweb.clinic.models import Clinic
from sleepweb.training.models import TrainedModel

# A model of raw signals is tried before one that would suit any recording in its units.
_PRECEDENCE = ("cardiorespiratory", "bed", "autoregressive")


def active_models(clinic: Clinic) -> list[TrainedModel]:
    active = TrainedModel.objects.of(clinic).filter(active=True)
    return sorted(active, key=lambda model: _PRECEDENCE.index(model.engine))


def model_by_id(clinic: Clinic, id: int) -> TrainedModel | None:
    return TrainedModel.objects.of(clinic).trained().filter(pk=id).first()
