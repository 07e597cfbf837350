from collections.abc import Mapping

from django import template

from sleepweb.training.models import RecordingSensors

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
