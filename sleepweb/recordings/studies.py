"""From stored rows to a Study. Every page, export and report starts here."""

import hashlib
from dataclasses import dataclass
from datetime import timedelta
from functools import lru_cache

from django.contrib.auth.models import AnonymousUser
from django.core.files.storage import default_storage
from rest_framework.generics import get_object_or_404

from scoring.boundaries.diary import DiaryMark, DiaryNight
from scoring.study import Study, result
from scoring.study.edits import BOUNDARY_MARKS
from scoring.timeline import Timeline
from sleepweb.clinic.models import User
from sleepweb.common.errors import Conflict
from sleepweb.diaries import lookup
from sleepweb.recordings.models import Correction, Recording, Scoring


def recording_or_404(user: User | AnonymousUser, id: int | str) -> Recording:
    """The recording, if the user may see its patient."""
    visible = Recording.objects.visible_to(user)
    return get_object_or_404(visible.select_related("patient__clinic", "job", "scoring"), pk=id)


def current_scoring(recording: Recording) -> Scoring:
    """The scoring in use. Raises Conflict, with the reason, if there is none."""
    if recording.scoring is None:
        why = recording.job.error or f"It is {recording.status}."
        raise Conflict(f"This recording has not been scored. {why}", code="not_scored")
    return recording.scoring


def study_of(recording: Recording, scoring: Scoring | None = None) -> Study:
    """The current scoring, or an earlier one, with the corrections in force."""
    stored = arrays_of(scoring or current_scoring(recording))
    if scoring and not has_current_start(recording, scoring):
        return Study(stored)
    return Study(stored, [row.to_value() for row in history_of(recording).in_force])


def has_current_start(recording: Recording, scoring: Scoring) -> bool:
    """Whether a scoring starts at the same instant as the recording's current one.

    A new time zone or date order moves a recording, so that a time falls on another epoch.
    """
    return arrays_of(scoring).timeline.start == recording.start


def arrays_of(scoring: Scoring) -> result.Scoring:
    """The scoring's stored result, from a small cache."""
    return _load(scoring.file.name)


@lru_cache(maxsize=12)
def _load(name: str) -> result.Scoring:
    with default_storage.open(name) as file:
        return result.Scoring.from_bytes(file.read())


@dataclass(frozen=True)
class History:
    """A recording's corrections, sorted by whether they are in force."""

    rows: list[Correction]  # oldest first, with each undo and redo
    in_force: list[Correction]  # the last is the next to undo
    undone: list[Correction]  # the last is the next to redo


def history_of(recording: Recording) -> History:
    """Up to the revision that `recording` was loaded at, so that the two always agree."""
    rows = list(recording.corrections.filter(revision__lte=recording.revision).order_by("revision"))
    history = History(rows, [], [])
    for row in rows:
        if row.kind == "undo":
            history.undone.append(history.in_force.pop())
        elif row.kind == "redo":
            history.in_force.append(history.undone.pop())
        else:
            history.in_force.append(row)
            history.undone.clear()
    return history


def count_nights(recording: Recording, study: Study) -> None:
    """Copy the study's counts of nights to the recording, without saving it."""
    recording.nights = len(study.nights)
    recording.nights_reviewed = sum(night.reviewed for night in study.nights)


def diary_marks(recording: Recording, timeline: Timeline) -> list[DiaryMark]:
    """The patient's diary events on this timeline."""
    end = timeline.end + timedelta(seconds=1)
    return lookup.marks_between(recording.patient, timeline.start, end)


def diary_nights(recording: Recording, timeline: Timeline) -> list[DiaryNight]:
    """The patient's diary nights that touch this timeline."""
    return lookup.nights_between(recording.patient, timeline.start, timeline.end)


def diary_digest(marks: list[DiaryMark], nights: list[DiaryNight]) -> str:
    """A digest of what a scoring uses from the diary, or "" if that is nothing."""
    said = [f"{m.type} {m.time.timestamp()}" for m in marks if m.type in BOUNDARY_MARKS]
    said += [night.day_type for night in nights if night.day_type]
    return hashlib.sha256("\n".join(said).encode()).hexdigest() if said else ""
