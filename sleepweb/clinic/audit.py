"""Writing the audit trail. Call `record` in the same transaction as the change it describes."""

from collections.abc import Iterable
from datetime import timedelta

from django.contrib.auth.models import AnonymousUser
from django.db.models import Q
from django.http import HttpRequest

from sleepweb.clinic.models import AuditEntry, Patient, Token, User

Actor = HttpRequest | User | AnonymousUser | None
SAME_LOOK = timedelta(minutes=1)


def record(actor: Actor, action: str, patient: Patient | None, detail: str = "") -> AuditEntry:
    """Note that `actor` (a request, a user, or None for the system) did `action`.

    An entry outlives the patient's erasure, so `detail` must hold ids, never names, identifiers
    or file names.
    """
    entry = _entry(actor, action, patient, detail)
    if action == "viewed" and patient is not None and (earlier := _same_look(entry)):
        return earlier
    entry.save()
    return entry


def record_list(actor: Actor, patients: Iterable[Patient]) -> None:
    """One entry for a page of a list, with the number of each patient on it."""
    record_listed_ids(actor, (patient.pk for patient in patients))


def record_listed_ids(actor: Actor, patient_ids: Iterable[int]) -> None:
    if numbers := "".join(f"#{id} " for id in dict.fromkeys(patient_ids)):
        record(actor, "listed", None, numbers)


def record_account(actor: Actor, account: User, what: str) -> None:
    """Note a change to a user or their tokens."""
    entry = _entry(actor, "account", None, f"{account.username}: {what}")
    entry.clinic_id = account.clinic_id
    entry.save()


def about(numbers: list[int]) -> Q:
    """Entries on these patients, with the lists on which they stood."""
    listed = [Q(action="listed", detail__contains=f"#{number} ") for number in numbers]
    return Q(Q(patient_id__in=numbers), *listed, _connector=Q.OR)


def _same_look(entry: AuditEntry) -> AuditEntry | None:
    """A caller that polls would otherwise bury the trail, and queue for the write lock."""
    same = {name: getattr(entry, name) for name in ("user_id", "via", "action", "detail")}
    recent = AuditEntry.objects.filter(patient=entry.patient_id, time__gt=entry.time - SAME_LOOK)
    return recent.filter(**same).first()


def _entry(actor: Actor, action: str, patient: Patient | None, detail: str) -> AuditEntry:
    entry = AuditEntry(action=action, detail=detail, via="system")
    user = getattr(actor, "user", actor)
    if user is not actor:
        token = getattr(actor, "auth", None)
        entry.via = str(token) if isinstance(token, Token) else "page"
    if isinstance(user, User):
        entry.user_id, entry.username, entry.clinic_id = user.pk, user.username, user.clinic_id
    if patient is not None:
        entry.patient_id, entry.clinic_id = patient.pk, patient.clinic_id
    return entry
