"""Reaching a diary from a request, for the pages and for REST alike."""

from django.http import HttpRequest
from rest_framework.generics import get_object_or_404

from diary.models import Diary
from sleepweb.clinic.access import actor_of
from sleepweb.diaries.editing import audit_diary
from sleepweb.diaries.models import PatientDiary


def diary_or_404(request: HttpRequest, pk: int) -> PatientDiary:
    """The diary, if the request's user may see its patient."""
    # Not `pk`, which is a link to the parent table: a huge number would overflow there.
    return get_object_or_404(PatientDiary.objects.visible_to(request.user), id=pk)


def open_diary(request: HttpRequest, pk: int, what: str) -> PatientDiary:
    """The diary, with the visit written to the audit trail."""
    diary = diary_or_404(request, pk)
    audit_diary(actor_of(request), "viewed", diary, what)
    return diary


def link_for(request: HttpRequest, diary: Diary) -> str | None:
    """The patient's link, or None if it is not active or the caller's token can only read."""
    # The link can write, so a token that can only read must not learn it.
    if diary.link_status != "active" or getattr(getattr(request, "auth", None), "read_only", False):
        return None
    return request.build_absolute_uri(diary.link_path)
