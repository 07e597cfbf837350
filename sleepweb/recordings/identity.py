"""Signs that a file was dropped on the wrong patient."""

from django.db.models import Q

from sleepweb.recordings.models import Recording


def warnings_for(recording: Recording) -> list[str]:
    """Sentences that say why this file may be another patient's."""
    warnings = []
    others = Recording.objects.filter(withdrawn=False).exclude(pk=recording.pk)
    named = others.filter(patient=recording.patient).exclude(subject="")
    subjects = {name.casefold(): name for name in named.values_list("subject", flat=True)}
    if recording.subject and subjects and recording.subject.casefold() not in subjects:
        warnings.append(
            f"This file names the subject “{recording.subject}”, but this patient's other files "
            f"name “{'”, “'.join(subjects.values())}”. Check that it is the right patient's."
        )
    twins = others.filter(sha256=recording.sha256, patient__clinic=recording.patient.clinic_id)
    if twins.exists():
        warnings.append(
            "The very same file is stored for another patient of this clinic. Check whose it is."
        )
    return warnings


def refresh_related_warnings(changed: Recording) -> None:
    """Update the warnings of the patient's other files, and of copies of this one."""
    related = Q(patient=changed.patient_id) | Q(sha256=changed.sha256)
    for recording in Recording.objects.scored().filter(
        related, patient__clinic=changed.patient.clinic_id
    ):
        if (warnings := warnings_for(recording)) != recording.warnings:
            Recording.objects.filter(pk=recording.pk).update(warnings=warnings)
