"""Writing the audit trail. Call `record` in the same transaction as the change it describes."""

from collections.abc import Iterable

from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest

from sleepweb.clinic.models import AuditEntry, Patient, Token, User

Actor = HttpRequest | User | AnonymousUser | None


def record(actor: Actor, action: str, patient: Patient | None, detail: str = "") -> AuditEntry:
    """Note that `actor` (a request, a user, or None for the system) did `action`.

    An entry outlives the patient's erasure, so `detail` must hold ids, never names, identifiers
    or file names.
    """
    entry = _entry(actor, action, patient, detail)
    entry.save()
    return entry


def record_list(actor: Actor, patients: Iterable[Patient]) -> None:
    """One entry for a page of a list, with the number of each patient on it."""
    if numbers := "".join(f"#{patient.pk} " for patient in patients):
        record(actor, "listed", None, numbers)


def record_account(actor: Actor, account: User, what: str) -> None:
    """Note a change to a user or their tokens."""
    entry = _entry(actor, "account", None, f"{account.username}: {what}")
    entry.clinic_id = account.clinic_id
    entry.save()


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
