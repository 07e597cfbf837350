"""Lets a page offer the demo only to a clinic that lacks it."""

from django import template

from sleepweb.clinic.models import Clinic
from sleepweb.demo.sensors import IDENTIFIER
from sleepweb.training.models import RecordingLabels

register = template.Library()


@register.filter
def has_sensor_demo(clinic: Clinic) -> bool:
    return RecordingLabels.objects.filter(
        recording__patient__clinic=clinic, recording__patient__identifier=IDENTIFIER
    ).exists()
