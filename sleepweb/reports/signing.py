"""Preparing and signing a report: never over a change that the person has not seen."""

import hashlib
import uuid
from collections.abc import Iterable, Mapping
from copy import copy

from django.core.exceptions import PermissionDenied
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.timezone import now
from rest_framework.exceptions import APIException, ValidationError

from sleepweb.clinic import audit
from sleepweb.clinic.actors import Actor
from sleepweb.common.errors import Conflict
from sleepweb.recordings import studies
from sleepweb.recordings.models import Recording
from sleepweb.recordings.uploads import store
from sleepweb.reports import changes, contents, fhir, pdf, wording
from sleepweb.reports.current import CurrentReport, digests_of, report_of
from sleepweb.reports.draft import Draft, Signature
from sleepweb.reports.models import TEXTS, Report, SignedReport, Status, status_of
from sleepweb.reports.stored import stored_sections

_NOT_SIGNED = "Nothing was signed: read the report again, then sign."


@transaction.atomic
def prepare(
    actor: Actor,
    recording: Recording,
    edits: Mapping[str, str],
    ready: bool | None = None,
    fingerprint: str | None = None,
) -> Report:
    """Change the working copy. With a `fingerprint`, refuse if another has written since."""
    recording = _lock_recording(recording)
    studies.current_scoring(recording)
    report, diary = report_of(recording), changes.DiaryExtract.during(recording)
    if fingerprint:
        digests = changes.source_digests(recording, report, diary)
        advice = "Yours was not saved: read the report again, then save."
        _refuse_if_changed(fingerprint, digests, advice, ("text", "reason", "version"))
    edited = _apply(report, edits)
    if ready is not None and ready != report.ready:
        report.ready = ready
        report.prepared_by = actor.user.display_name if ready else ""
        edited.append("handed over" if ready else "taken back")
    if edited:
        report.save()
        changes.recheck(report, diary)
        if report.ready and status_of(recording, report) == Status.SIGNED:
            if ready:
                raise _already_signed()
            report.ready, report.prepared_by = False, ""  # the change was taken back
            report.save()
        recording.save(update_fields=["updated_at"])
        audit.record(actor, "changed", recording.patient, f"{report}: {', '.join(edited)}")
    return report


def sign(
    actor: Actor, recording: Recording, fingerprint: str, edits: Mapping[str, str]
) -> SignedReport:
    """Freeze the report that `fingerprint` stands for, with the signer's last `edits`."""
    user = actor.user
    if not user.is_clinician:
        raise PermissionDenied("Only a clinician can sign a report.")
    seen = CurrentReport(recording)
    _refuse_if_not_signable(recording)
    _refuse_if_changed(fingerprint, seen.digests, _NOT_SIGNED)
    report = copy(seen.report)
    _apply(report, edits)
    if seen.signed and not changes.changed_since_signing(recording, report, seen.diary):
        raise _already_signed()
    if not report.interpretation:
        raise ValidationError({"interpretation": ["Write an interpretation before signing."]})
    if seen.signed and not report.amendment_reason:
        raise ValidationError({"amendment_reason": ["Say why the report is amended."]})

    # Drawn before the transaction, which would hold up every other writer on SQLite.
    signature = Signature(user.display_name, user.username, now())
    signed, files = _render_signed_report(Draft(report, seen.diary, seen.signed), signature)
    signed.user = user
    stem, names = f"patients/{recording.patient_id}/{uuid.uuid4().hex}", []
    try:
        for kind, content in files.items():
            names.append(store(f"{stem}.{kind}", ContentFile(content)))
            setattr(signed, kind, names[-1])
            setattr(signed, f"{kind}_sha256", hashlib.sha256(content).hexdigest())
        _commit(actor, signed, fingerprint, edits)
    except (APIException, OSError, Http404):
        # After a failure of the database the commit may have gone through, so the files stay.
        for name in names:
            default_storage.delete(name)
        raise
    return signed


def _render_signed_report(
    draft: Draft, signature: Signature
) -> tuple[SignedReport, dict[str, bytes]]:
    sections = contents.sections_of(draft)
    signed = SignedReport(
        recording=draft.recording,
        version=draft.version,
        revision=draft.recording.revision,
        fingerprint=changes.fingerprint_of(digests_of(draft, sections)),
        texts={name: getattr(draft.report, name) for name in (*TEXTS, "amendment_reason")},
        figures=draft.figures(),
        sections=stored_sections(sections),
        signed_by=signature.name,
        signed_at=signature.time,
    )
    document = pdf.render(draft, sections, signature)
    return signed, {"pdf": document, "fhir": fhir.bundle(draft, document, signature)}


@transaction.atomic
def _commit(actor: Actor, signed: SignedReport, fingerprint: str, edits: Mapping[str, str]) -> None:
    recording = _lock_recording(signed.recording)
    report = report_of(recording)
    _refuse_if_not_signable(recording)
    digests = changes.source_digests(recording, report, changes.DiaryExtract.during(recording))
    _refuse_if_changed(fingerprint, digests, _NOT_SIGNED)
    signed.save()
    _apply(report, edits)
    report.signed_versions, report.outdated = signed.version, False
    report.ready, report.prepared_by, report.amendment_reason = False, "", ""
    report.save()
    recording.signed_revision = recording.revision
    recording.save(update_fields=["signed_revision", "updated_at"])
    audit.record(actor, "signed", recording.patient, f"{signed} of {recording}")


def _lock_recording(recording: Recording) -> Recording:
    return get_object_or_404(Recording.objects.select_for_update(), pk=recording.pk)


def _apply(report: Report, edits: Mapping[str, str]) -> list[str]:
    """The names of the fields that differed."""
    edited = [name for name, value in edits.items() if getattr(report, name) != value]
    for name in edited:
        setattr(report, name, edits[name])
    return edited


def _refuse_if_changed(
    fingerprint: str, digests: dict[str, str], advice: str, among: Iterable[str] = changes.PARTS
) -> None:
    if changed := changes.changed_since(fingerprint, digests, among):
        what = wording.listed(changed)
        raise Conflict(f"Since you loaded the report, {what} changed. {advice}", code="stale")


def _refuse_if_not_signable(recording: Recording) -> None:
    if recording.withdrawn:
        raise Conflict("A withdrawn recording cannot be signed.", code="withdrawn")
    if not recording.job.finished:
        raise Conflict("This recording is being scored again. Wait for that to end.", code="busy")


def _already_signed() -> Conflict:
    return Conflict("This report is signed, and nothing has changed since.", code="already_signed")
