"""Lets a patient's page list their diaries."""

from django import template
from django.db.models import Max, QuerySet

from sleepweb.clinic.models import Patient
from sleepweb.diaries.lookup import diaries_of
from sleepweb.diaries.models import PatientDiary

register = template.Library()


@register.filter
def newest_diaries(patient: Patient) -> QuerySet[PatientDiary]:
    return diaries_of(patient).annotate(last_entry=Max("entries__changed_at")).reverse()
