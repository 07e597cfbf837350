"""Reaching and saving a diary, for the pages and for REST alike."""

from collections.abc import Iterable

from django.db import transaction
from django.http import HttpRequest
from rest_framework.generics import get_object_or_404

from diary.event_types import EventType
from diary.importers import Plan
from diary.models import Source
from diary.store import Author
from sleepweb.clinic import audit
from sleepweb.clinic.access import signed_in
from sleepweb.diaries.models import DefaultEventList, PatientDiary


def diary_or_404(request: HttpRequest, pk: int) -> PatientDiary:
    # Not `pk`, which is a link to the parent table: a huge number would overflow there.
    return get_object_or_404(PatientDiary.objects.visible_to(request.user), id=pk)


def opened(request: HttpRequest, pk: int, what: str) -> PatientDiary:
    """The diary, with the visit written to the audit trail."""
    diary = diary_or_404(request, pk)
    note(request, "viewed", diary, what)
    return diary


def note(request: HttpRequest, action: str, diary: PatientDiary, what: str) -> None:
    audit.record(request, action, diary.patient, f"{what} of {diary}")


def author(request: HttpRequest, source: Source = Source.STAFF) -> Author:
    return Author(source, signed_in(request).display_name[:150])


@transaction.atomic
def save_diary(request: HttpRequest, diary: PatientDiary, changed: Iterable[str]) -> None:
    if diary.pk:
        # Only these fields, or a link revoked a moment ago would come back to life.
        diary.save(update_fields=[*changed, "updated_at"])
        note(request, "changed", diary, "settings")
    else:
        diary.timezone = diary.patient.timezone
        diary.save()
        audit.record(request, "created", diary.patient, str(diary))


@transaction.atomic
def write_plan(request: HttpRequest, diary: PatientDiary, plan: Plan, source: Source) -> None:
    plan.write(author(request, source))
    note(request, "imported", diary, f"{plan.count} entries")


@transaction.atomic
def save_default_types(request: HttpRequest, types: list[EventType]) -> None:
    clinic = signed_in(request).clinic
    DefaultEventList.objects.update_or_create(clinic=clinic, defaults={"event_types": types})
    audit.record(request, "changed", None, "default event list")
