"""Storing a correction: one at a time, and never over a change that its author has not seen."""

from django.db import transaction

from scoring.errors import CorrectionError
from scoring.study.edits import Edit, plan_correction
from sleepweb.clinic import audit
from sleepweb.clinic.actors import Actor
from sleepweb.common.errors import Conflict
from sleepweb.recordings import studies
from sleepweb.recordings.models import UNDO_KINDS, Correction, Recording


@transaction.atomic
def correct(
    actor: Actor,
    recording: Recording,
    edit: Edit,
    reason: str = "",
    base_revision: int | None = None,
) -> Correction:
    """Store an edit, an undo or a redo as the recording's next revision.

    Raises Conflict if `base_revision` is given and is no longer the latest.
    """
    recording = Recording.objects.select_for_update().get(pk=recording.pk)
    scoring = studies.current_scoring(recording)
    if base_revision not in (None, recording.revision):
        raise Conflict(_what_changed(recording), code="stale")
    row = (
        _undo_or_redo_row(recording, edit.kind)
        if edit.kind in UNDO_KINDS
        else _plan_row(recording, edit)
    )
    recording.revision += 1
    row.recording, row.scoring, row.revision = recording, scoring, recording.revision
    row.user, row.author, row.reason = actor.user, actor.user.display_name, reason
    row.save()
    studies.count_nights(recording, studies.study_of(recording))
    recording.save()
    audit.record(actor, "changed", recording.patient, f"{row} ({row.kind}) of {recording}")
    return row


def _plan_row(recording: Recording, edit: Edit) -> Correction:
    study = studies.study_of(recording)
    diary = studies.diary_marks(recording, study.timeline) if edit.source == "diary" else []
    plan = plan_correction(study, edit, diary)
    return Correction(
        kind=plan.kind, start=plan.start, end=plan.end, before=plan.before, after=plan.after
    )


def _undo_or_redo_row(recording: Recording, kind: str) -> Correction:
    history = studies.history_of(recording)
    stack = history.in_force if kind == "undo" else history.undone
    if not stack:
        raise CorrectionError(f"There is nothing to {kind}.")
    target = stack[-1]
    before, after = target.before, target.after
    if kind == "undo":
        before, after = after, before
    elif not studies.has_current_start(recording, target.scoring):
        raise CorrectionError("The recording has moved in time since that edit. Make it again.")
    return Correction(
        kind=kind, target=target, start=target.start, end=target.end, before=before, after=after
    )


def _what_changed(recording: Recording) -> str:
    latest = recording.corrections.filter(revision=recording.revision).first()
    if latest:
        change = f"{latest.author} changed this recording ({latest.label.lower()})"
    else:
        change = f"{studies.current_scoring(recording).created_by} scored this recording again"
    return f"{change} since you loaded it. Your edit was not saved: look again, then repeat it."
