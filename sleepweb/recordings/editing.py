"""Storing a correction: one at a time, and never over a change that its author has not seen."""

from django.db import transaction
from django.http import HttpRequest

from scoring.errors import CorrectionError
from scoring.study.edits import Edit, plan_correction
from sleepweb.clinic import audit
from sleepweb.clinic.access import signed_in
from sleepweb.common.errors import Conflict
from sleepweb.recordings import studies
from sleepweb.recordings.models import UNDO_KINDS, Correction, Recording


@transaction.atomic
def correct(
    request: HttpRequest,
    recording: Recording,
    edit: Edit,
    reason: str = "",
    base_revision: int | None = None,
) -> Correction:
    recording = Recording.objects.select_for_update().get(pk=recording.pk)
    scoring = studies.current_scoring(recording)
    if base_revision not in (None, recording.revision):
        raise Conflict(_what_changed(recording), code="stale")
    row = _undoing(recording, edit.kind) if edit.kind in UNDO_KINDS else _planned(recording, edit)
    recording.revision += 1
    row.recording, row.scoring, row.revision = recording, scoring, recording.revision
    row.user, row.author, row.reason = signed_in(request), signed_in(request).display_name, reason
    row.save()
    studies.count_nights(recording, studies.study_of(recording))
    recording.save()
    audit.record(request, "changed", recording.patient, f"{row} ({row.kind}) of {recording}")
    return row


def _planned(recording: Recording, edit: Edit) -> Correction:
    study = studies.study_of(recording)
    diary = studies.diary_marks(recording, study.timeline) if edit.source == "diary" else []
    return Correction(**vars(plan_correction(study, edit, diary)))


def _undoing(recording: Recording, kind: str) -> Correction:
    history = studies.history_of(recording)
    stack = history.in_force if kind == "undo" else history.undone
    if not stack:
        raise CorrectionError(f"There is nothing to {kind}.")
    target = stack[-1]
    before, after = target.before, target.after
    if kind == "undo":
        before, after = after, before
    elif not studies.lies_as_now(recording, target.scoring):
        raise CorrectionError("The recording has moved in time since that edit. Make it again.")
    return Correction(
        kind=kind, target=target, start=target.start, end=target.end, before=before, after=after
    )


def _what_changed(recording: Recording) -> str:
    latest = recording.corrections.filter(revision=recording.revision).first()
    if latest:
        change = f"{latest.author} changed this recording ({latest.get_kind_display().lower()})"
    else:
        change = f"{studies.current_scoring(recording).created_by} scored this recording again"
    return f"{change} since you loaded it. Your edit was not saved: look again, then repeat it."
