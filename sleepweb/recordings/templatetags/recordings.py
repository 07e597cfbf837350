"""Lets pages list a patient's recordings and a recording's tabs."""

from django import template
from django.db.models import QuerySet
from django.urls import reverse

from diary.models import Entry
from sleepweb.clinic.models import Patient, User
from sleepweb.recordings.models import Recording

register = template.Library()

# Label, URL name, and whether the page needs a scoring.
_TABS = (
    ("Actogram", "recording", False),
    ("Diary", "recording-diary", True),
    ("Rhythm", "recording-rhythm", True),
    ("Evidence", "recording-evidence", True),
    ("Agreement", "recording-agreement", True),
    ("Scorings", "recording-scorings", False),
    ("Training", "recording-labels", False),
    ("History", "recording-history", True),
    ("Report", "recording-report", True),
)


@register.filter
def tabs(recording: Recording) -> list[tuple[str, str]]:
    """The label and address of each tab that the recording can show."""
    return [
        (label, reverse(name, args=[recording.pk]))
        for label, name, needs_scoring in _TABS
        if recording.scoring_id or not needs_scoring
    ]


@register.filter
def newest_recordings(patient: Patient) -> QuerySet[Recording]:
    return patient.recordings.select_related("job").order_by("withdrawn", "-pk")


@register.filter
def has_no_recordings(user: User) -> bool:
    return not Recording.objects.visible_to(user).exists()


@register.filter
def recordings_during(patient: Patient, entries: list[Entry]) -> list[Recording]:
    """The scored recordings that overlap a diary's entries, which are in order of time."""
    if not entries:
        return []
    during = {"start__lte": entries[-1].time, "end__gte": entries[0].time}
    return list(Recording.objects.scored().filter(patient=patient, **during))
