"""Formatting for the training pages, and the list of a clinic's models."""

from collections.abc import Mapping

from django import template
from django.db.models import QuerySet

from scoring.training.trainer import Trainer
from sleepweb.clinic.models import Clinic
from sleepweb.training.models import RecordingSensors, TrainedModel

register = template.Library()


@register.filter
def percent(share: float | None) -> str:
    return "–" if share is None else f"{100 * share:.1f}%"


@register.filter
def in_use(sensors: RecordingSensors) -> str:
    """The roles of the sensors in use, as a list in words."""
    roles = [sensor["role"] for sensor in sensors.sensors if sensor["role"]]
    return ", ".join("ECG" if role == "ecg" else role for role in roles)


@register.filter
def subject_name(subject: str, names: Mapping[str, str]) -> str:
    """The identifier of a card's subject. An erased patient keeps the card's number."""
    return names.get(subject, subject)


@register.simple_tag
def trained_models(clinic: Clinic) -> QuerySet[TrainedModel]:
    """The models that the form for a new scoring offers."""
    return TrainedModel.objects.of(clinic).trained()


@register.filter
def learns_from_sensors(trainer: Trainer) -> bool:
    """A template cannot test `learns_from` itself, because it would call it."""
    return trainer.learns_from is not None
