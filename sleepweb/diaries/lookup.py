"""What a patient's diaries say, for charts, scoring and reports."""

from datetime import datetime, timedelta

from django.db.models import QuerySet

from diary.event_types import MORNING
from diary.models import Entry
from diary.nights import find_nights
from scoring.boundaries.diary import DiaryMark, DiaryNight
from scoring.timeline import in_zone
from sleepweb.clinic.models import Patient
from sleepweb.diaries.models import PatientDiary

_MARGIN = timedelta(days=2)  # so that a night at the edge is read whole


def diaries_of(patient: Patient) -> QuerySet[PatientDiary]:
    """The patient's diaries, oldest first."""
    return PatientDiary.objects.filter(patient=patient).order_by("pk")


def marks_between(patient: Patient, start: datetime, end: datetime) -> list[DiaryMark]:
    """The events in [start, end), in order, on the patient's clock."""
    return [
        DiaryMark(
            type=entry.type,
            time=in_zone(entry.time, patient.zone),
            label=entry.diary.label(entry.type),
            intensity=entry.intensity,
            comment=entry.comment,
        )
        for entry in _entries(patient, start, end)
        if entry.type != MORNING
    ]


def nights_between(patient: Patient, start: datetime, end: datetime) -> list[DiaryNight]:
    """The main sleeps that touch [start, end], in order, on the patient's clock."""
    entries = _entries(patient, start - _MARGIN, end + _MARGIN)
    found = find_nights([entry.moment for entry in entries], patient.zone)
    return [night for night in found if _touches(night, start, end)]


def _touches(night: DiaryNight, start: datetime, end: datetime) -> bool:
    times = [time for time in (night.bed, night.trying, night.woke, night.up) if time]
    return min(times) <= end and max(times) >= start


def _entries(patient: Patient, start: datetime, end: datetime) -> list[Entry]:
    """The entries in [start, end). One that is in two of the patient's diaries counts once."""
    entries = Entry.objects.filter(
        diary__patientdiary__patient=patient, deleted=False, time__gte=start, time__lt=end
    )
    once = {(e.type, e.time, e.intensity, e.comment): e for e in entries.prefetch_related("diary")}
    return list(once.values())
