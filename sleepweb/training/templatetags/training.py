from collections.abc import Mapping

from django import template
from django.db.models import QuerySet

from sleepweb.clinic.models import Clinic
from sleepweb.training.models import RecordingSensors, TrainedModel

register = template.Library()


@register.filter
def percent(share: float | None) -> str:
    return "–" if share is None else f"{100 * share:.1f}%"


@register.filter
def in_use(sensors: RecordingSensors) -> str:
    roles = [sensor["role"] for sensor in sensors.sensors if sensor["role"]]
    return ", ".join("ECG" if role == "ecg" else role for role in roles)


@register.filter
def named(subject: str, names: Mapping[str, str]) -> str:
    """A card knows a patient by number. An erased patient keeps that number."""
    return names.get(subject, subject)


@register.simple_tag
def trained_models(clinic: Clinic) -> QuerySet[TrainedModel]:
    """The models that the form for a new scoring offers."""
    return TrainedModel.objects.of(clinic).trained()
